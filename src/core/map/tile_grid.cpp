#include "core/map/tile_grid.h"

namespace maptile {
namespace {

// Published cell sizes are rounded, to as few as seven digits.
constexpr double kRounding = 1e-6;

// A map this wide reaches all the coordinates that a projection gives in its proper use.
constexpr double kLeastMapMetres = 1e6;

int least_zoom(const MatrixLayout& layout) {
  int zoom = 0;
  while (tiles_across(zoom) < std::max(layout.tiles.x, layout.tiles.y)) zoom++;
  return zoom;
}

bool is_halving(const std::vector<MatrixLayout>& layouts) {
  const MatrixLayout& top = layouts[0];
  const int depth = static_cast<int>(layouts.size()) - 1;
  for (int i = 0; i <= depth; i++) {
    const MatrixLayout& layout = layouts[i];
    if (layout.level != top.level + i || layout.origin != top.origin ||
        layout.counts_from_bottom != top.counts_from_bottom || layout.pixels != top.pixels ||
        std::abs(std::ldexp(layout.cell_size, i) / top.cell_size - 1) > kRounding ||
        std::max(least_zoom(layout) - i, 0) + depth > kMaxZoom) {
      return false;
    }
  }
  return true;
}

// Puts some levels, each half of the last, on one map.
void place(const GridSystem& system, const MatrixLayout* layouts, int count,
           std::vector<TileMatrix>& out) {
  int zoom = 0;
  for (int i = 0; i < count; i++) zoom = std::max(zoom, least_zoom(layouts[i]) - i);
  const double side = layouts[0].cell_size * layouts[0].pixels.x;
  bool repeats = std::abs(std::ldexp(side, zoom) - system.period) < 1e-9 * system.period;
  for (int i = 0; i < count; i++) repeats = repeats && layouts[i].tiles.x == tiles_across(zoom + i);
  while (!repeats && zoom + count <= kMaxZoom &&
         std::ldexp(side, zoom) * system.metres_per_unit < kLeastMapMetres) {
    zoom++;
  }
  for (int i = 0; i < count; i++) {
    MatrixLayout layout = layouts[i];
    layout.cell_size = std::ldexp(layouts[0].cell_size, -i);
    out.emplace_back(system.srid, layout, zoom + i, repeats);
  }
}

}  // namespace

TileGrid::TileGrid(const GridSystem& system, const std::vector<MatrixLayout>& layouts)
    : halves_(is_halving(layouts)) {
  if (halves_) {
    place(system, layouts.data(), static_cast<int>(layouts.size()), matrices_);
  } else {
    for (const MatrixLayout& layout : layouts) place(system, &layout, 1, matrices_);
  }
}

const TileMatrix& TileGrid::matrix(int64_t zoom) const {
  check_range("zoom", zoom, min_zoom(), max_zoom());
  const auto found = std::partition_point(
      matrices_.begin(), matrices_.end(),
      [zoom](const TileMatrix& matrix) { return matrix.layout().level < zoom; });
  if (found->layout().level != zoom)
    throw_out_of_range("zoom", static_cast<double>(zoom), "one of the grid's levels");
  return *found;
}

}  // namespace maptile
