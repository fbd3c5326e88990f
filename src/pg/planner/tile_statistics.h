// Row estimates for containment, from the statistics that ANALYZE keeps for any ordered type.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

// The share of rows, or of pairs of rows, for which inner <@ outer. `join` may be null.
Selectivity containment_selectivity(PlannerInfo* root, Node* inner, Node* outer, int relation,
                                    const SpecialJoinInfo* join);

}  // namespace maptile::pg
