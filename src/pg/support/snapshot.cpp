#include "pg/support/snapshot.h"

#include <optional>

#include "pg/support/catalog_rows.h"
#include "pg/support/refusal.h"
#include "pg/support/relation_news.h"

extern "C" {
#include "access/tableam.h"
#include "catalog/partition.h"
#include "catalog/pg_namespace.h"
#include "rewrite/rewriteSupport.h"
#include "storage/bufmgr.h"
}

namespace maptile::pg {
namespace {

// A round is repeated only if yet another change was committed during it.
constexpr int kMostRounds = 100;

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

bool is_schema_renamed(Oid schema) {
  HeapTuple now = catalog_row(NAMESPACEOID, ObjectIdGetDatum(schema));
  if (!is_newer_than_snapshot(now)) return false;
  const std::vector<HeapTuple> then =
      catalog_rows(NamespaceRelationId, NamespaceOidIndexId, {{Anum_pg_namespace_oid, schema}},
                   GetActiveSnapshot());
  return !then.empty() && strcmp(NameStr(form_of<FormData_pg_namespace>(then[0]).nspname),
                                 NameStr(form_of<FormData_pg_namespace>(now).nspname)) != 0;
}

bool is_view_redefined(Oid view) {
  return is_newer_than_snapshot(
      catalog_row(RULERELNAME, ObjectIdGetDatum(view), CStringGetDatum(ViewSelectRuleName)));
}

// A child that was only added hides no row, unless it took rows from a default partition.
bool has_traded_children(Oid parent) {
  const std::vector<Oid> now = children_of(parent);
  SnapshotData with_own_work = *GetActiveSnapshot();  // which no new snapshot would bring
  with_own_work.curcid = GetCurrentCommandId(false);
  const std::vector<Oid> then = children_of(parent, &with_own_work);
  if (now == then) return false;
  const Oid fallback = guarded([parent] { return get_default_partition_oid(parent); });
  return may_change_snapshot() || std::binary_search(then.begin(), then.end(), fallback) ||
         !std::includes(now.begin(), now.end(), then.begin(), then.end());
}

// VACUUM FULL and CLUSTER also give a table a new file, but keep its rows for old snapshots.
bool hides_its_rows(Oid oid) {
  return guarded([oid] {
    Relation table = table_open(oid, NoLock);
    TupleTableSlot* const slot = table_slot_create(table, nullptr);
    TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, nullptr);
    bool hides = RelationGetNumberOfBlocks(table) > 0;
    while (hides && table_scan_getnextslot(scan, ForwardScanDirection, slot)) {
      bool is_null = false;
      hides = TransactionIdIsCurrentTransactionId(
          DatumGetTransactionId(slot_getsysattr(slot, MinTransactionIdAttributeNumber, &is_null)));
    }
    table_endscan(scan);
    ExecDropSingleTupleTableSlot(slot);
    table_close(table, NoLock);
    return hides;
  });
}

bool is_other_table(const FormData_pg_class& now) {
  const FormData_pg_class* const then = relation_in(GetActiveSnapshot(), now.oid);
  // A new child is for its parent to judge.
  if (then == nullptr) return !guarded([&] { return has_superclass(now.oid); });
  if (then->relkind != now.relkind || then->relnamespace != now.relnamespace ||
      strcmp(NameStr(then->relname), NameStr(now.relname)) != 0) {
    return true;
  }
  // A new snapshot costs less than a search through rows that are all too new.
  return then->relfilenode != now.relfilenode && (may_change_snapshot() || hides_its_rows(now.oid));
}

// A table that only a function reads is in no plan of ours. But whoever waited for its lock has had
// news of it.
void check_awaited_relations(uint64_t news_before) {
  for (const Oid relation : relations_changed_since(news_before)) {
    if (holds_lock(relation, AccessShareLock)) check_not_replaced(relation);
  }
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
  if (row == nullptr) return;
  const auto& table = form_of<FormData_pg_class>(row);
  if (table.relkind != RELKIND_RELATION && table.relkind != RELKIND_PARTITIONED_TABLE &&
      table.relkind != RELKIND_MATVIEW && table.relkind != RELKIND_VIEW) {
    return;
  }
  if (is_schema_renamed(table.relnamespace) ||
      (is_newer_than_snapshot(row) && is_other_table(table)) ||
      (table.relkind == RELKIND_VIEW && is_view_redefined(relation)) ||
      (table.relhassubclass && has_traded_children(relation))) {
    throw TableReplaced{relation};
  }
}

void retry_if_replaced(const std::function<void()>& body) {
  for (int round = 1;; round++) {
    const bool is_substituted = round > 1 || has_substitute();
    if (is_substituted) push_substitute();
    Oid replaced = InvalidOid;
    try {
      const uint64_t news = count_relation_news();
      body();
      check_awaited_relations(news);
    } catch (const TableReplaced& found) {
      replaced = found.table;
    }
    if (is_substituted) PopActiveSnapshot();
    if (!OidIsValid(replaced)) return;
    if (!may_change_snapshot() || round == kMostRounds) {
      Refusal{ERRCODE_T_R_SERIALIZATION_FAILURE,
              "could not read \"" + std::string(guarded([=] { return get_rel_name(replaced); })) +
                  "\": it was emptied or replaced after this transaction began",
              "The transaction might succeed if retried."}
          .raise();
    }
    choose_substitute();
  }
}

}  // namespace maptile::pg
