// A grid's definition, in the JSON of OGC's Two Dimensional Tile Matrix Set, version 2.0 or
// 1.0. The versions differ mostly in the names of their members, and real files mix the two.
#pragma once

#include <array>
#include <functional>
#include <string>

#include "core/base/json.h"
#include "core/map/tile_grid.h"

namespace maptile {

constexpr size_t kMostGridLevels = 64;
constexpr int kMostTilePixels = 65536;

// A coordinate system as its authority defines it.
struct GridCrs {
  GridSystem system;
  std::array<std::string, 2> axes;  // their abbreviations, in the authority's order
  bool north_first;
};

// Finds the system with a code of an authority, whose name is in capitals, or throws.
using FindGridCrs = std::function<GridCrs(const std::string& authority, int32_t code)>;

// Throws an Error that gives the reason if the grid cannot be served. Members that placing tiles
// does not need are ignored. Levels go by their ids if all are small whole numbers, else by order.
TileGrid parse_grid(const Json& definition, const FindGridCrs& find_crs);

// The definition of a square quadtree in a system with this name.
Json define_quadtree(const std::string& crs_name, const GridCrs& crs, Vertex north_west,
                     double side, int max_zoom);

}  // namespace maptile
