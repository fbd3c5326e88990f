// Paths are first laid on a chart whose x is the longitude. There they are cut to the window's
// footprint, and at the meridian where the grid's projection opens the Earth. That keeps most of
// them from where it tears or folds; PlanePath deals with the rest.
#include "core/geometry/grid_trace.h"

#include "core/base/interrupt.h"
#include "core/geometry/clip.h"
#include "core/geometry/cylinder.h"
#include "core/geometry/plane_path.h"

namespace maptile {
namespace {

constexpr double kAny = std::numeric_limits<double>::max();

constexpr double kCoverToleranceMetres = 0.25;

struct ChartGeometry : Paths<double> {
  Chart chart = Chart::kDegrees;
  std::vector<bool> holds_both_poles;  // for each path
};

ChartGeometry chart_degrees(const Geometry& geometry, const Crs& source) {
  ChartGeometry out;
  for (const Part& part : geometry.parts) {
    for (size_t i = 0; part.kind != PartKind::kPoint && i < part.size; i++) {
      poll_interrupt_at(out.points.size());
      out.points.push_back(source.to_degrees(part[i]));
    }
    out.end_path(part.kind);
  }
  out.holds_both_poles.resize(out.paths.size());
  return out;
}

// Tracing on Web Mercator already follows segments, and knows which rings hold a pole.
ChartGeometry chart_traced(const MapGeometry& traced) {
  ChartGeometry out;
  out.chart = traced.wraps ? Chart::kMercatorSteps : Chart::kMercator;
  for (size_t i = 0; i < traced.paths.size(); i++) {
    const MapGeometry::Path& path = traced.paths[i];
    if (path.kind == PartKind::kPoint) continue;
    for (size_t at = path.begin; at < path.end; at++) {
      const MapPoint p = traced.points[at];
      out.points.push_back({longitude_at(static_cast<double>(p.x)), static_cast<double>(p.y)});
    }
    const bool goes_round = traced.goes_round(path);
    if (goes_round)
      close_at_pole(out.points, out.open_begin(), static_cast<double>(traced.held_pole(i)));
    out.end_path(path.kind);
    out.holds_both_poles.push_back(!goes_round && traced.holds_north[i]);
  }
  return out;
}

// The boxes of degrees to keep: the footprint, in two if the cut runs through it. One that goes
// right round an uncut Earth has no sides.
std::vector<Bounds> boxes_to_keep(Bounds footprint, const GridPlane& plane) {
  if (footprint.empty()) return {};
  footprint = {footprint.min_x - footprint.width() / 16, footprint.min_y - footprint.height() / 16,
               footprint.max_x + footprint.width() / 16, footprint.max_y + footprint.height() / 16};
  const auto uncut = plane.uncut().value_or(GridPlane::Longitudes{-kAny, kAny});
  if (footprint.width() >= 360) return {{uncut.west, footprint.min_y, uncut.east, footprint.max_y}};
  if (!plane.uncut()) return {footprint};
  std::vector<Bounds> boxes;
  for (int turns = -2; turns <= 2; turns++) {
    Bounds box = footprint.shifted(360 * turns);
    box.min_x = std::max(box.min_x, uncut.west);
    box.max_x = std::min(box.max_x, uncut.east);
    if (box.width() > 0) boxes.push_back(box);
  }
  return boxes;
}

class Cutter {
 public:
  Cutter(const ChartGeometry& geometry, std::vector<Bounds> boxes, PlanePath& out)
      : geometry_(geometry), boxes_(std::move(boxes)), out_(out) {
    for (Bounds& box : boxes_)
      box =
          Bounds::around(on_chart(geometry.chart, box.low()), on_chart(geometry.chart, box.high()));
  }

  void run() {
    const auto& paths = geometry_.paths;
    for (size_t first = 0, end = 0; first < paths.size(); first = end) {
      Bounds own = geometry_.bounds(paths[end++]);
      for (; end < paths.size() && paths[end].kind == PartKind::kHole; end++)
        own.add(geometry_.bounds(paths[end]));
      out_.begin_polygon();
      for (const Bounds& box : boxes_) cut_member(first, end, own, box);
    }
  }

