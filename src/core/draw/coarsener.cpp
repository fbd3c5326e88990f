#include "core/draw/coarsener.h"

#include "core/base/interrupt.h"
#include "core/draw/specks.h"

namespace maptile {
namespace {

class CoarseGrid {
 public:
  // After one step, half the points are ties for the next. So that the drawing does not drift,
  // those go up and down by turns.
  CoarseGrid(int32_t step, const TileFrame& frame)
      : step_(step), half_((step - (__builtin_ctz(step) % 2)) / 2), rim_(frame.buffered()) {}

  GridPoint operator()(GridPoint p) const { return {snap(p.x), snap(p.y)}; }

 private:
  int32_t snap(int32_t v) const {
    if (v == rim_.min_x || v == rim_.max_x) return v;
    return std::clamp((v + half_) & -step_, rim_.min_x, rim_.max_x);
  }

  int32_t step_;
  int32_t half_;
  GridBox rim_;
};

void snap_polygons(const Drawing& fine, const CoarseGrid& grid, Drawing& out) {
  PartKind kind = PartKind::kShell;
  for (const Drawing::Path& ring : fine.paths) {
    if (ring.kind == PartKind::kShell) kind = PartKind::kShell;
    for (size_t i = ring.begin; i < ring.end; i++) {
      poll_interrupt_at(i);
      extend_ring(out, grid(fine.points[i]));
    }
    if (end_ring(out, kind)) kind = PartKind::kHole;
  }
}

// A short one of several lines goes from grid point to grid point, so that a network of them stays
// joined while it loses most.
void snap_short_lines(const Drawing& fine, const CoarseGrid& grid, int32_t step, Drawing& out) {
  for (const Drawing::Path& line : fine.paths) {
    const GridBox box = fine.bounds(line);
    if (std::max(box.width(), box.height()) > step / 2) {
      out.add(fine, line, line.kind);
      continue;
    }
    const GridPoint a = grid(fine.points[line.begin]);
    const GridPoint b = grid(fine.points[line.end - 1]);
    if (a == b) continue;
    out.points.insert(out.points.end(), {a, b});
    out.end_path(line.kind);
  }
  drop_repeated_paths(out);
}

}  // namespace

void Coarsener::coarsen(Drawing& drawing, int32_t step, const TileFrame& frame) {
  if (drawing.paths.empty()) return;
  const int dimension = dimension_of(drawing.paths[0].kind);
  const CoarseGrid grid(step, frame);
  if (dimension == 0) {
    if (drawing.points.size() == 1) return;
    std::transform(drawing.points.begin(), drawing.points.end(), drawing.points.begin(), grid);
    return drop_repeated_paths(drawing);
  }

  const GridPoint first = drawing.points[0];
  coarse_.clear();
  if (dimension == 2) {
    snap_polygons(drawing, grid, coarse_);
    filler_.fill(coarse_);
    drawing = coarse_;
  } else {
    if (drawing.paths.size() > 1) {
      snap_short_lines(drawing, grid, step, coarse_);
      drawing = coarse_;
    }
    simplifier_.simplify(drawing, step, GridBox{});
  }
  if (drawing.paths.empty()) add_speck(drawing, first, dimension, frame);
}

}  // namespace maptile
