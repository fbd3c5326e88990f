// The triggers that watch a tileset's tables. Safe to call with C++ objects alive.
//
// Each is AFTER ... FOR EACH ROW and enabled ALWAYS: the one kind that partitions inherit and that
// a subscriber fires. Its condition names the tileset's function and is always true. That ties the
// two by a dependency which survives renaming and dumps.
#pragma once

#include "pg/publish/layer_survey.h"

namespace maptile::pg {

struct WatchTrigger {
  Oid oid;
  TransactionId version;
  Oid log;

  // Whether it was just as it is now when the snapshot was taken.
  bool is_in(Snapshot snapshot) const;
};

// The trigger that is sure to fire for each of the table's rows, if there is one. It joins the
// fingerprint.
std::optional<WatchTrigger> find_watch(const Tileset& tileset, Oid table, Fingerprint& fingerprint);

// Leaves just these tables with a trigger for the tileset. It locks only those that must change.
void watch_tables(const Tileset& tileset, const std::vector<Oid>& tables);

// A partition's trigger writes to the log of the one that it was copied from. None if it is gone.
Oid log_of_trigger(Oid trigger);

bool trigger_exists(Oid trigger);

}  // namespace maptile::pg
