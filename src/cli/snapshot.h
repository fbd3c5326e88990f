// Gives several connections one view of the database, as pg_dump does for its jobs.
#pragma once

#include "cli/source.h"

namespace maptile::cli {

// Uses up the last connection as the leader. Leaves each of the others in a read-only transaction
// on the same snapshot, with the source locked.
void share_snapshot(std::vector<Connection>& jobs, const Source& source);

}  // namespace maptile::cli
