// A row's geometry, ready to be measured and drawn on any tile.
#pragma once

#include <algorithm>

#include "core/geometry/crs.h"

namespace maptile {

// What can be known of a feature's parts of one dimension without drawing them.
struct FeatureSize {
  MapBox box;
  MapPoint anchor;  // a middle point of points or lines, or the centre of polygons' box
  double size;      // length or area in map units, near enough; 0 for points
  bool is_bounded;  // the box surely holds them, and drawing them will not throw
};

struct Feature {
  Geometry geometry;
  Crs crs{};

  bool has(int dimension) const {
    return std::any_of(geometry.parts.begin(), geometry.parts.end(),
                       [&](const Part& part) { return dimension_of(part.kind) == dimension; });
  }

  // -1 if it is empty.
  int top_dimension() const {
    int top = -1;
    for (const Part& part : geometry.parts) top = std::max(top, dimension_of(part.kind));
    return top;
  }
};

}  // namespace maptile
