// Boxes that hold all of a feature, in its own coordinates, found without PROJ.
#pragma once

#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

// For geography it allows for great circles, and may run past the antimeridian. It is empty for an
// empty geometry, and the whole plane where there is no telling.
Bounds footprint_box(const Geometry& geometry);

// Whether footprint_tiles() can tell how a geometry with this box is drawn on the Mercator map, and
// it is large enough for that to matter.
bool is_worth_following(int32_t srid, const Bounds& box);

// Some dozens of boxes along such a geometry, which has no curves. Throws NoPlace.
std::vector<Bounds> footprint_tiles(const Geometry& geometry, const Bounds& box);

}  // namespace maptile
