// The planner asks a support function for index conditions and estimates, but not for the clauses
// that prune partitions, nor for the kind of scan that a condition needs. Those we supply through
// get_relation_info_hook, when it first looks at a table.
//
// The library need not be preloaded: simplifying one of our calls loads it, and comes first.
#pragma once

namespace maptile::pg {

void install_planner_hook();

}  // namespace maptile::pg
