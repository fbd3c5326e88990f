// Gives several connections one view of the database, as pg_dump does for its jobs.
#pragma once

#include "cli/source.h"

namespace maptile::cli {

// Finds the source on the last connection, which it uses up as the leader. Leaves each of the
// others in a read-only transaction on the same snapshot, with the source locked.
Source share_snapshot(std::vector<Connection>& jobs, const Options& options);

}  // namespace maptile::cli
