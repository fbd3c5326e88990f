#include "core/cover/segment_tiles.h"

#include <utility>

namespace maptile {
namespace {

// The sum of floor((step * i + start) / divisor) for i below n, by Euclid's algorithm: take out the
// whole multiples, then count the rest by rows instead of columns.
Int128 floor_sum(Int128 n, Int128 step, Int128 start, Int128 divisor) {
  Int128 sum = 0;
  while (n > 0) {
    const Int128 steps = step / divisor;
    const Int128 starts = start / divisor;
    sum += steps * (n * (n - 1) / 2) + starts * n;
    step -= steps * divisor;
    const Int128 top = step * n + start - starts * divisor;
    n = top / divisor;
    start = top - n * divisor;
    std::swap(step, divisor);
  }
  return sum;
}

// How many i < columns and j < rows have a * i + b * j <= c. Nothing but c is negative.
Int128 count_below(Int128 a, Int128 b, Int128 c, int64_t columns, int64_t rows) {
  if (c < 0) return 0;
  if (c >= a * (columns - 1) + b * (rows - 1)) return Int128{columns} * rows;
  if (a == 0) return (c / b + 1) * columns;
  if (b == 0) return (c / a + 1) * rows;
  const Int128 used = std::min<Int128>(c / a + 1, columns);
  const Int128 full = std::clamp<Int128>(floor_div(c - b * (rows - 1), a) + 1, 0, used);
  return full * rows + (used - full) + floor_sum(used - full, a, c - a * (used - 1), b);
}

}  // namespace

SegmentTiles::SegmentTiles(const Segment& line, const MapBox& first, int64_t side, int depth)
    : line_(line),
      first_(first),
      side_(side),
      tiles_{0, 0, tiles_across(depth) - 1, tiles_across(depth) - 1} {}

void SegmentTiles::keep_at_least(MapPoint p, int bound) {
  least_ = ceil_div<Int128>(bound - line_.cross(p), side_);
}

void SegmentTiles::keep_at_most(MapPoint p, int bound) {
  most_ = floor_div<Int128>(bound - line_.cross(p), side_);
}

void SegmentTiles::keep_reached(Sides sides) {
  const MapBox own = line_.bounds();
  const MapBox first = Segment::whole_points(first_, sides);
  tiles_ = {std::max(tiles_.min_x, ceil_div(own.min_x - first.max_x, side_)),
            std::max(tiles_.min_y, ceil_div(own.min_y - first.max_y, side_)),
            std::min(tiles_.max_x, floor_div(own.max_x - first.min_x, side_)),
            std::min(tiles_.max_y, floor_div(own.max_y - first.min_y, side_))};
  const Segment::Corner least = line_.corner(first_, sides, false);
  const Segment::Corner greatest = line_.corner(first_, sides, true);
  keep_at_most(least.point, least.in_box ? 0 : -1);
  keep_at_least(greatest.point, greatest.in_box ? 0 : 1);
}

uint64_t SegmentTiles::count(int level) const {
  const int64_t size = tiles_across(level);
  const MapPoint start{ceil_div(tiles_.min_x, size), ceil_div(tiles_.min_y, size)};
  const int64_t columns = floor_div(tiles_.max_x + 1, size) - start.x;
  const int64_t rows = floor_div(tiles_.max_y + 1, size) - start.y;
  if (columns <= 0 || rows <= 0) return 0;

  // Count from the corner at which the form is least, so that it grows along both axes.
  const Int128 a = std::abs(line_.dy());
  const Int128 b = std::abs(line_.dx());
  const int64_t i = line_.dy() > 0 ? (start.x + columns) * size - 1 : start.x * size;
  const int64_t j = line_.dx() < 0 ? (start.y + rows) * size - 1 : start.y * size;
  const Int128 origin = Int128{line_.dx()} * j - Int128{line_.dy()} * i;
  const Int128 most = (most_ - origin - (a + b) * (size - 1)) >> level;
  const Int128 too_low = (least_ - origin - 1) >> level;
  if (most <= too_low) return 0;
  return static_cast<uint64_t>(count_below(a, b, most, columns, rows) -
                               count_below(a, b, too_low, columns, rows));
}

}  // namespace maptile
