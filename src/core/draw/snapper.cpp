#include "core/draw/snapper.h"

#include "core/geometry/clip.h"

namespace maptile {
namespace {

// A longer step aside is a part of the line's shape.
constexpr int32_t kJitter = 3;

// At low zooms most points are the same as the one before, with no telling which: so no jumps.
void snap_and_drop_repeats(std::vector<Vertex>& path) {
  size_t size = 0;
  Vertex last{NAN, NAN};
  for (const Vertex exact : path) {
    const Vertex v = path[size] = snap(exact);
    size += static_cast<size_t>(v.x != last.x) | static_cast<size_t>(v.y != last.y);
    last = v;
  }
  path.resize(size);
}

}  // namespace

GridPoint Snapper::grid_point(Vertex v) const {
  v = held(v);
  return {static_cast<int32_t>(std::lrint(v.x)), static_cast<int32_t>(std::lrint(v.y))};
}

void Snapper::add(std::vector<Vertex>& path, PartKind kind) {
  snap_and_drop_repeats(path);
  if (is_ring(kind)) {
    if (!is_uncut_) clip_ring(path, buffered_, scratch_);
    add_ring(path);
  } else if (kind == PartKind::kLine && is_uncut_) {
    add_line(path.data(), path.data() + path.size());
  } else if (kind == PartKind::kLine) {
    stretches_.clear();
    clip_line(path, buffered_, stretches_);
    const Vertex* points = stretches_.points.data();
    for (const auto& stretch : stretches_.paths)
      add_line(points + stretch.begin, points + stretch.end);
  } else if (buffered_.holds(path[0]) && is_kept(path[0], path[0])) {
    out_->points.push_back(grid_point(path[0]));
    out_->end_path(kind);
  }
}

bool Snapper::is_kept(Vertex a, Vertex b) const {
  return is_uncut_ || !omissions_.rim ||
         !((a.x == b.x && (a.x == buffered_.min_x || a.x == buffered_.max_x)) ||
           (a.y == b.y && (a.y == buffered_.min_y || a.y == buffered_.max_y)));
}

// A line keeps the points at which it turns back, but perhaps for jitter.
void Snapper::add_line(const Vertex* begin, const Vertex* end) {
  std::vector<GridPoint>& points = out_->points;
  size_t first = points.size();
  for (const Vertex* v = begin; v < end; v++) {
    if (v > begin && !is_kept(v[-1], *v) && *v != v[-1]) {
      out_->end_path(PartKind::kLine, 2);
      first = points.size();
    }
    const GridPoint next = grid_point(*v);
    if (points.size() > first && points.back() == next) continue;
    if (points.size() > first + 1) {
      const GridPoint before = points[points.size() - 2];
      if (omissions_.jitter && before == next &&
          GridBox::around(next, next).grown(kJitter).holds(points.back())) {
        points.pop_back();
        continue;
      }
      if (turn(before, points.back(), next) == 0 &&
          GridBox::around(before, next).holds(points.back()))
        points.pop_back();
    }
    points.push_back(next);
  }
  out_->end_path(PartKind::kLine, 2);
}

void Snapper::add_ring(const std::vector<Vertex>& ring) {
  if (ring.size() < 3) return;
  for (const Vertex v : ring) {
    // Where a ring was cut, ST_AsMVTGeom truncates; where a line was, it rounds.
    const Vertex inside = held(v);
    extend_ring(*out_, {static_cast<int32_t>(inside.x), static_cast<int32_t>(inside.y)});
  }
  if (end_ring(*out_, ring_kind_)) ring_kind_ = PartKind::kHole;
}

}  // namespace maptile
