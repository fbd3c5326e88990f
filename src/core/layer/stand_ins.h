// Shapes for the small polygons of a thinned tile, which keep the area of those that were dropped.
//
// Where polygons cover the ground, each cell is shared out among the ones that are left in it, so
// that it still looks solid. Elsewhere a polygon that stands for others is a box of their area.
#pragma once

#include <optional>
#include <vector>

#include "core/layer/thinner.h"

namespace maptile {

struct StandIn {
  const Candidate* polygon;
  Tally tally;
  std::optional<Box<int32_t>> box;  // the result; nothing to keep the polygon's own shape
};

// `depth` is the finest at which every cell has kept a polygon.
void shape_stand_ins(std::vector<StandIn>& polygons, const TileFrame& frame, int depth);

}  // namespace maptile
