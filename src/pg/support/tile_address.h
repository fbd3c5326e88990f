// The grids of the table tile_grids, and a tile of any of them.
//
// Each function sees the table as the active snapshot does, is quick on repeat, and is safe to call
// with C++ objects alive. An unknown grid, zoom or tile is an Error.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/map/tile_grid.h"

namespace maptile::pg {

constexpr std::string_view kWebMercatorQuad = "WebMercatorQuad";

struct StoredGrid {
  TileGrid grid;
  uint64_t digest;  // of its definition
};

// The reference lasts until the next call; a copy keeps the grid. WebMercatorQuad is here too, for
// its SRID and zooms, but tiles must go by find_tile_matrix(), which gives it its own exact way.
const std::shared_ptr<const StoredGrid>& find_tile_grid(std::string_view name);

// Null for WebMercatorQuad.
std::shared_ptr<const TileMatrix> find_tile_matrix(std::string_view grid, int32_t z);

struct TileAddress {
  Tile tile;                                   // on the map, or on the matrix's own quadtree
  std::shared_ptr<const TileMatrix> matrix{};  // null for Web Mercator

  // With a matrix, the tile as its grid names it.
  std::string grid{};
  int32_t z = 0;
  int32_t x = 0;
  int32_t y = 0;
};

TileAddress find_tile_address(std::string_view grid, int32_t z, int32_t x, int32_t y);

}  // namespace maptile::pg
