// Geometry on a vector tile's grid, with y down.
#pragma once

#include <cstdint>

#include "core/geometry.h"

namespace maptile {

using GridPoint = Point<int32_t>;

// Its paths have one dimension, and its rings do not repeat their first point.
using Drawing = Paths<int32_t>;

// Twice the signed area of a triangle.
inline int64_t turn(GridPoint a, GridPoint b, GridPoint c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{b.y - a.y} * (c.x - a.x);
}

// What we leave to PostGIS.
class Repairer {
 public:
  virtual ~Repairer() = default;

  // The valid, rightly wound polygons that any rings hold by the even-odd rule.
  virtual Drawing repair(const Drawing& rings) = 0;

  // The union of two sets of valid polygons, which rounding to the grid may have made invalid.
  virtual Drawing unite(const Drawing& a, const Drawing& b) = 0;
};

}  // namespace maptile
