// Where a tile is on the ground.
#pragma once

#include "core/map/mercator.h"

namespace maptile {

// The tile grown by `margin` of its side all round, in fractional map units. It may run past the
// antimeridian, and stops at the top and bottom of the map.
Box<double> grown_extent(Tile tile, double margin);

Bounds in_degrees(const Box<double>& extent);
Bounds in_metres(const Box<double>& extent);

// Square metres on the WGS 84 ellipsoid.
double ellipsoid_area(Tile tile);

// The margin of a cover or a filter.
inline double check_margin(double margin) { return check_range("margin", margin, 0, 1); }

// That margin in map units.
inline int64_t margin_units(double margin, int zoom) {
  return static_cast<int64_t>(std::ceil(margin * static_cast<double>(tile_side(zoom))));
}

}  // namespace maptile
