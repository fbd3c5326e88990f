// A tileset described as TileJSON 3.0. Safe to call with C++ objects alive.
#pragma once

#include "pg/publish/tileset.h"

namespace maptile::pg {

// All but "tiles" and "bounds". It checks every layer, and reads no row.
Json describe_tileset(const Tileset& tileset);

// The whole of it, for which it reads every geometry.
Json tilejson_of(const Tileset& tileset, const std::optional<std::string>& url);

}  // namespace maptile::pg
