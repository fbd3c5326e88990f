#include "pg/publish/triggers.h"

#include <map>

#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/publish/table_locks.h"
#include "pg/publish/used_code.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_depend.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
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

// Those that get a copy of its trigger, and itself. It takes no lock.
std::vector<Oid> with_partitions(Oid table) {
  std::vector<Oid> tables{table};
  for (size_t i = 0; i < tables.size(); i++) {
    if (guarded([&] { return get_rel_relkind(tables[i]); }) != RELKIND_PARTITIONED_TABLE) continue;
    for (const Oid partition : children_of(tables[i])) tables.push_back(partition);
  }
  return tables;
}

// Whether making it again, which would lock editors out, would change nothing.
bool is_intact(const Tileset& tileset, const FormData_pg_trigger& trigger) {
  if ((trigger.tgnargs > 0) != tileset.grid.has_value()) return false;
  const std::vector<Oid> tables = with_partitions(trigger.tgrelid);
  Fingerprint unused;
  return std::all_of(tables.begin(), tables.end(),
                     [&](Oid table) { return find_watch(tileset, table, unused).has_value(); });
}

void check_owner(Oid table) {
  if (!owns_relation(table)) {
    cannot_watch(table, "it belongs to another role", "Have its owner publish it",
                 ERRCODE_INSUFFICIENT_PRIVILEGE)
        .raise();
  }
}

// Making a trigger evaluates parts of the partition keys, so their code must gain no right by it.
// The partitions are locked already.
Oid trigger_maker(Oid table) {
  std::vector<Oid> owners{GetUserId()};
  for (const Oid member : with_partitions(table)) {
    for (const Oid role : owners_of_key_code(member)) owners.push_back(role);
  }
  if (common_role(owners) == GetUserId()) return GetUserId();

  const Oid owner =
      form_of<FormData_pg_class>(catalog_row(RELOID, ObjectIdGetDatum(table))).relowner;
  const auto can_own = [owner](Oid role) { return can_become(role, owner); };
  if (!std::all_of(owners.begin(), owners.end(), can_own)) {
    cannot_watch(table, "a partition key uses another role's code, or reads a table",
                 "Give the table and that code one owner", ERRCODE_INSUFFICIENT_PRIVILEGE)
        .raise();
  }
  return owner;
}

void make_trigger(const Tileset& tileset, Oid table, const std::string& name) {
  execute("CREATE OR REPLACE TRIGGER " + sql_identifier(name) +
          " AFTER INSERT OR UPDATE OR DELETE ON " + sql_relation(table) + " FOR EACH ROW WHEN (" +
          sql_literal(std::to_string(tileset.function)) +
          "::pg_catalog.regprocedure IS NOT NULL) EXECUTE FUNCTION " + guarded(maptile_schema) +
          "._tile_note_edit(" + (tileset.grid ? "'boxes'" : "") + ")");
  execute("ALTER TABLE " + sql_relation(table) + " ENABLE ALWAYS TRIGGER " + sql_identifier(name));
}

}  // namespace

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
  std::map<Oid, std::string> to_make;
  for (const Oid table : tables) {
    check_owner(table);
    to_make[table] = unused_name(tileset, table);
  }
  std::vector<const FormData_pg_trigger*> to_drop;
  for (const FormData_pg_trigger* trigger : made_triggers(tileset)) {
    const auto wanted = to_make.find(trigger->tgrelid);
    if (wanted == to_make.end()) {
      to_drop.push_back(trigger);
    } else if (is_intact(tileset, *trigger)) {
      to_make.erase(wanted);
    } else {
      wanted->second = NameStr(trigger->tgname);
    }
  }

  // These are the locks that the changes below would take one by one.
  std::map<Oid, LOCKMODE> locks;
  for (const auto& made : to_make) {
    for (const Oid table : with_partitions(made.first)) locks[table] = ShareRowExclusiveLock;
  }
  for (const FormData_pg_trigger* trigger : to_drop) {
    for (const Oid table : with_partitions(trigger->tgrelid)) locks[table] = AccessExclusiveLock;
  }
  lock_together(locks);

  for (const FormData_pg_trigger* trigger : to_drop) {
    if (!trigger_exists(trigger->oid)) continue;  // its table was dropped while we waited
    const ObjectAddress address{TriggerRelationId, trigger->oid, 0};
    guarded([&] {
      performDeletion(&address, DROP_RESTRICT, 0);
      CommandCounterIncrement();
    });
  }
  for (const auto& made : to_make)
    run_as(trigger_maker(made.first), [&] { make_trigger(tileset, made.first, made.second); });
}

Oid log_of_trigger(Oid trigger) {
  HeapTuple row = trigger_row(trigger);
  if (row == nullptr) return InvalidOid;
  const Oid parent = form_of<FormData_pg_trigger>(row).tgparentid;
  return OidIsValid(parent) ? log_of_trigger(parent) : trigger;
}

bool trigger_exists(Oid trigger) { return trigger_row(trigger) != nullptr; }

}  // namespace maptile::pg
