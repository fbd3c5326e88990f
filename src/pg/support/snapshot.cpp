#include "pg/support/snapshot.h"

#include <optional>

#include "pg/support/catalog_rows.h"
#include "pg/support/refusal.h"

extern "C" {
#include "access/tableam.h"
}

namespace maptile::pg {
namespace {

// The snapshot that stands in for one that could not read a table.
struct Substitution {
  SeenTransactions original;
  CommandId command;
  std::string serialized;
};

std::optional<Substitution> substitution;

bool may_change_snapshot() { return !IsolationUsesXactSnapshot() && !IsInParallelMode(); }

// The original snapshot stays active beneath it, and so keeps vacuum from the rows of both.
void push_substitute() {
  guarded([] {
    Snapshot substitute = RestoreSnapshot(substitution->serialized.data());
    substitute->curcid = substitution->command;
    PushActiveSnapshot(substitute);
  });
}

void choose_substitute() {
  Substitution chosen{seen_in(GetActiveSnapshot()), GetActiveSnapshot()->curcid, {}};
  Snapshot latest = guarded(GetLatestSnapshot);
  chosen.serialized.resize(EstimateSnapshotSpace(latest));
  SerializeSnapshot(latest, chosen.serialized.data());
  substitution = std::move(chosen);
}

bool has_substitute() {
  if (!substitution || !may_change_snapshot()) return false;
  Snapshot active = GetActiveSnapshot();
  if (substitution->command != active->curcid || !(substitution->original == seen_in(active)))
    substitution.reset();
  return substitution.has_value();
}

// A child that was only added hides no row that the snapshot should see.
bool is_added_child(Oid relation) {
  const std::vector<HeapTuple> parents = catalog_rows(InheritsRelationId, InheritsRelidSeqnoIndexId,
                                                      {{Anum_pg_inherits_inhrelid, relation}});
  if (parents.empty()) return false;
  const Oid parent = form_of<FormData_pg_inherits>(parents[0]).inhparent;
  const std::vector<Oid> now = children_of(parent);
  const std::vector<Oid> then = children_of(parent, GetActiveSnapshot());
  return std::includes(now.begin(), now.end(), then.begin(), then.end());
}

bool is_other_table_in_snapshot(const FormData_pg_class& now) {
  const FormData_pg_class* const then = relation_in(GetActiveSnapshot(), now.oid);
  if (then == nullptr) return !is_added_child(now.oid);
  return then->relfilenode != now.relfilenode || then->relnamespace != now.relnamespace ||
         strcmp(NameStr(then->relname), NameStr(now.relname)) != 0 ||
         (now.relispartition && !then->relispartition && !is_added_child(now.oid));
}

// VACUUM FULL, CLUSTER and a rename do keep the rows, and must fail nobody.
bool shows_a_row(Oid oid) {
  return guarded([oid] {
    Relation table = table_open(oid, NoLock);
    TupleTableSlot* const slot = table_slot_create(table, nullptr);
    TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, nullptr);
    const bool is_found = table_scan_getnextslot(scan, ForwardScanDirection, slot);
    table_endscan(scan);
    ExecDropSingleTupleTableSlot(slot);
    table_close(table, NoLock);
    return is_found;
  });
}

}  // namespace

SeenTransactions seen_in(Snapshot snapshot) {
  const uint64_t next = U64FromFullTransactionId(guarded(ReadNextFullTransactionId));
  const auto widened = [next](TransactionId xid) {
    return next - static_cast<uint64_t>(static_cast<int32_t>(static_cast<uint32_t>(next) - xid));
  };
  // A standby cannot tell transactions from subtransactions, and lists them all as the latter.
  const bool on_standby = snapshot->takenDuringRecovery;
  const TransactionId* const listed = on_standby ? snapshot->subxip : snapshot->xip;
  std::vector<uint64_t> running(on_standby ? snapshot->subxcnt : snapshot->xcnt);
  std::transform(listed, listed + running.size(), running.begin(), widened);

  const FullTransactionId own = GetTopFullTransactionIdIfAny();
  if (FullTransactionIdIsValid(own)) running.push_back(U64FromFullTransactionId(own));
  return SeenTransactions(widened(snapshot->xmax), std::move(running));
}

bool is_newer_than_snapshot(HeapTuple row) {
  const TransactionId author = HeapTupleHeaderGetXmin(row->t_data);
  return guarded([author] {
    return XidInMVCCSnapshot(author, GetActiveSnapshot()) &&
           !TransactionIdIsCurrentTransactionId(author);
  });
}

void check_not_replaced(Oid relation) {
  HeapTuple row = catalog_row(RELOID, ObjectIdGetDatum(relation));
  const auto& table = form_of<FormData_pg_class>(row);
  const bool has_rows = RELKIND_HAS_STORAGE(table.relkind);
  if (!has_rows && table.relkind != RELKIND_PARTITIONED_TABLE) return;
  if (!is_newer_than_snapshot(row) || !is_other_table_in_snapshot(table)) return;
  // A new snapshot costs less than a search through rows that are all too new.
  if (may_change_snapshot() || !has_rows || !shows_a_row(relation)) throw TableReplaced{relation};
}

// Each round holds the lock of one more replaced table, so the rounds come to an end.
void retry_if_replaced(const std::function<void()>& body) {
  for (bool is_substituted = has_substitute();; is_substituted = true) {
    if (is_substituted) push_substitute();
    Oid replaced = InvalidOid;
    try {
      body();
    } catch (const TableReplaced& found) {
      replaced = found.table;
    }
    if (is_substituted) PopActiveSnapshot();
    if (!OidIsValid(replaced)) return;
    if (!may_change_snapshot()) {
      Refusal{ERRCODE_T_R_SERIALIZATION_FAILURE,
              "could not read table \"" +
                  std::string(guarded([=] { return get_rel_name(replaced); })) +
                  "\": it was emptied or replaced after this transaction began",
              "The transaction might succeed if retried."}
          .raise();
    }
    choose_substitute();
  }
}

}  // namespace maptile::pg
