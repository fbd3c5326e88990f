// A tile of any grid.
#pragma once

#include <memory>
#include <string>

#include "core/tile/tile.h"

namespace maptile {
class TileMatrix;
}

namespace maptile::pg {

struct TileAddress {
  Tile tile;                                   // on the map, or on the matrix's own quadtree
  std::shared_ptr<const TileMatrix> matrix{};  // null for Web Mercator

  // With a matrix, the tile as its grid names it.
  std::string grid{};
  int32_t z = 0;
  int32_t x = 0;
  int32_t y = 0;
};

}  // namespace maptile::pg
