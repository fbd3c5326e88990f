#include "pg/publish/triggers.h"

#include <map>

#include "pg/publish/rights.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_depend.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "utils/regproc.h"
}

namespace maptile::pg {
namespace {

constexpr int kAfterEachRow =
    TRIGGER_TYPE_ROW | TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE;

HeapTuple trigger_row(Oid oid, Snapshot snapshot = nullptr) {
  const std::vector<HeapTuple> rows =
      catalog_rows(TriggerRelationId, TriggerOidIndexId, {{Anum_pg_trigger_oid, oid}}, snapshot);
  return rows.empty() ? nullptr : rows[0];
}

bool belongs_to(HeapTuple row, const Tileset& tileset) {
  const Oid function = form_of<FormData_pg_trigger>(row).tgfoid;
  return guarded([&] {
    if (function != find_function(Extension::kMaptile, "_tile_note_edit", {})) return false;
    Relation triggers = table_open(TriggerRelationId, AccessShareLock);
    bool is_null = false;
    const Datum stored = heap_getattr(row, Anum_pg_trigger_tgqual, triggers->rd_att, &is_null);
    table_close(triggers, AccessShareLock);
    auto* const condition =
        static_cast<Node*>(is_null ? nullptr : stringToNode(TextDatumGetCString(stored)));
    if (condition == nullptr || !IsA(condition, NullTest)) return false;
    const NullTest* const tag = castNode(NullTest, condition);
    if (tag->nulltesttype != IS_NOT_NULL || !IsA(tag->arg, Const)) return false;
    const Const* const named = castNode(Const, tag->arg);
    return named->consttype == REGPROCEDUREOID && !named->constisnull &&
           DatumGetObjectId(named->constvalue) == tileset.function;
  });
}

// Those that were made on a table and not copied to a partition, wherever that table has gone.
std::vector<FormData_pg_trigger*> made_triggers(const Tileset& tileset) {
  std::vector<FormData_pg_trigger*> triggers;
  for (HeapTuple link : catalog_rows(DependRelationId, DependReferenceIndexId,
                                     {{Anum_pg_depend_refclassid, ProcedureRelationId},
                                      {Anum_pg_depend_refobjid, tileset.function}})) {
    const auto& dependent = form_of<FormData_pg_depend>(link);
    HeapTuple row = dependent.classid == TriggerRelationId ? trigger_row(dependent.objid) : nullptr;
    if (row == nullptr || !belongs_to(row, tileset)) continue;
    auto* const trigger = reinterpret_cast<Form_pg_trigger>(GETSTRUCT(row));
    if (!OidIsValid(trigger->tgparentid)) triggers.push_back(trigger);
  }
  return triggers;
}

// A table that is attached as a partition brings its own trigger, so the name tells tables apart.
std::string unused_name(const Tileset& tileset, Oid table) {
  std::string name =
      "_tile_watch_" + std::to_string(tileset.function) + "_" + std::to_string(table);
  while (guarded([&] { return OidIsValid(get_trigger_oid(table, name.c_str(), true)); })) {
    name += '_';
  }
  return name;
}

// Whether making it again, which would lock editors out, would change nothing.
bool is_intact(const Tileset& tileset, const FormData_pg_trigger& trigger) {
  if ((trigger.tgnargs > 0) != tileset.grid.has_value()) return false;
  List* const tables = guarded([table = trigger.tgrelid] {
    return get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE
               ? find_all_inheritors(table, AccessShareLock, nullptr)
               : lappend_oid(NIL, table);
  });
  Fingerprint unused;
  for (int i = 0; i < list_length(tables); i++) {
    if (!find_watch(tileset, list_nth_oid(tables, i), unused)) return false;
  }
  return true;
}

void check_owner(Oid table) {
  if (!guarded([table] { return owns_relation(table); })) {
    cannot_watch(table, "it belongs to another role", "Have its owner publish it",
                 ERRCODE_INSUFFICIENT_PRIVILEGE)
        .raise();
  }
}

void make_trigger(const Tileset& tileset, Oid table, const std::string& name) {
  const std::string function =
      guarded([&] { return format_procedure_qualified(tileset.function); });
  execute("CREATE OR REPLACE TRIGGER " + sql_identifier(name) +
          " AFTER INSERT OR UPDATE OR DELETE ON " + sql_relation(table) + " FOR EACH ROW WHEN (" +
          sql_literal(function) + "::pg_catalog.regprocedure IS NOT NULL) EXECUTE FUNCTION " +
          guarded(maptile_schema) + "._tile_note_edit(" + (tileset.grid ? "'boxes'" : "") + ")");
  execute("ALTER TABLE " + sql_relation(table) + " ENABLE ALWAYS TRIGGER " + sql_identifier(name));
}

}  // namespace

// News of a change to the catalogs comes a moment after its commit can be seen. Most changes hold
// a lock that keeps readers out until then, but not those to a trigger.
bool WatchTrigger::is_in(Snapshot snapshot) const {
  HeapTuple row = trigger_row(oid, snapshot);
  return row != nullptr && HeapTupleHeaderGetRawXmin(row->t_data) == version;
}

std::optional<WatchTrigger> find_watch(const Tileset& tileset, Oid table,
                                       Fingerprint& fingerprint) {
  for (HeapTuple row : catalog_rows(TriggerRelationId, TriggerRelidNameIndexId,
                                    {{Anum_pg_trigger_tgrelid, table}})) {
    const auto& trigger = form_of<FormData_pg_trigger>(row);
    if (trigger.tgenabled != TRIGGER_FIRES_ALWAYS || trigger.tgtype != kAfterEachRow ||
        trigger.tgattr.dim1 != 0 || (tileset.grid && trigger.tgnargs == 0) ||
        !belongs_to(row, tileset)) {
      continue;
    }
    fingerprint.add(trigger.oid);
    fingerprint.add_version(row);
    return WatchTrigger{trigger.oid, HeapTupleHeaderGetRawXmin(row->t_data),
                        log_of_trigger(trigger.oid)};
  }
  return std::nullopt;
}

// It drops a trigger even from a table that has changed hands, as DROP FUNCTION ... CASCADE would.
void watch_tables(const Tileset& tileset, const std::vector<Oid>& tables) {
  std::map<Oid, const FormData_pg_trigger*> kept;
  for (const FormData_pg_trigger* trigger : made_triggers(tileset)) {
    if (std::count(tables.begin(), tables.end(), trigger->tgrelid) > 0) {
      kept[trigger->tgrelid] = trigger;
      continue;
    }
    const ObjectAddress address{TriggerRelationId, trigger->oid, 0};
    guarded([&] {
      performDeletion(&address, DROP_RESTRICT, 0);
      CommandCounterIncrement();
    });
  }
  for (const Oid table : tables) {
    check_owner(table);
    const auto old = kept.find(table);
    if (old == kept.end()) {
      make_trigger(tileset, table, unused_name(tileset, table));
    } else if (!is_intact(tileset, *old->second)) {
      make_trigger(tileset, table, NameStr(old->second->tgname));
    }
  }
}

Oid log_of_trigger(Oid trigger) {
  const Oid parent = form_of<FormData_pg_trigger>(trigger_row(trigger)).tgparentid;
  return OidIsValid(parent) ? log_of_trigger(parent) : trigger;
}

bool trigger_exists(Oid trigger) { return trigger_row(trigger) != nullptr; }

}  // namespace maptile::pg