 private:
  void cut_member(size_t first, size_t end, const Bounds& own, const Bounds& box) {
    const bool has_sides = box.max_x < kAny;
    for (size_t i = first; i < end; i++) {
      if (geometry_.holds_both_poles[i])
        add_box(has_sides ? box : Bounds{-180, box.min_y, 180, box.max_y});
    }
    const int least = has_sides ? static_cast<int>(std::ceil((box.min_x - own.max_x) / 360)) : 0;
    const int most = has_sides ? static_cast<int>(std::floor((box.max_x - own.min_x) / 360)) : 0;
    for (int turns = least; turns <= most; turns++) {
      // What only touches the cut from beyond belongs to its other lip.
      const Bounds copy = own.shifted(360 * turns);
      const bool only_touches = copy.max_x <= box.min_x || copy.min_x >= box.max_x;
      if (!copy.overlaps(box) || (only_touches && (turns != 0 || own.width() > 0))) continue;
      // Longitudes that are read as written may overlap, and then the copies are united.
      if (geometry_.chart != Chart::kMercatorSteps) out_.begin_polygon();
      for (size_t i = first; i < end; i++) cut_path(geometry_.paths[i], 360 * turns, box);
    }
  }

  void add_box(const Bounds& box) {
    const auto corners = corners_of(box);
    out_.add_ring({corners.begin(), corners.end()});
  }

  void cut_path(const ChartGeometry::Path& path, double east, const Bounds& box) {
    poll_interrupt();
    path_.assign(geometry_.points.data() + path.begin, geometry_.points.data() + path.end);
    for (Vertex& v : path_) v.x += east;
    if (is_ring(path.kind)) {
      clip_ring(path_, box, scratch_);
      if (!path_.empty()) out_.add_ring(path_);
      return;
    }
    if (path_.size() == 1) path_.push_back(path_[0]);
    lines_.clear();
    clip_line(path_, box, lines_);
    for (const auto& line : lines_.paths) out_.add_line(&lines_.points[line.begin], line.size());
  }

  const ChartGeometry& geometry_;
  std::vector<Bounds> boxes_;
  PlanePath& out_;
  std::vector<Vertex> path_;
  std::vector<Vertex> scratch_;
  Paths<double> lines_;
};

MapBox overlap(const MapBox& a, const MapBox& b) {
  return {std::max(a.min_x, b.min_x), std::max(a.min_y, b.min_y), std::min(a.max_x, b.max_x),
          std::min(a.max_y, b.max_y)};
}

}  // namespace

void trace_into_plane(const Geometry& geometry, const Crs& crs, const std::optional<MapBox>& focus,
                      MapGeometry& out) {
  bool has_paths = false;
  for (const Part& part : geometry.parts) {
    has_paths = has_paths || part.kind != PartKind::kPoint;
    if (part.kind != PartKind::kPoint) continue;
    poll_interrupt_at(out.points.size());
    const MapPoint p = crs.locate(part[0]);
    if (p == TileMatrix::kNowhere) continue;
    out.points.push_back(p);
    out.end_path(PartKind::kPoint);
    out.holds_north.push_back(false);
  }
  const TileMatrix& matrix = *crs.matrix;
  const MapBox looked_at = overlap(matrix.surroundings(), focus.value_or(matrix.surroundings()));
  if (!has_paths || looked_at.width() <= 0 || looked_at.height() <= 0) return;

  const Bounds window = matrix.unproject(looked_at);
  const Bounds footprint = crs.plane->footprint(window);
  if (footprint.empty()) return;
  const Crs source = crs.on_web_mercator();
  const ChartGeometry charted =
      source.straight() && source.srid != kMercatorSrid
          ? chart_degrees(geometry, source)
          : chart_traced(trace(geometry, source,
                               MapBox::around(project_degrees(footprint.low()),
                                              project_degrees(footprint.high()))));

  const MatrixLayout& layout = matrix.layout();
  double tolerance =
      layout.cell_size * std::min(layout.pixels.x, layout.pixels.y) * kChordTolerance;
  if (!focus)
    tolerance =
        std::min(tolerance, kCoverToleranceMetres / crs.plane->projection().metres_per_unit());
  PlanePath projected(crs, charted.chart, window, tolerance, out);
  Cutter(charted, boxes_to_keep(footprint, *crs.plane), projected).run();
}

}  // namespace maptile
