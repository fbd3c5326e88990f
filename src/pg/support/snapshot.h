// What a snapshot sees, and what to do about a table that it cannot see as it was.
// Safe to call with C++ objects alive.
//
// TRUNCATE, a rewrite and a swap of tables keep no old rows for old snapshots. A request that
// waited for the lock of such a command would find the table empty, though it never was.
#pragma once

#include <functional>

#include "core/cache/seen_transactions.h"
#include "pg/support/server.h"

namespace maptile::pg {

// The current transaction counts as unseen, since it may yet edit more.
SeenTransactions seen_in(Snapshot snapshot);

// Whether another transaction wrote this catalog row after the active snapshot was taken.
bool is_newer_than_snapshot(HeapTuple row);

// What check_not_replaced() throws, for retry_if_replaced() to catch.
struct TableReplaced {
  Oid table;
};

// Throws TableReplaced if a locked table or view is not the one that the active snapshot knew: it
// was emptied, rewritten, redefined, swapped in by name, or has traded partitions.
void check_not_replaced(Oid relation);

// Runs `body`, and if it met a replaced table runs it again from the start in a new snapshot. Later
// calls in the same statement begin with that snapshot, so that their results agree. Where the
// isolation level forbids a new snapshot, it raises a serialization failure.
void retry_if_replaced(const std::function<void()>& body);

}  // namespace maptile::pg
