#include "core/draw/drawing.h"

namespace maptile {

void end_ring(Drawing& out) {
  std::vector<GridPoint>& points = out.points;
  const size_t begin = out.open_begin();
  size_t first = begin;
  while (points.size() >= first + 3) {
    if (turn(points[points.size() - 2], points.back(), points[first]) == 0) {
      points.pop_back();
    } else if (turn(points.back(), points[first], points[first + 1]) == 0) {
      first++;
    } else {
      break;
    }
  }
  points.erase(points.begin() + static_cast<ptrdiff_t>(begin),
               points.begin() + static_cast<ptrdiff_t>(first));
  out.end_path(PartKind::kShell, 3);
}

double twice_area(const Drawing& rings, const Drawing::Path& ring) {
  Int128 sum = 0;
  for (size_t i = ring.begin + 2; i < ring.end; i++) {
    sum += turn(rings.points[ring.begin], rings.points[i - 1], rings.points[i]);
  }
  return static_cast<double>(sum);
}

void wind(Drawing& rings, const Drawing::Path& ring, double area, PartKind kind) {
  if ((area > 0) != (kind == PartKind::kShell)) {
    std::reverse(rings.points.data() + ring.begin, rings.points.data() + ring.end);
  }
}

}  // namespace maptile
