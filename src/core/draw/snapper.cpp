#include "core/draw/snapper.h"

#include "core/draw/clip.h"

namespace maptile {
namespace {

// A longer step aside is a part of the line's shape.
constexpr int32_t kJitter = 3;

}  // namespace

void Snapper::reset(const TileFrame& frame) {
  origin_ = map_box(frame.tile).low();
  scale_ = frame.extent / static_cast<double>(tile_side(frame.tile.z));
  const double extent = frame.extent;
  buffered_ = Bounds{0, 0, extent, extent}.grown(frame.buffer);
}

GridPoint Snapper::grid_point(Vertex v) const {
  return {static_cast<int32_t>(std::lrint(std::clamp(v.x, buffered_.min_x, buffered_.max_x))),
          static_cast<int32_t>(std::lrint(std::clamp(v.y, buffered_.min_y, buffered_.max_y)))};
}

void Snapper::draw(std::vector<Vertex>& path, PartKind kind, Drawing& out) {
  if (path.empty()) return;
  if (is_ring(kind)) {
    if (!is_uncut_) clip_ring(path, buffered_, scratch_);
    add_ring(path, out);
  } else if (kind == PartKind::kLine && is_uncut_) {
    add_line(path.data(), path.data() + path.size(), out);
  } else if (kind == PartKind::kLine) {
    stretches_.clear();
    clip_line(path, buffered_, stretches_);
    const Vertex* points = stretches_.points.data();
    for (const auto& stretch : stretches_.paths)
      add_line(points + stretch.begin, points + stretch.end, out);
  } else if (buffered_.holds(path[0]) && is_kept(path[0], path[0])) {
    out.points.push_back(grid_point(path[0]));
    out.end_path(kind);
  }
}

void Snapper::fill(Drawing& out) const {
  const Bounds& b = buffered_;
  add_ring({b.low(), {b.max_x, b.min_y}, b.high(), {b.min_x, b.max_y}}, out);
}

bool Snapper::is_kept(Vertex a, Vertex b) const {
  return is_uncut_ || !((a.x == b.x && (a.x == buffered_.min_x || a.x == buffered_.max_x)) ||
                        (a.y == b.y && (a.y == buffered_.min_y || a.y == buffered_.max_y)));
}

// A line keeps the points at which it turns back, but perhaps for jitter.
void Snapper::add_line(const Vertex* begin, const Vertex* end, Drawing& out) const {
  std::vector<GridPoint>& points = out.points;
  size_t first = points.size();
  for (const Vertex* v = begin; v < end; v++) {
    if (v > begin && *v != v[-1] && !is_kept(v[-1], *v)) {
      out.end_path(PartKind::kLine, 2);
      first = points.size();
    }
    const GridPoint next = grid_point(*v);
    if (points.size() > first && points.back() == next) continue;
    if (points.size() > first + 1) {
      const GridPoint before = points[points.size() - 2];
      if (drops_jitter_ && before == next &&
          Box<int32_t>::around(next, next).grown(kJitter).holds(points.back())) {
        points.pop_back();
        continue;
      }
      if (turn(before, points.back(), next) == 0 &&
          Box<int32_t>::around(before, next).holds(points.back())) {
        points.pop_back();
      }
    }
    points.push_back(next);
  }
  out.end_path(PartKind::kLine, 2);
}

void Snapper::add_ring(const std::vector<Vertex>& ring, Drawing& out) const {
  for (const Vertex v : ring) {
    // Where a ring was cut, ST_AsMVTGeom truncates; where a line was, it rounds.
    extend_ring(out, {static_cast<int32_t>(std::clamp(v.x, buffered_.min_x, buffered_.max_x)),
                      static_cast<int32_t>(std::clamp(v.y, buffered_.min_y, buffered_.max_y))});
  }
  end_ring(out);
}

}  // namespace maptile
