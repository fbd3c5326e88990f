// The loop that every drawn vertex goes through, with the widest instructions that the processor
// has.
#pragma once

#include <vector>

#include "core/draw/tile_frame.h"
#include "core/geometry/crs.h"

namespace maptile {

// Replaces each vertex with transform(crs.project(vertex)), to the bit.
void project_to_grid(std::vector<Vertex>& path, const Crs& crs, const GridTransform& transform);

}  // namespace maptile
