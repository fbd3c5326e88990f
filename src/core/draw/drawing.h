// Geometry on a vector tile's grid, with y down.
#pragma once

#include <cstdint>

#include "core/geometry/geometry.h"

namespace maptile {

using GridPoint = Point<int32_t>;

// Its paths have one dimension, and its rings do not repeat their first point.
using Drawing = Paths<int32_t>;

// Twice the signed area of a triangle.
inline int64_t turn(GridPoint a, GridPoint b, GridPoint c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{b.y - a.y} * (c.x - a.x);
}

// These build a ring without its spikes, which hold nothing, or points that lie in a line.
inline void extend_ring(Drawing& out, GridPoint next) {
  std::vector<GridPoint>& points = out.points;
  const size_t begin = out.open_begin();
  while (points.size() > begin + 1 && turn(points[points.size() - 2], points.back(), next) == 0) {
    points.pop_back();
  }
  if (points.size() == begin || points.back() != next) points.push_back(next);
}
void end_ring(Drawing& out);

double twice_area(const Drawing& rings, const Drawing::Path& ring);

// Turns a ring of this signed area the way that the vector tile format asks: a shell's is positive.
void wind(Drawing& rings, const Drawing::Path& ring, double area, PartKind kind);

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
