// The part of trace() that carries a geometry from another SRID into a grid's plane.
#pragma once

#include "core/geometry/trace.h"

namespace maptile {

// Requires crs.plane. Leaves out most of what is beyond `focus`, or else beyond the matrix.
void trace_into_plane(const Geometry& geometry, const Crs& crs, const std::optional<MapBox>& focus,
                      MapGeometry& out);

}  // namespace maptile
