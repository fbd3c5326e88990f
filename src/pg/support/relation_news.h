// The relations of whose changes this session has heard lately. Safe to call with C++ objects
// alive.
#pragma once

#include <vector>

#include "pg/support/server.h"

namespace maptile::pg {

// How many changes it has heard of since the first call.
uint64_t count_relation_news();

// Those after an earlier count, or the last few hundred of them.
std::vector<Oid> relations_changed_since(uint64_t count);

}  // namespace maptile::pg
