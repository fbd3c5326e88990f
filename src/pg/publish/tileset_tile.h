// One tile of a tileset, drawn now, with the current user's rights. Safe to call with C++ objects
// alive.
#pragma once

#include "core/geometry/search_area.h"
#include "pg/publish/tileset.h"

namespace maptile::pg {

struct TileNumbers {
  int32_t z;
  int32_t x;
  int32_t y;

  bool operator==(const TileNumbers& other) const {
    return z == other.z && x == other.x && y == other.y;
  }
};

// A bytea, or an error if the tileset's grid has no such tile.
Datum render_tile(const Tileset& tileset, TileNumbers numbers);

// Where a feature of this SRID must have a part, to matter to the tile.
std::vector<Bounds> reach_of_tile(const Tileset& tileset, TileNumbers numbers, int32_t srid);

}  // namespace maptile::pg
