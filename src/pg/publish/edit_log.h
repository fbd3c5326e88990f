// What committed transactions have edited: one log for each trigger, and one for each tileset's
// tile_expire. Safe to call with C++ objects alive.
//
// A transaction gathers its boxes in memory, and appends one record as it commits. Now and then it
// also takes over the boxes of older records and deletes those, so a log stays a dozen records of
// bounded size. Nothing is ever forgotten, only made coarser, so no reader can be too slow.
#pragma once

#include <functional>
#include <map>

#include "core/cache/edited_areas.h"
#include "pg/support/server.h"

namespace maptile::pg {

// What this transaction will append. A rollback to a savepoint takes nothing back.
struct PendingEdits {
  uint64_t xid;
  EditedAreas areas;
  size_t followed_shapes = 0;
  size_t followed_bytes = 0;
};

PendingEdits& pending_edits(Oid log);
bool has_pending_edits();

// Adds a geometry or a geography. A few in each transaction are followed as the Mercator map draws
// them, if `may_follow`; the rest count as their boxes.
void add_feature(PendingEdits& edits, Datum feature, bool may_follow);

// Reads a log, and keeps the records that it has needed.
class EditLog {
 public:
  explicit EditLog(Oid log) : log_(log) {}

  // Whether `matters` is true of a record that the active snapshot, `now`, sees and `then` did not,
  // or of this transaction's own.
  bool any_unseen(const SeenTransactions& now, const SeenTransactions& then,
                  const std::function<bool(const EditedAreas&)>& matters);

 private:
  void list_records(const SeenTransactions& now);
  const EditedAreas* load(uint64_t writer);

  Oid log_;
  SeenTransactions listed_in_;
  std::vector<uint64_t> writers_;
  std::map<uint64_t, EditedAreas> loaded_;
};

}  // namespace maptile::pg
