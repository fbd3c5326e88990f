#include "core/draw/drawing.h"

#include <numeric>

#include "core/base/interrupt.h"

namespace maptile {

bool end_ring(Drawing& out, PartKind kind) {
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
  out.end_path(kind, 3);
  return points.size() > begin;
}

double twice_area(const Drawing& rings, const Drawing::Path& ring) {
  Int128 sum = 0;
  for (size_t i = ring.begin + 2; i < ring.end; i++) {
    sum += turn(rings.points[ring.begin], rings.points[i - 1], rings.points[i]);
  }
  return static_cast<double>(sum);
}

void drop_repeated_paths(Drawing& drawing) {
  if (drawing.paths.size() < 2) return;
  const GridPoint* const points = drawing.points.data();
  const auto is_less = [&](size_t i, size_t j) {
    const Drawing::Path& a = drawing.paths[i];
    const Drawing::Path& b = drawing.paths[j];
    return std::lexicographical_compare(points + a.begin, points + a.end, points + b.begin,
                                        points + b.end);
  };
  std::vector<size_t> order(drawing.paths.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), interruptible(is_less));
  std::vector<bool> repeated(order.size());
  for (size_t i = 1; i < order.size(); i++) repeated[order[i]] = !is_less(order[i - 1], order[i]);

  Drawing kept;
  for (size_t i = 0; i < order.size(); i++) {
    if (!repeated[i]) kept.add(drawing, drawing.paths[i], drawing.paths[i].kind);
  }
  drawing = std::move(kept);
}

}  // namespace maptile
