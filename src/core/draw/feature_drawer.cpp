#include "core/draw/feature_drawer.h"

#include <array>
#include <functional>

#include "core/base/interrupt.h"
#include "core/draw/repair.h"
#include "core/map/extent.h"

namespace maptile {
namespace {

// However wide the buffer, the world repeats this often on each side at the most.
constexpr double kWidestMarginInWorlds = 1;

// Projecting this many is quicker than finding out which to drop.
constexpr size_t kFewVertices = 16;

}  // namespace

void FeatureDrawer::set_frame(const TileFrame& frame) {
  if (!(frame_ == frame)) {
    frame_ = frame;
    snapper_.reset(frame);
    const double widest = kWidestMarginInWorlds * static_cast<double>(tiles_across(frame.tile.z));
    window_ =
        map_box(frame.tile).grown(margin_units(std::min(frame.margin(), widest), frame.tile.z));
    window_srid_.reset();
  }
}

namespace {

Geometry parts_of(const Feature& feature, int dimension) {
  Geometry some;
  for (const Part& part : feature.geometry.parts) {
    if (dimension_of(part.kind) == dimension) some.parts.push_back(part);
  }
  return some;
}

}  // namespace

void FeatureDrawer::draw_speck(Drawing& out, GridPoint at, int dimension) const {
  const int32_t x = std::min(at.x, frame_->extent + frame_->buffer - 1);
  const int32_t y = std::min(at.y, frame_->extent + frame_->buffer - 1);
  out.clear();
  out.points = {{x, y}, {x + 1, y}};
  if (dimension == 2) out.points.insert(out.points.end(), {{x + 1, y + 1}, {x, y + 1}});
  out.end_path(static_cast<PartKind>(dimension));
}

const Drawing& FeatureDrawer::draw(const Feature& feature, const TileFrame& frame, int dimension,
                                   double /*tolerance*/) {
  const Geometry some = parts_of(feature, dimension);
  draw(some, feature.crs, frame);
  if (drawing_.paths.empty() && dimension > 0 && !some.parts.empty()) {
    draw_point(feature.crs.locate(some.parts[0][0]), feature.crs, frame);
    if (!drawing_.paths.empty()) draw_speck(drawing_, drawing_.points[0], dimension);
  }
  return drawing_;
}

const Drawing& FeatureDrawer::draw_point(MapPoint point, const Crs& /*crs*/,
                                         const TileFrame& frame) {
  set_frame(frame);
  drawing_.clear();
  dimension_ = 0;
  draw_copies(MapBox::around(point, point), false, [&](int64_t east) {
    path_.assign(1, snapper_.snap({point.x + east, point.y}));
    snapper_.draw(path_, PartKind::kPoint, drawing_);
  });
  return drawing_;
}

FeatureSize FeatureDrawer::measure(const Feature& feature, int dimension) {
  const MapGeometry traced = trace(parts_of(feature, dimension), feature.crs);
  FeatureSize out{traced.bounds(), traced.points[traced.points.size() / 2], 0, !traced.wraps};
  if (dimension == 2) out.anchor = out.box.centre();
  for (const auto& path : traced.paths) {
    double sum = 0;
    for (size_t i = path.begin + 1; i < path.end; i++) {
      const MapPoint a = traced.points[i - 1];
      const MapPoint b = traced.points[i];
      const auto dx = static_cast<double>(b.x - a.x);
      sum += dimension == 1 ? std::hypot(dx, static_cast<double>(b.y - a.y))
                            : dx * static_cast<double>(a.y + b.y - 2 * out.anchor.y) / 2;
    }
    out.size += path.kind == PartKind::kHole ? -std::abs(sum) : std::abs(sum);
  }
  return out;
}

MapPoint FeatureDrawer::label_point(const Feature& feature) {
  return measure(feature, feature.top_dimension()).anchor;
}

void FeatureDrawer::coarsen(Drawing& drawing, int32_t step, const TileFrame& frame) {
  if (drawing.paths.empty()) return;
  set_frame(frame);
  const GridPoint first = drawing.points[0];
  dimension_ = dimension_of(drawing.paths[0].kind);
  const auto coarse = [&](int32_t v) {
    const bool on_rim = v == -frame.buffer || v == frame.extent + frame.buffer;
    return static_cast<double>(
        on_rim ? v
               : std::clamp((v + step / 2) & -step, -frame.buffer, frame.extent + frame.buffer));
  };
  const Drawing fine = drawing;
  drawing_.clear();
  snapper_.begin_feature(map_box(frame.tile));
  for (const auto& path : fine.paths) {
    path_.clear();
    for (size_t i = path.begin; i < path.end; i++)
      path_.push_back({coarse(fine.points[i].x), coarse(fine.points[i].y)});
    snapper_.draw(path_, path.kind, drawing_);
  }
  if (dimension_ == 2) assembler_.assemble(drawing_);
  if (dimension_ == 0) drop_repeated_points();
  drawing = drawing_;
  if (drawing.paths.empty()) draw_speck(drawing, first, dimension_);
}

const Drawing& FeatureDrawer::draw(const Geometry& geometry, const Crs& crs,
                                   const TileFrame& frame) {
  set_frame(frame);
  drawing_.clear();
  if (geometry.parts.empty()) return drawing_;
  dimension_ = 0;
  for (const Part& part : geometry.parts)
    dimension_ = std::max(dimension_, dimension_of(part.kind));

  if (crs.projection == nullptr && !crs.geodetic) {
    draw_native(geometry, crs);
  } else if (const std::optional<MapGeometry> nearby = trace_nearby(geometry, crs)) {
    draw_traced(*nearby);
  } else {
    draw_traced(trace(geometry, crs, window_));
  }
  if (dimension_ == 0 && drawing_.points.size() > 1) drop_repeated_points();
  return drawing_;
}

std::optional<Vertex> FeatureDrawer::draw_point(Vertex vertex, int32_t srid,
                                                const TileFrame& frame) const {
  if (!(frame_ == frame) || window_.width() >= kWorld) return std::nullopt;
  const Crs crs{srid, false, nullptr};
  if (!Crs::is_native(srid) || !crs.reach().holds(vertex)) return std::nullopt;
  const MapPoint p = crs.project(vertex);
  const Vertex snapped = snapper_.snap(p);
  return window_.holds(p) && snapper_.holds(snapped) ? std::optional(snapped) : std::nullopt;
}

void FeatureDrawer::aim_at(const Crs& crs) {
  if (window_srid_ == crs.srid) return;
  if (crs.projection == nullptr) {
    native_window_ = native_bounds(frame_->tile, frame_->margin(), crs);
  } else {
    foreign_window_ = search_area(frame_->tile, frame_->margin(), crs);
  }
  window_srid_ = crs.srid;
}

void FeatureDrawer::scan(const Geometry& geometry, const Crs& crs) {
  const Bounds reach = crs.projection == nullptr ? crs.reach() : SearchArea::everywhere().boxes[0];
  const Part* const bad = runs_.scan(geometry, reach);
  for (size_t i = 0; bad != nullptr && i < bad->size; i++) {
    if (!reach.holds((*bad)[i])) crs.throw_no_place((*bad)[i]);
  }
}

// Calls draw_copy with each distance east by which a copy of the feature reaches the window.
template <typename DrawCopy>
void FeatureDrawer::draw_copies(const MapBox& bounds, bool may_overlap, DrawCopy draw_copy) {
  if (bounds.empty() || (dimension_ > 0 && is_too_small(bounds))) return;
  // The even-odd rule would leave a hole where a polygon wider than the world meets itself.
  const bool unite = may_overlap && dimension_ == 2 &&
                     static_cast<double>(bounds.width() - kWorld) * snapper_.scale() > 0.01;
  Drawing united;
  const int64_t last = floor_div(window_.max_x - bounds.min_x, kWorld);
  for (int64_t worlds = ceil_div(window_.min_x - bounds.max_x, kWorld); worlds <= last; worlds++) {
    snapper_.begin_feature(bounds.shifted(worlds * kWorld));
    draw_copy(worlds * kWorld);
    if (!unite) continue;
    assembler_.assemble(drawing_);
    if (united.paths.empty()) {
      std::swap(united, drawing_);
    } else if (!drawing_.paths.empty()) {
      RingIndex scratch;
      united = repair_in_parts(repairer_.unite(united, drawing_), repairer_, scratch);
    }
    drawing_.clear();
  }
  if (unite) {
    drawing_ = std::move(united);
  } else if (dimension_ == 2) {
    assembler_.assemble(drawing_);
  }
}

// ST_AsMVTGeom draws nothing whose box, in metres as floats, is under half a unit each way.
bool FeatureDrawer::is_too_small(const MapBox& bounds) const {
  const double half_unit = 0.5 / snapper_.scale();
  if (static_cast<double>(std::max(bounds.width(), bounds.height())) >= half_unit) {
    return false;
  }
  const auto is_short = [&](int64_t from, int64_t to) {
    const double low = gserialized::round_down(easting_at(static_cast<double>(from)));
    const double high = gserialized::round_up(easting_at(static_cast<double>(to)));
    return high - low < half_unit * (kHalfWorldMetres / 0x1p52);
  };
  return is_short(bounds.min_x, bounds.max_x) && is_short(bounds.min_y, bounds.max_y);
}

void FeatureDrawer::draw_small(const Part& part, const Crs& crs) {
  std::array<MapPoint, kFewVertices> points;  // NOLINT(*-member-init): filled as far as it is read
  MapBox bounds;
  for (size_t i = 0; i < part.size; i++) bounds.add(points[i] = crs.locate(part[i]));
  draw_copies(bounds, true, [&](int64_t east) {
    path_.resize(part.size);
    for (size_t i = 0; i < part.size; i++)
      path_[i] = snapper_.snap({points[i].x + east, points[i].y});
    snapper_.draw(path_, part.kind, drawing_);
  });
}

void FeatureDrawer::draw_native(const Geometry& geometry, const Crs& crs) {
  if (geometry.parts.size() == 1 && geometry.parts[0].size <= kFewVertices) {
    return draw_small(geometry.parts[0], crs);
  }
  aim_at(crs);
  scan(geometry, crs);
  const Bounds& own = runs_.bounds();
  const double period = crs.srid == kMercatorSrid ? 2 * kHalfWorldMetres : 360;
  draw_copies(
      MapBox::around(crs.project(own.low()), crs.project(own.high())), true, [&](int64_t east) {
        const Bounds window = native_window_.shifted(static_cast<double>(east) / 0x1p53 * -period);
        for (size_t i = 0; i < geometry.parts.size(); i++) {
          poll_interrupt_at(i);
          const Part& part = geometry.parts[i];
          if (dimension_of(part.kind) != dimension_) continue;
          runs_.cull(part, i, window, path_);
          for (Vertex& v : path_) {
            const MapPoint p = crs.project(v);
            v = snapper_.snap({p.x + east, p.y});
          }
          snapper_.draw(path_, part.kind, drawing_);
        }
      });
}

// Traces only what lies in the search area, where that is one box.
std::optional<MapGeometry> FeatureDrawer::trace_nearby(const Geometry& geometry, const Crs& crs) {
  // Points and short parts are as quick to trace as to cull.
  const auto is_long = [&](const Part& part) {
    return part.size > (crs.straight() ? kFewVertices : 1);
  };
  if (crs.geodetic || std::none_of(geometry.parts.begin(), geometry.parts.end(), is_long))
    return std::nullopt;
  aim_at(crs);
  const SearchArea& area = foreign_window_;
  if (area.widened) return std::nullopt;
  scan(geometry, crs);
  const auto overlaps = [&](const Bounds& box) { return box.overlaps(runs_.bounds()); };
  const Bounds* const box = std::find_if(area.begin(), area.end(), overlaps);
  if (box == area.end()) {
    crs.locate(geometry.parts[0][0]);  // tells a feature with no place from one that is elsewhere
    return MapGeometry{};
  }
  if (box->holds(runs_.bounds()) || std::any_of(box + 1, area.end(), overlaps)) return std::nullopt;

  Paths<double> nearby;
  std::vector<Vertex> scratch;
  for (size_t i = 0; i < geometry.parts.size(); i++) {
    poll_interrupt_at(i);
    const Part& part = geometry.parts[i];
    runs_.cull(part, i, *box, path_);
    // Following a projected segment costs by its length, so cut those short as well.
    if (!crs.straight() && part.kind == PartKind::kLine) {
      clip_line(path_, *box, nearby);
      continue;
    }
    if (!crs.straight() && is_ring(part.kind)) clip_ring(path_, *box, scratch);
    nearby.points.insert(nearby.points.end(), path_.begin(), path_.end());
    nearby.end_path(part.kind);
  }
  try {
    return trace(view_of(nearby), crs);
  } catch (const NoPlace&) {
    return std::nullopt;  // perhaps only a corner of the box has none
  }
}

void FeatureDrawer::draw_traced(const MapGeometry& geometry) {
  if (dimension_ == 2 &&
      std::count(geometry.holds_north.begin(), geometry.holds_north.end(), true) % 2 != 0) {
    snapper_.fill(drawing_);
  }
  std::vector<MapBox> boxes;
  for (const MapGeometry::Path& path : geometry.paths) boxes.push_back(geometry.bounds(path));

  draw_copies(geometry.bounds(), !geometry.wraps, [&](int64_t east) {
    for (size_t i = 0; i < geometry.paths.size(); i++) {
      poll_interrupt_at(i);
      const MapGeometry::Path& path = geometry.paths[i];
      const MapBox box = boxes[i].shifted(east);
      if (dimension_of(path.kind) != dimension_ || box.max_x < window_.min_x ||
          box.min_x > window_.max_x)
        continue;
      path_.clear();
      const auto add = [&](int64_t x, int64_t y) { path_.push_back(snapper_.snap({x + east, y})); };
      for (size_t at = path.begin; at < path.end; at++)
        add(geometry.points[at].x, geometry.points[at].y);
      if (is_ring(path.kind) && geometry.turns(path) != 0) {
        // Closed through the south pole. If it holds the north one, the fill above inverts it.
        add(geometry.points[path.end - 1].x, kSouthPole);
        add(geometry.points[path.begin].x, kSouthPole);
      }
      snapper_.draw(path_, path.kind, drawing_);
    }
  });
}

void FeatureDrawer::drop_repeated_points() {
  std::vector<GridPoint>& points = drawing_.points;
  std::vector<std::pair<GridPoint, size_t>> sorted;
  for (size_t i = 0; i < points.size(); i++) sorted.emplace_back(points[i], i);
  std::sort(sorted.begin(), sorted.end(), interruptible(std::less<>()));
  std::vector<bool> repeated(points.size());
  for (size_t i = 1; i < sorted.size(); i++)
    repeated[sorted[i].second] = sorted[i].first == sorted[i - 1].first;

  size_t kept = 0;
  for (size_t i = 0; i < points.size(); i++) {
    if (!repeated[i]) points[kept++] = points[i];
  }
  points.resize(kept);
  drawing_.paths.resize(kept);
}

}  // namespace maptile
