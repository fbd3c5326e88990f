// The one rule for whether a feature has a place on the map: it has one if trace() can follow all
// of it.
//
// A cover traces the whole feature, and so meets any fault in it. A tile reads only the vertices
// that are near it, and must still skip the same features. So it asks here first. The answer is
// trace()'s own, but only the stretches about which there is doubt are traced to find it.
#pragma once

#include "core/geometry/crs.h"

namespace maptile {

// Whether a box is within the range of its coordinates. Any finite length is in range for a
// projection, which may yet have no place for it.
bool is_in_range(const Bounds& box, const Crs& crs);

// Whether every point of a box has a place. False means only that there is doubt.
bool is_surely_placed(const Bounds& box, const Crs& crs);

// Throws what trace() would throw. Unless the coordinates are direct, the matrix does not matter.
void check_place(const Geometry& geometry, const Crs& crs);

}  // namespace maptile
