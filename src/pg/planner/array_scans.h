// Index conditions of the form "op ANY (array)".
//
// On most indexes only a bitmap scan can run one, and on a B-tree's later columns it spoils the
// order. The planner knows that, but looks for the form in the query's own clause, not in the
// conditions that a support function derives. So in a query with such a clause, we list the index a
// second time, as one that has bitmap scans alone, and give arrays to that entry only. The first
// entry is untouched, and keeps its ordered, nearest-neighbour and index-only scans.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

void offer_array_scans(PlannerInfo* root, RelOptInfo* relation);

inline bool takes_array(const IndexOptInfo* index, int column) {
  return !index->amhasgettuple || (index->amsearcharray && column == 0);
}

}  // namespace maptile::pg
