#include "core/draw/projector.h"

#include <array>

#include "core/base/interrupt.h"
#include "core/draw/grid_projection.h"
#include "core/geometry/clip.h"
#include "core/geometry/cylinder.h"
#include "core/map/extent.h"

namespace maptile {
namespace {

// However wide the buffer, the world repeats this often on each side at the most.
constexpr double kWidestMarginInWorlds = 1;

// Projecting this many is quicker than finding out which to drop.
constexpr size_t kFewVertices = 32;

}  // namespace

void Projector::reset(const TileFrame& frame) {
  frame_ = frame;
  transform_ = GridTransform::of(frame);
  const double widest = kWidestMarginInWorlds * static_cast<double>(tiles_across(frame.tile.z));
  window_ = map_box(frame.tile)
                .grown(margin_units(std::min(frame.snapping_margin(), widest), frame.tile.z));
  window_key_.reset();
}

void Projector::project(const Feature& feature, int dimension, bool skips_tiny, PathSink& sink) {
  dimension_ = dimension;
  skips_tiny_ = skips_tiny && dimension > 0;
  crs_ = &feature.crs;
  sink_ = &sink;
  const Crs& crs = feature.crs;
  const std::vector<Part>& parts = feature.geometry.parts;
  if (!crs.direct()) {
    const std::optional<MapGeometry> nearby = trace_nearby(feature);
    nearby ? send_traced(*nearby) : send_traced(trace(feature.geometry, crs, window_));
  } else if (parts.size() == 1 && parts[0].size <= kFewVertices) {
    send_small(parts[0], crs);
  } else {
    send_direct(feature);
  }
}

void Projector::find_window(const Crs& crs) {
  const std::tuple key{crs.srid, crs.matrix != nullptr ? crs.matrix->serial() : 0, crs.direct()};
  if (window_key_ == key) return;
  if (crs.direct()) {
    direct_window_ = native_bounds(frame_->tile, frame_->snapping_margin(), crs);
  } else {
    foreign_window_ = search_area(frame_->tile, frame_->snapping_margin(), crs);
  }
  window_key_ = key;
}

const RunIndex& Projector::runs_of(const Feature& feature) {
  if (feature.index == nullptr) runs_.build(feature.geometry);
  const RunIndex& runs = feature.index != nullptr ? feature.index->runs : runs_;
  if (!runs.lies_within(feature.reach())) feature.throw_out_of_reach();
  return runs;
}

// ST_AsMVTGeom draws nothing whose box, in metres as floats, is under half a unit each way.
bool Projector::is_skipped(const MapBox& box) const {
  if (!skips_tiny_ ||
      static_cast<double>(std::max(box.width(), box.height())) * transform_.scale >= 0.5)
    return false;
  const auto is_short = [&](int64_t from, int64_t to) {
    const double low = gserialized::round_down(easting_at(static_cast<double>(from)));
    const double high = gserialized::round_up(easting_at(static_cast<double>(to)));
    return high - low < 0.5 / transform_.scale * (kHalfWorldMetres / 0x1p52);
  };
  return is_short(box.min_x, box.max_x) && is_short(box.min_y, box.max_y);
}

template <typename Visit>
void Projector::send_copies(const MapBox& box, Visit visit) {
  for_each_copy(box, *crs_, [&](const GridTransform& transform, int64_t worlds) {
    sink_->begin_copy(Bounds::around(transform(box.low()), transform(box.high())));
    visit(transform, worlds);
  });
}

void Projector::send_small(const Part& part, const Crs& crs) {
  std::array<MapPoint, kFewVertices> points;  // NOLINT(*-member-init): filled as far as it is read
  MapBox box;
  for (size_t i = 0; i < part.size; i++) box.add(points[i] = crs.locate(part[i]));
  if (is_skipped(box)) return;
  send_copies(box, [&](const GridTransform& transform, int64_t /*worlds*/) {
    path_.resize(part.size);
    std::transform(points.begin(), points.begin() + part.size, path_.begin(), transform);
    sink_->begin_polygon();
    sink_->add(path_, part.kind);
  });
}

void Projector::send_direct(const Feature& feature) {
  const Crs& crs = feature.crs;
  find_window(crs);
  const RunIndex& runs = runs_of(feature);
  const Bounds& own = runs.bounds(dimension_);
  const MapBox box = MapBox::around(crs.project(own.low()), crs.project(own.high()));
  if (is_skipped(box)) return;

  const std::vector<Part>& parts = feature.geometry.parts;
  send_copies(box, [&](const GridTransform& transform, int64_t worlds) {
    const Bounds window = direct_window_.shifted(static_cast<double>(worlds) * -crs.period());
    for (size_t i = 0; i < parts.size(); i++) {
      const Part& part = parts[i];
      if (part.kind == PartKind::kShell) sink_->begin_polygon();
      if (!window.overlaps(runs.part_bounds(i)) || dimension_of(part.kind) != dimension_) continue;
      poll_interrupt();
      runs.cull(part, i, window, path_);
      project_to_grid(path_, crs, transform);
      sink_->add(path_, part.kind);
    }
  });
}

// Traces only what lies in the search area, where that is one box.
std::optional<MapGeometry> Projector::trace_nearby(const Feature& feature) {
  const Crs& crs = feature.crs;
  const std::vector<Part>& parts = feature.geometry.parts;
  // Points and short parts are as quick to trace as to cull.
  const auto is_long = [&](const Part& part) {
    return part.size > (crs.straight() ? kFewVertices : 1);
  };
  if (crs.geodetic || std::none_of(parts.begin(), parts.end(), is_long)) return std::nullopt;
  find_window(crs);
  const SearchArea& area = foreign_window_;
  if (area.widened) return std::nullopt;
  const RunIndex& runs = runs_of(feature);
  const Bounds& own = runs.bounds(dimension_);
  const auto overlaps = [&](const Bounds& box) { return box.overlaps(own); };
  const Bounds* const box = std::find_if(area.begin(), area.end(), overlaps);
  if (box == area.end()) return MapGeometry{};
  if (box->holds(own) || std::any_of(box + 1, area.end(), overlaps)) return std::nullopt;

  Paths<double> nearby;
  std::vector<Vertex> scratch;
  size_t polygon = 0;  // where it begins in `nearby`
  for (size_t i = 0; i < parts.size(); i++) {
    const Part& part = parts[i];
    if (part.kind == PartKind::kShell) polygon = nearby.paths.size();
    if (!box->overlaps(runs.part_bounds(i)) || dimension_of(part.kind) != dimension_) continue;
    poll_interrupt();
    runs.cull(part, i, *box, path_);
    // Following a projected segment costs by its length, so cut those short as well.
    if (!crs.straight() && part.kind == PartKind::kLine) {
      clip_line(path_, *box, nearby);
      continue;
    }
    if (!crs.straight() && is_ring(part.kind)) clip_ring(path_, *box, scratch);
    nearby.points.insert(nearby.points.end(), path_.begin(), path_.end());
    nearby.end_path(is_ring(part.kind) && nearby.paths.size() == polygon ? PartKind::kShell
                                                                         : part.kind);
  }
  try {
    return trace(view_of(nearby), crs, window_);
  } catch (const NoPlace&) {
    return std::nullopt;  // perhaps only a corner of the box has none
  }
}

void Projector::send_traced(const MapGeometry& geometry) {
  const auto& paths = geometry.paths;
  const auto holds_north = [&](size_t first, size_t end) {
    const auto flags = geometry.holds_north.begin();
    return std::count(flags + static_cast<ptrdiff_t>(first), flags + static_cast<ptrdiff_t>(end),
                      true);
  };
  MapBox whole;
  boxes_.clear();
  for (const MapGeometry::Path& path : paths) {
    boxes_.push_back(geometry.bounds(path));
    if (dimension_of(path.kind) == dimension_) whole.add(boxes_.back());
  }
  const bool has_no_bounds = holds_north(0, paths.size()) > 0;
  if (whole.empty() || (is_skipped(whole) && !has_no_bounds)) return;

  if (dimension_ < 2 || !(geometry.wraps || has_no_bounds)) {
    return send_copies(whole, [&](const GridTransform& transform, int64_t /*worlds*/) {
      for (size_t i = 0; i < paths.size(); i++) {
        if (paths[i].kind == PartKind::kShell) sink_->begin_polygon();
        if (dimension_of(paths[i].kind) == dimension_) send_traced_path(geometry, i, transform);
      }
    });
  }

  // On a cylinder, all the copies of a polygon's rings are one polygon. The tile's own ring turns
  // one inside out.
  for (size_t first = 0, end = 0; first < paths.size(); first = end) {
    end = polygon_end(paths, first);
    if (!is_ring(paths[first].kind)) continue;
    sink_->begin_polygon();
    if (holds_north(first, end) % 2 != 0) {
      const Bounds all = bounds_of(frame_->buffered());
      path_ = {all.low(), {all.max_x, all.min_y}, all.high(), {all.min_x, all.max_y}};
      sink_->begin_copy(all);
      sink_->add(path_, PartKind::kShell);
    }
    for (size_t i = first; i < end; i++) {
      send_copies(boxes_[i], [&](const GridTransform& transform, int64_t /*worlds*/) {
        send_traced_path(geometry, i, transform);
      });
    }
  }
}

void Projector::send_traced_path(const MapGeometry& geometry, size_t index,
                                 const GridTransform& transform) {
  poll_interrupt_at(index);
  const MapBox box = boxes_[index].shifted(transform_.origin.x - transform.origin.x);
  if (box.max_x < window_.min_x || box.min_x > window_.max_x) return;
  const MapGeometry::Path& path = geometry.paths[index];
  const MapPoint* const points = geometry.points.data();
  path_.resize(path.size());
  std::transform(points + path.begin, points + path.end, path_.begin(), transform);
  if (geometry.goes_round(path)) {
    // Closed through the south pole. If it holds the north one, the tile's own ring inverts it.
    close_at_pole(path_, 0, transform({0, kSouthPole}).y);
    return sink_->add_closed_at_pole(path_, path.kind);
  }
  sink_->add(path_, path.kind);
}

}  // namespace maptile
