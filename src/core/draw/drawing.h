// Geometry on a vector tile's grid, with y down.
#pragma once

#include <cstdint>

#include "core/geometry/geometry.h"

namespace maptile {

using GridPoint = Point<int32_t>;
using GridBox = Box<int32_t>;

// Its paths have one dimension, and its rings do not repeat their first point.
using Drawing = Paths<int32_t>;

// Twice the signed area of a triangle. Where it is positive, c is said to lie left of ab.
inline int64_t turn(GridPoint a, GridPoint b, GridPoint c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{b.y - a.y} * (c.x - a.x);
}

// Row by row, as a page is read.
inline bool comes_before(GridPoint a, GridPoint b) { return a.y != b.y ? a.y < b.y : a.x < b.x; }

// These build a ring without its spikes, which hold nothing, or points that lie in a line.
inline void extend_ring(Drawing& out, GridPoint next) {
  std::vector<GridPoint>& points = out.points;
  const size_t begin = out.open_begin();
  if (points.size() > begin && points.back() == next) return;
  while (points.size() > begin + 1 && turn(points[points.size() - 2], points.back(), next) == 0) {
    points.pop_back();
  }
  if (points.size() == begin || points.back() != next) points.push_back(next);
}
// Returns whether anything was left of it.
bool end_ring(Drawing& out, PartKind kind);

// The vector tile format asks that a shell's be positive, and a hole's negative.
double twice_area(const Drawing& rings, const Drawing::Path& ring);

// The part after the last ring of the polygon that starts at `shell`.
template <typename Parts>
size_t polygon_end(const Parts& parts, size_t shell) {
  size_t end = shell + 1;
  while (end < parts.size() && parts[end].kind == PartKind::kHole) end++;
  return end;
}

// Of equal paths, keeps the first.
void drop_repeated_paths(Drawing& drawing);

}  // namespace maptile
