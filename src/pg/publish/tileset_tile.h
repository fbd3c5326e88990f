// One tile of a tileset, drawn now. Safe to call with C++ objects alive.
#pragma once

#include "core/geometry/search_area.h"
#include "pg/publish/open_layer.h"

namespace maptile::pg {

struct TileNumbers {
  int32_t z;
  int32_t x;
  int32_t y;

  bool operator==(const TileNumbers& other) const {
    return z == other.z && x == other.x && y == other.y;
  }
};

struct RenderedTile {
  Datum mvt = 0;                              // a bytea
  std::vector<std::string> thinned_layers{};  // those that left out rows to keep to max_bytes
};

// Of the layers that show at its zoom, which `open` opens. Call it within
// retry_if_replaced().
RenderedTile render_tile(const Tileset& tileset, TileNumbers numbers,
                         const std::function<OpenLayer(const TilesetLayer&)>& open);

// Where a feature of this SRID must have a part, to matter to the tile.
std::vector<Bounds> reach_of_tile(const Tileset& tileset, TileNumbers numbers, int32_t srid);

}  // namespace maptile::pg
