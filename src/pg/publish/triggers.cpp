#include "pg/publish/triggers.h"

#include <map>

#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/publish/table_locks.h"
#include "pg/publish/unwatchable.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_depend.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "parser/parser.h"
#include "utils/partcache.h"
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

// It may raise a server error.
Oid note_edit_function() { return find_function(Extension::kMaptile, "_tile_note_edit", {}); }

bool belongs_to(HeapTuple row, const Tileset& tileset) {
  const Oid function = form_of<FormData_pg_trigger>(row).tgfoid;
  return guarded([&] {
    if (function != note_edit_function()) return false;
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

bool is_partitioned(Oid table) {
  return guarded([table] { return get_rel_relkind(table); }) == RELKIND_PARTITIONED_TABLE;
}

// Those that get a copy of its trigger, and itself. It takes no lock.
std::vector<Oid> with_partitions(Oid table) {
  std::vector<Oid> tables{table};
  for (size_t i = 0; i < tables.size(); i++) {
    if (!is_partitioned(tables[i])) continue;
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

// A partition gets a copy of the trigger, for which the right to make one is enough.
void check_rights(Oid table) {
  for (const Oid member : with_partitions(table)) {
    if (owns_relation(member) || (member != table && may_make_trigger(member))) continue;
    cannot_watch(
        member, "it belongs to another role",
        member == table ? "Have its owner publish it" : "Have its owner grant TRIGGER on it",
        ERRCODE_INSUFFICIENT_PRIVILEGE)
        .raise();
  }
}

// The partitioned tables among the table and all below it. Each is locked before its partitions are
// listed, and none can gain a partition while it is open, not even from this session.
std::vector<Relation> open_partitioned(Oid table) {
  std::vector<Relation> opened;
  for (std::vector<Oid> pending{table}; !pending.empty();) {
    const Oid oid = pending.back();
    pending.pop_back();
    if (!is_partitioned(oid)) continue;
    opened.push_back(guarded([oid] { return table_open(oid, ShareRowExclusiveLock); }));
    for (const Oid partition : children_of(oid)) pending.push_back(partition);
  }
  return opened;
}

// Loading a partition key evaluates its constant parts, which may be any role's code. The server
// then keeps the key for as long as the table is open, so making the trigger runs none of it again.
void load_keys_as_no_role(const std::vector<Relation>& tables) {
  const auto load = [&] {
    for (Relation table : tables) guarded([table] { RelationGetPartitionKey(table); });
  };
  const auto explain = [](ErrorData& error) {
    if (!may_be_for_want_of_rights(error)) return;
    error.detail = pstrdup("The code in a partition key has only the rights of PUBLIC here.");
    error.hint = pstrdup("Publish it with \"watch\": false, or without \"cache\".");
  };
  with_amended_error([&] { run_as(kNoRole, load); }, explain);
}

// SQL would need a second statement to enable it, which refuses a table that is open. It would also
// find the table by its name, which another may have taken by now.
void make_trigger(const Tileset& tileset, Oid table, const std::string& name) {
  const std::vector<Relation> partitioned = open_partitioned(table);
  load_keys_as_no_role(partitioned);
  const std::string text = "CREATE OR REPLACE TRIGGER " + sql_identifier(name) +
                           " AFTER INSERT OR UPDATE OR DELETE ON " + sql_relation(table) +
                           " FOR EACH ROW WHEN (" + sql_literal(std::to_string(tileset.function)) +
                           "::pg_catalog.regprocedure IS NOT NULL) EXECUTE FUNCTION " +
                           "_tile_note_edit(" + (tileset.grid ? "'boxes'" : "") + ")";
  guarded([&] {
    const RawStmt* const parsed =
        linitial_node(RawStmt, raw_parser(text.c_str(), RAW_PARSE_DEFAULT));
    CreateTriggerFiringOn(castNode(CreateTrigStmt, parsed->stmt), text.c_str(), table, InvalidOid,
                          InvalidOid, InvalidOid, note_edit_function(), InvalidOid, nullptr, false,
                          false, TRIGGER_FIRES_ALWAYS);
    CommandCounterIncrement();
    for (Relation opened : partitioned) table_close(opened, NoLock);
  });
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
    check_rights(table);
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
  for (const auto& [table, name] : to_make) make_trigger(tileset, table, name);
}

Oid log_of_trigger(Oid trigger) {
  HeapTuple row = trigger_row(trigger);
  if (row == nullptr) return InvalidOid;
  const Oid parent = form_of<FormData_pg_trigger>(row).tgparentid;
  return OidIsValid(parent) ? log_of_trigger(parent) : trigger;
}

bool trigger_exists(Oid trigger) { return trigger_row(trigger) != nullptr; }

}  // namespace maptile::pg
