// From the map back to coordinates.
#pragma once

#include <vector>

#include "core/geometry/crs.h"

namespace maptile {

// These throw if a point has no image in the system.
Vertex from_map(Point<double> p, const Crs& crs);

// The ring round a tile and its margin, not closed. It starts at the south-west corner and runs
// clockwise, as ST_TileEnvelope's does. Longitudes are continuous, and reach a pole that it holds.
std::vector<Vertex> tile_outline(Tile tile, double margin, const Crs& crs);

}  // namespace maptile
