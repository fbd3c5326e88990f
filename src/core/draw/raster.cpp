#include "core/draw/raster.h"

#include <cmath>
#include <utility>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

constexpr int32_t kMostCellsAcross = 1024;
constexpr size_t kMostRectangles = 16384;
constexpr double kMostWork = 32e6;  // rows that edges cross, and cells in polygons' boxes

// Cuts a range of the grid into nearly equal cells.
struct Axis {
  int32_t origin;
  int32_t length;
  int32_t cells;

  Axis(int32_t least, int32_t most, int32_t step)
      : origin(least), length(most - least), cells(ceil_div(length, step)) {}

  int32_t border(int32_t cell) const {
    return origin + static_cast<int32_t>(int64_t{length} * cell / cells);
  }

  // With each cell's centre at its number.
  double position(int32_t v) const {
    return static_cast<double>(v - origin) * cells / length - 0.5;
  }

  // The first cell whose centre is not before a position.
  int32_t cell_from(double at) const {
    return std::clamp(cells - static_cast<int32_t>(cells - at), 0, cells);
  }
};

// Calls back with the first ring of each polygon, the one after its last, and its box.
template <typename Visit>
void for_each_polygon(const Drawing& rings, Visit visit) {
  for (size_t first = 0, end = 0; first < rings.paths.size(); first = end) {
    end = polygon_end(rings.paths, first);
    visit(first, end,
          rings.bounds({rings.paths[first].begin, rings.paths[end - 1].end, PartKind::kShell}));
  }
}

class Raster {
 public:
  Raster(const GridBox& box, int32_t step)
      : x_(box.min_x, box.max_x, step),
        y_(box.min_y, box.max_y, step),
        flips_(static_cast<size_t>(x_.cells + 1) * y_.cells),
        filled_(flips_.size()) {}

  void add_ring(const Drawing& rings, const Drawing::Path& ring) {
    for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
      poll_interrupt_at(to);
      const auto [a, b] = std::minmax(rings.points[from], rings.points[to], comes_before);
      const Vertex upper{x_.position(a.x), y_.position(a.y)};
      const Vertex lower{x_.position(b.x), y_.position(b.y)};
      if (a.y == b.y) continue;
      const double slope = (lower.x - upper.x) / (lower.y - upper.y);
      for (int32_t row = y_.cell_from(upper.y), end = y_.cell_from(lower.y); row < end; row++)
        flips_[at(x_.cell_from(upper.x + (row - upper.y) * slope), row)] ^= 1;
    }
  }

  // Fills what the rings since the last call hold.
  void end_polygon(const GridBox& box) {
    const int32_t first = std::max(x_.cell_from(x_.position(box.min_x)) - 1, 0);
    const int32_t last = std::min(x_.cell_from(x_.position(box.max_x)) + 1, x_.cells);
    const int32_t end = y_.cell_from(y_.position(box.max_y));
    for (int32_t row = y_.cell_from(y_.position(box.min_y)); row < end; row++) {
      uint8_t odd = 0;
      for (size_t i = at(first, row); i <= at(last, row); i++) {
        odd ^= std::exchange(flips_[i], 0);
        filled_[i] |= odd;
      }
    }
  }

  Drawing rectangles() const {
    Drawing out;
    for (int32_t row = 0; row < y_.cells; row++) {
      const int32_t top = y_.border(row);
      const int32_t bottom = y_.border(row + 1);
      for (int32_t column = 0; column < x_.cells; column++) {
        if (filled_[at(column, row)] == 0) continue;
        const int32_t west = x_.border(column);
        while (column < x_.cells && filled_[at(column, row)] != 0) column++;
        const int32_t east = x_.border(column);
        out.points.insert(out.points.end(),
                          {{west, top}, {east, top}, {east, bottom}, {west, bottom}});
        out.end_path(PartKind::kShell);
      }
    }
    return out;
  }

 private:
  size_t at(int32_t column, int32_t row) const {
    return static_cast<size_t>(row) * (x_.cells + 1) + column;
  }

  Axis x_;
  Axis y_;
  std::vector<uint8_t> flips_;
  std::vector<uint8_t> filled_;
};

}  // namespace

Drawing rasterize(const Drawing& polygons) {
  const GridBox box = polygons.bounds();
  if (box.width() == 0 || box.height() == 0) return {};
  double rise = 0;
  double area = 0;
  for (size_t i = 1; i < polygons.points.size(); i++)
    rise += std::abs(polygons.points[i].y - polygons.points[i - 1].y);
  for_each_polygon(polygons, [&](size_t, size_t, const GridBox& own) {
    area += static_cast<double>(own.width()) * own.height();
  });

  const int32_t side = std::max(box.width(), box.height());
  for (int32_t step = ceil_div(side, kMostCellsAcross);; step *= 2) {
    if ((rise + area / step) / step > kMostWork && step < side) continue;
    Raster raster(box, step);
    for_each_polygon(polygons, [&](size_t first, size_t end, const GridBox& own) {
      for (size_t ring = first; ring < end; ring++) raster.add_ring(polygons, polygons.paths[ring]);
      raster.end_polygon(own);
    });
    Drawing rectangles = raster.rectangles();
    if (rectangles.paths.size() <= kMostRectangles) return rectangles;
  }
}

}  // namespace maptile
