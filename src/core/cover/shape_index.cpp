#include "core/cover/shape_index.h"

#include <functional>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

constexpr size_t kRunLength = 64;

int64_t snap(int64_t position) {
  const int64_t edge = nearest_edge(position);
  return std::abs(position - edge) <= kTolerance ? edge : position;
}

// Calls back with each segment of some rings, snapped. A ring of one point has one segment.
template <typename Visit>
void for_each_edge(const MapGeometry& geometry, size_t first, size_t end, Visit visit) {
  const auto snapped = [&](size_t i) {
    return MapPoint{snap(geometry.points[i].x), snap(geometry.points[i].y)};
  };
  for (size_t ring = first; ring < end; ring++) {
    const MapGeometry::Path& path = geometry.paths[ring];
    MapPoint from = snapped(path.begin);
    for (size_t i = std::min(path.begin + 1, path.end - 1); i < path.end; i++) {
      poll_interrupt_at(i);
      const MapPoint to = snapped(i);
      visit(Segment{from, to});
      from = to;
    }
  }
}

}  // namespace

ShapeIndex::ShapeIndex(const MapGeometry& geometry)
    : wraps_(geometry.wraps), repeats_(geometry.repeats), matrix_box_(geometry.matrix_box) {
  pieces_.reserve(geometry.points.size());
  for (size_t first = 0, end = 0; first < geometry.paths.size(); first = end) {
    const MapGeometry::Path& path = geometry.paths[end++];
    if (is_ring(path.kind)) {
      while (end < geometry.paths.size() && geometry.paths[end].kind == PartKind::kHole) end++;
      add_polygon(geometry, first, end);
      continue;
    }
    for (size_t i = std::min(path.begin + 1, path.end - 1); i < path.end; i++) {
      poll_interrupt_at(i);
      add_stroke({geometry.points[i > path.begin ? i - 1 : i], geometry.points[i]});
    }
  }

  for (size_t begin = 0; begin < pieces_.size(); begin += kRunLength) {
    Run run{{}, begin, std::min(begin + kRunLength, pieces_.size())};
    for (size_t i = run.begin; i < run.end; i++) {
      const MapBox box = pieces_[i].bounds();
      run.bounds.add(box);
      length_ += static_cast<double>(box.width() + box.height());
    }
    bounds_.add(run.bounds);
    runs_.push_back(run);
  }
}

void ShapeIndex::add_stroke(Segment segment) {
  // The same owners, without the special case.
  if (repeats_ && segment.a.x == kWorld && segment.b.x == kWorld) segment = segment.shifted(-1);
  const MapBox box = segment.bounds();
  if (matrix_box_ || (box.max_y >= 0 && box.min_y < kWorld))
    pieces_.push_back({segment, Piece::kStroke});
  add_shadow(segment, false);
}

void ShapeIndex::add_shadow(Segment segment, bool of_edge) {
  const MapBox box = segment.bounds();
  if (matrix_box_ || (box.min_y >= 0 && box.max_y < kWorld)) return;
  // A pole is one point. What a polygon has there, its other edges cast.
  if (of_edge && (box.max_y == kNorthPole || box.min_y == kSouthPole)) return;

  const auto cast = [&](int64_t row, int64_t rim, auto beyond) {
    if (!beyond(segment.a.y) && !beyond(segment.b.y)) return;
    const auto end = [&](MapPoint p) {
      return MapPoint{beyond(p.y) ? p.x : segment.x_at(rim), row};
    };
    MapBox span = MapBox::around(end(segment.a), end(segment.b));
    if (of_edge) {
      if (span.min_x % kCell == 0) span.min_x++;
      if (span.max_x % kCell == 0) span.max_x--;
    }
    if (!span.empty()) pieces_.push_back({{span.low(), span.high()}, Piece::kStroke});
  };
  cast(0, 0, [](int64_t y) { return y < 0; });
  cast(kWorld - 1, kWorld, [of_edge](int64_t y) { return of_edge ? y > kWorld : y >= kWorld; });
}

void ShapeIndex::add_polygon(const MapGeometry& geometry, size_t first, size_t end) {
  const size_t before = pieces_.size();
  const auto polygon = static_cast<uint32_t>(holds_north_.size());
  bool north = false;
  for (size_t ring = first; ring < end; ring++) north = north != geometry.holds_north[ring];
  holds_north_.push_back(north);

  // The ends of edges that run along tile edges, as (line, position along it).
  std::vector<MapPoint> columns;
  std::vector<MapPoint> rows;
  for_each_edge(geometry, first, end, [&](Segment edge) {
    if (edge.a == edge.b) return;
    if (edge.dx() == 0 && edge.a.x % kCell == 0) {
      columns.insert(columns.end(), {edge.a, edge.b});
    } else if (edge.dy() == 0 && edge.a.y % kCell == 0) {
      rows.insert(rows.end(), {{edge.a.y, edge.a.x}, {edge.b.y, edge.b.x}});
    } else {
      pieces_.push_back({edge, polygon});
    }
  });
  add_uncancelled(columns, true);
  add_uncancelled(rows, false);

  const size_t after = pieces_.size();
  for (size_t i = before; i < after; i++) add_shadow(pieces_[i], true);
  const auto at_pole = [](const Piece& edge) {
    return edge.dy() == 0 && (edge.a.y == kNorthPole || edge.a.y == kSouthPole);
  };
  if (std::all_of(pieces_.data() + before, pieces_.data() + after, at_pole)) {
    pieces_.resize(before);
    holds_north_.pop_back();
    for_each_edge(geometry, first, end, [&](Segment edge) { add_stroke(edge); });
  }
}

// By the even-odd rule, a line's edges leave what lies between alternate ends.
void ShapeIndex::add_uncancelled(std::vector<MapPoint>& ends, bool vertical) {
  std::sort(ends.begin(), ends.end(), interruptible(std::less<>()));
  const auto polygon = static_cast<uint32_t>(holds_north_.size() - 1);
  for (size_t i = 0; i < ends.size(); i += 2) {
    const MapPoint a = ends[i];
    const MapPoint b = ends[i + 1];
    if (a != b)
      pieces_.push_back({vertical ? Segment{a, b} : Segment{{a.y, a.x}, {b.y, b.x}}, polygon});
  }
}

double ShapeIndex::most_tiles(int zoom) const {
  if (bounds_.empty()) return 0;
  const auto tiles = [zoom](int64_t length) {
    return static_cast<double>(std::min(length / tile_side(zoom) + 4, tiles_across(zoom)));
  };
  if (!holds_north_.empty()) {
    const bool polar = (wraps_ && bounds_.width() >= kWorld) ||
                       std::count(holds_north_.begin(), holds_north_.end(), true) > 0;
    return polar ? tiles(kWorld) * tiles(kWorld) : tiles(bounds_.width()) * tiles(bounds_.height());
  }
  return 4 * (outline_tiles(zoom) + 8 * static_cast<double>(pieces_.size()));
}

}  // namespace maptile
