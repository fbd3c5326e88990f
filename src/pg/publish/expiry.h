// Forgetting a cached tileset's tiles on request. It takes effect when the transaction commits.
// Safe to call with C++ objects alive.
#pragma once

#include "pg/publish/tileset.h"

namespace maptile::pg {

void expire_all(const Tileset& tileset);

// Those near a geometry. Where there is no telling where that is, all.
void expire_near(const Tileset& tileset, Datum area);

}  // namespace maptile::pg
