#include "pg/publish/internal_table.h"

#include <array>
#include <optional>

#include "pg/support/catalog.h"
#include "pg/support/datum.h"

extern "C" {
#include "access/detoast.h"
#include "access/heapam.h"
#include "access/xlog.h"
#include "common/hashfn.h"
#include "executor/executor.h"
#include "utils/fmgroids.h"
}

namespace maptile::pg {
namespace {

constexpr AttrNumber kOwner = 1;
constexpr AttrNumber kKey = 2;

Oid find_relation(const char* name) {
  const Oid oid = get_relname_relid(name, schema_of(Extension::kMaptile));
  if (!OidIsValid(oid)) elog(ERROR, "extension \"maptile\" has no relation \"%s\"", name);
  return oid;
}

// Into every index, for REINDEX CONCURRENTLY builds a second one beside the one that is scanned.
void index_tuple(Relation table, HeapTuple tuple) {
  EState* const state = CreateExecutorState();
  MemoryContext caller = MemoryContextSwitchTo(state->es_query_cxt);
  ResultRelInfo* const target = makeNode(ResultRelInfo);
  target->ri_RelationDesc = table;
  TupleTableSlot* const slot = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsHeapTuple);
  ExecStoreHeapTuple(tuple, slot, false);
  ExecOpenIndices(target, false);
#if PG_VERSION_NUM >= 160000
  ExecInsertIndexTuples(target, slot, state, false, false, nullptr, NIL, false);
#else
  ExecInsertIndexTuples(target, slot, state, false, false, nullptr, NIL);
#endif
  ExecCloseIndices(target);
  ExecDropSingleTupleTableSlot(slot);
  MemoryContextSwitchTo(caller);
  FreeExecutorState(state);
}

}  // namespace

int64_t owner_key(Oid object) {
  const std::array<uint64_t, 2> origin{GetSystemIdentifier(), MyDatabaseId};
  const uint64_t hash = hash_bytes(reinterpret_cast<const unsigned char*>(&origin), sizeof origin);
  return static_cast<int64_t>(hash >> 1 << 32 | object);
}

bool InternalTable::Row::is_visible(Snapshot snapshot) const {
  return guarded(
      [&] { return table_tuple_satisfies_snapshot(scan_->heap_rel, scan_->slot, snapshot); });
}

Datum InternalTable::Row::datum(int column) const {
  bool is_null = false;
  return heap_getattr(tuple_, column, RelationGetDescr(scan_->heap_rel), &is_null);
}

std::string_view InternalTable::Row::bytes(int column) const {
  return guarded([&] { return bytes_of(datum(column)); });
}

size_t InternalTable::Row::length(int column) const {
  return toast_raw_datum_size(datum(column)) - VARHDRSZ;
}

Oid InternalTable::oid(Name name) {
  return guarded([name] { return find_relation(name == kCache ? "_tile_cache" : "_tile_edits"); });
}

InternalTable::InternalTable(Name name, LOCKMODE lock)
    : table_(guarded([lock, table = oid(name)] { return table_open(table, lock); })),
      index_(guarded([&] {
        return index_open(find_relation(name == kCache ? "_tile_cache_key" : "_tile_edits_key"),
                          lock);
      })),
      exceptions_(std::uncaught_exceptions()) {}

InternalTable::~InternalTable() {
  if (std::uncaught_exceptions() > exceptions_) return;
  index_close(index_, NoLock);
  table_close(table_, NoLock);
}

// A scan in an MVCC snapshot would take predicate locks, and so make serializable editors fail.
void InternalTable::scan(ScanKey keys, int count, const Visitor& visit) const {
  SnapshotData undead{};
  SysScanDesc scan = guarded([&] {
    InitNonVacuumableSnapshot(undead, GlobalVisTestFor(table_));
    return systable_beginscan_ordered(table_, index_, &undead, count, keys);
  });
  const auto next = [scan] {
    CHECK_FOR_INTERRUPTS();
    return systable_getnext_ordered(scan, BackwardScanDirection);
  };
  while (HeapTuple tuple = guarded(next)) {
    if (!visit(Row(scan, tuple))) break;
  }
  guarded([scan] { systable_endscan_ordered(scan); });
}

void InternalTable::scan(int64_t owner, int64_t first, int64_t last, const Visitor& visit) const {
  std::array<ScanKeyData, 3> keys;
  ScanKeyInit(&keys[0], kOwner, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(owner));
  if (first == last) {
    ScanKeyInit(&keys[1], kKey, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(first));
    return scan(keys.data(), 2, visit);
  }
  ScanKeyInit(&keys[1], kKey, BTGreaterEqualStrategyNumber, F_INT8GE, Int64GetDatum(first));
  ScanKeyInit(&keys[2], kKey, BTLessEqualStrategyNumber, F_INT8LE, Int64GetDatum(last));
  scan(keys.data(), 3, visit);
}

void InternalTable::insert(std::initializer_list<Datum> values) const {
  guarded([&] {
    TupleDesc columns = RelationGetDescr(table_);
    if (static_cast<size_t>(columns->natts) != values.size()) {
      elog(ERROR, "table \"%s\" has been altered", RelationGetRelationName(table_));
    }
    auto* const datums = const_cast<Datum*>(values.begin());
    auto* const nulls = static_cast<bool*>(palloc0(values.size()));
    HeapTuple tuple = heap_form_tuple(columns, datums, nulls);
    heap_insert(table_, tuple, GetCurrentCommandId(true), HEAP_INSERT_NO_LOGICAL, nullptr);
    index_tuple(table_, tuple);
    heap_freetuple(tuple);
    CommandCounterIncrement();
  });
}

bool InternalTable::try_delete(ItemPointerData place) const {
  return guarded([&] {
    TM_FailureData failure;
    return table_tuple_delete(table_, &place, GetCurrentCommandId(true), SnapshotSelf,
                              InvalidSnapshot, false, &failure, false) == TM_Ok;
  });
}

void InternalTable::delete_all(int64_t owner) const {
  scan(owner, INT64_MIN, INT64_MAX, [this](const Row& row) {
    if (row.is_visible(SnapshotSelf)) try_delete(row.place());
    return true;
  });
}

// An owner is committed no later than its first row, so one that is not found is gone for good.
void InternalTable::delete_orphans(const std::function<bool(Oid)>& is_in_use) const {
  for (int64_t below = INT64_MAX;;) {
    ScanKeyData key;
    ScanKeyInit(&key, kOwner, BTLessStrategyNumber, F_INT8LT, Int64GetDatum(below));
    std::optional<int64_t> owner;
    scan(&key, 1, [&](const Row& row) {
      if (row.is_visible(GetActiveSnapshot())) owner = row.number(kOwner);
      return !owner;
    });
    if (!owner) return;
    const auto object = static_cast<Oid>(*owner);
    if (owner_key(object) != *owner || !is_in_use(object)) delete_all(*owner);
    below = *owner;
  }
}

}  // namespace maptile::pg
