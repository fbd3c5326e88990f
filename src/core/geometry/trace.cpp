#include "core/geometry/trace.h"

#include "core/base/interrupt.h"
#include "core/geometry/cylinder.h"
#include "core/geometry/grid_trace.h"
#include "core/map/sphere.h"

namespace maptile {
namespace {

constexpr double kStepAngle = kStepMetres / 6400000;  // the ellipsoid's flattest part
constexpr double kPoleLatitude = 90 - 1e-11;
constexpr double kStepsRoundEquator = 40000;

// Follows segments that are straight in another projection, or great circles.
class Densifier {
 public:
  Densifier(const Crs& crs, const std::optional<MapBox>& focus, MapGeometry& out)
      : crs_(crs), out_(out) {
    if (!focus) return;
    const auto direction = [](MapPoint p) {
      return Direction::of(
          {longitude_at(static_cast<double>(p.x)), latitude_at(static_cast<double>(p.y))});
    };
    focus_ = direction(focus->centre());
    // No part of the map is smaller than on the ground.
    focus_radius_ = static_cast<double>(focus->width() + focus->height()) * (kPi / 0x1p53);
  }

  // Refuses a geometry that is too long before the work is done. Most pass by a rough measure.
  void check_length(const Geometry& geometry) const {
    const auto is_short_by = [&](auto count_steps) {
      double steps = 0;
      for (const Part& part : geometry.parts) {
        for (size_t i = 1; i < part.size; i++) {
          poll_interrupt_at(i);
          steps += count_steps(part[i - 1], part[i]);
        }
      }
      return !(steps > kMaxTracedSteps);
    };
    const auto rough = [&](Vertex a, Vertex b) {
      const double unit = crs_.projection ? crs_.projection->metres_per_unit() : kMetresPerDegree;
      return (std::abs(b.x - a.x) + std::abs(b.y - a.y)) * unit / kStepMetres;
    };
    const auto close = [&](Vertex a, Vertex b) {
      return (crs_.geodetic ? great_circle_steps(crs_.to_degrees(a), crs_.to_degrees(b))
                            : std::min(projected_steps(a, b), kStepsRoundEquator)) -
             1;
    };
    if (!is_short_by(rough) && !is_short_by(close)) throw_too_long();
  }

  void follow(const Part& part) {
    kind_ = part.kind;
    pole_.reset();
    touched_pole_ = 0;
    Stop from = stop_at(part[0]);
    visit(from.degrees);
    const bool unclosed = is_ring(kind_) && part[0] != part[part.size - 1];
    for (size_t i = 1; i < part.size + (unclosed ? 1 : 0); i++) {
      const Stop to = stop_at(part[i % part.size]);
      if (crs_.geodetic) {
        follow_great_circle(from.degrees, to.degrees);
      } else {
        follow_projected(from, to, 0);
      }
      visit(to.degrees);
      from = to;
    }
    if (out_.open_size() == 0) add(project_degrees(from.degrees));  // it never left the pole
    if (is_ring(kind_)) add_nearby(out_.points[out_.open_begin()]);
    out_.end_path(kind_);
    out_.holds_north.push_back(is_ring(kind_) && holds_north(part));
  }

 private:
  struct Stop {
    Vertex source;
    Vertex degrees;
  };

  Stop stop_at(Vertex source) const { return {source, crs_.to_degrees(source)}; }

  double projected_steps(Vertex from, Vertex to) const {
    const double metres = std::hypot(to.x - from.x, to.y - from.y) * crs_.projection->unit();
    return std::max(std::ceil(metres / kStepMetres), 1.0);
  }

  void follow_projected(const Stop& from, const Stop& to, int depth) {
    const double dx = to.source.x - from.source.x;
    const double dy = to.source.y - from.source.y;
    const auto at = [&](double t) {
      return stop_at({from.source.x + t * dx, from.source.y + t * dy});
    };
    const auto walk = [&](double steps) {
      for (int i = 1; i < steps; i++) step(at(i / steps).degrees);
    };
    const double steps = projected_steps(from.source, to.source);
    if (steps <= kStepsRoundEquator && depth == 0) return walk(steps);

    // Longer than the equator: the projection is stretched here, so go by the ground instead.
    const Stop middle = at(0.5);
    const Direction via = Direction::of(middle.degrees);
    const double ground = angle_between(Direction::of(from.degrees), via) +
                          angle_between(via, Direction::of(to.degrees));
    if (ground <= kStepAngle) return;
    if (steps <= kStepsRoundEquator)
      return walk(std::min(steps, std::ceil(4 * ground / kStepAngle)));
    if (depth == 200) crs_.throw_no_place(middle.source);
    follow_projected(from, middle, depth + 1);
    step(middle.degrees);
    follow_projected(middle, to, depth + 1);
  }

  static bool is_one_step(Vertex from, Vertex to) {
    return (std::abs(to.x - from.x) + std::abs(to.y - from.y)) * kRadiansPerDegree <= kStepAngle;
  }
  static bool meets_pole(Vertex from, Vertex to) {
    return std::max(std::abs(from.y), std::abs(to.y)) >= kPoleLatitude;
  }
  static double turn_between(Vertex from, Vertex to) {
    return std::abs(std::remainder(to.x - from.x, 360));
  }

  double great_circle_steps(Vertex from, Vertex to) const {
    if (is_one_step(from, to)) return 1;
    const Direction a = Direction::of(from);
    const double angle = angle_between(a, Direction::of(to));
    if (angle > kPi - 1e-10) {
      throw NoPlace("no one great circle joins the antipodes (" + show(from.x) + " " +
                        show(from.y) + ") and (" + show(to.x) + " " + show(to.y) + ")",
                    "Add a vertex between them.");
    }

    // Meridians are straight on the map already, and must not stray across a tile edge.
    const double turn = turn_between(from, to);
    if (turn == 0 || turn == 180 || meets_pole(from, to)) return 1;
    if (focus_ && angle_between(a, *focus_) > 2 * angle + focus_radius_) return 1;
    return std::ceil(angle / kStepAngle);
  }

  void follow_great_circle(Vertex from, Vertex to) {
    const double steps = great_circle_steps(from, to);
    if (turn_between(from, to) == 180 && !meets_pole(from, to))
      return step({0, std::copysign(90, from.y + to.y)});
    if (steps <= 1) return;
    const Direction a = Direction::of(from);
    const Direction b = Direction::of(to);
    const double angle = angle_between(a, b);
    for (int i = 1; i < steps; i++) {
      const double t = i / steps;
      step((std::sin((1 - t) * angle) * a + std::sin(t * angle) * b).degrees());
    }
  }

  [[noreturn]] void throw_too_long() const {
    throw NoPlace(ErrorCode::kPastLimit,
                  "geometry in SRID " + std::to_string(crs_.srid) +
                      " is too long to follow: the limit is " + std::to_string(kMaxTracedSteps) +
                      " steps of 1 km",
                  "Split it, or transform it to a geometry in SRID 4326.");
  }

  void step(Vertex degrees) {
    if (++steps_ > kMaxTracedSteps) throw_too_long();
    visit(degrees);
  }

  // A pole has no longitude: a path arrives along one meridian and leaves along another.
  void visit(Vertex degrees) {
    poll_interrupt_at(visits_++);
    if (std::abs(degrees.y) >= kPoleLatitude) {
      touched_pole_ = sign_of(degrees.y);
      pole_ = touched_pole_ > 0 ? kNorthPole : kSouthPole;
      if (out_.open_size() > 0) add({out_.points.back().x, *pole_});
      return;
    }
    const MapPoint p = project_degrees(degrees);
    if (pole_) add_nearby({p.x, *pole_});
    pole_.reset();
    add_nearby(p);
  }

  void add_nearby(MapPoint p) {
    if (out_.open_size() > 0) p.x = nearest_copy(p.x, out_.points.back().x);
    add(p);
    if (std::abs(p.x) <= kMaxRingTurns * kWorld) return;
    if (is_ring(kind_)) {
      throw NoPlace(ErrorCode::kPastLimit, "a ring winds round the world too often: the limit is " +
                                               std::to_string(kMaxRingTurns) + " times");
    }
    out_.end_path(kind_);
    out_.holds_north.push_back(false);
    add({nearest_copy(p.x, kWorld / 2), p.y});
  }

  void add(MapPoint p) { out_.points.push_back(p); }

  std::optional<bool> encloses_pole(const Part& ring, double lat) const {
    if (crs_.geodetic) return std::nullopt;
    const std::optional<Vertex> pole = crs_.projection->from_degrees({0, lat});
    return pole && encloses(ring, *pole);
  }

  // A ring that goes round the world holds exactly one pole, and any other ring both or neither.
  bool holds_north(const Part& ring) const {
    const MapGeometry::Path& path = out_.paths.back();
    const bool goes_round = out_.turns(path) % 2 != 0;
    if (touched_pole_ != 0 && !crs_.geodetic) return goes_round && touched_pole_ > 0;
    const bool north = encloses_pole(ring, 90).value_or(false);
    if (!goes_round) return north && encloses_pole(ring, -90).value_or(false);
    if (north != encloses_pole(ring, -90).value_or(false)) return north;

    double northness = 0;  // the area south of the ring less the area north of it
    for (size_t i = path.begin + 1; i < path.end; i++) {
      const MapPoint a = out_.points[i - 1];
      const MapPoint b = out_.points[i];
      const auto northing = static_cast<double>(kWorld - a.y - b.y) * (kPi / 0x1p53);
      northness += std::tanh(northing) * static_cast<double>(b.x - a.x);
    }
    return (northness > 0) == (out_.turns(path) > 0);
  }

  const Crs& crs_;
  MapGeometry& out_;
  std::optional<Direction> focus_;
  double focus_radius_ = 0;
  size_t steps_ = 0;
  size_t visits_ = 0;

  PartKind kind_ = PartKind::kPoint;
  std::optional<int64_t> pole_;  // the y of the pole that the path is at
  int touched_pole_ = 0;
};

void copy_straight(const Part& part, const Crs& crs, MapGeometry& out) {
  for (size_t i = 0; i < part.size; i++) {
    poll_interrupt_at(out.points.size());
    out.points.push_back(crs.locate(part[i]));
  }
  const MapPoint first = out.points[out.open_begin()];
  if (is_ring(part.kind) && out.points.back() != first) out.points.push_back(first);
  out.end_path(part.kind);
  out.holds_north.push_back(false);
}

// A step that is straight on the ground bows by up to pi / 4 * length^2 / kWorld on the map.
// Another projection's straight lines bend too, which the factor of 4 allows for.
int64_t stray_on_map(const MapGeometry& traced) {
  constexpr double kGreatestScale = 12;  // of the map against the ground, at its top and bottom
  constexpr double kMost = kStrayMetres * kGreatestScale * 0x1p52 / kHalfWorldMetres;
  int64_t longest = 0;
  for (const MapGeometry::Path& path : traced.paths) {
    for (size_t i = path.begin + 1; i < path.end; i++) {
      const MapBox step = MapBox::around(traced.points[i - 1], traced.points[i]);
      longest = std::max(longest, step.width() + step.height());
    }
  }
  const auto length = static_cast<double>(longest);
  return static_cast<int64_t>(std::min(kPi * length * length / 0x1p53, kMost));
}

int64_t stray_on_matrix(const Crs& crs) {
  const double map_metres = crs.matrix->map_width() * crs.plane->projection().metres_per_unit();
  return static_cast<int64_t>(std::min(kStrayMetres / map_metres, 1.0) * 0x1p53);
}

}  // namespace

MapGeometry trace(const Geometry& geometry, const Crs& crs, const std::optional<MapBox>& focus) {
  MapGeometry out;
  out.repeats = crs.repeats();
  if (crs.matrix != nullptr) out.matrix_box = crs.matrix->box();
  if (crs.plane != nullptr) {
    trace_into_plane(geometry, crs, focus, out);
    if (!focus && out.points.size() > out.paths.size()) out.stray = stray_on_matrix(crs);
    return out;
  }
  out.wraps = !crs.straight();
  Densifier densifier(crs, crs.geodetic ? focus : std::nullopt, out);
  if (out.wraps) densifier.check_length(geometry);
  for (const Part& part : geometry.parts) {
    if (out.wraps && part.kind != PartKind::kPoint) {
      densifier.follow(part);
    } else {
      copy_straight(part, crs, out);
    }
  }
  if (!focus && out.wraps && !crs.geodetic) out.stray = stray_on_map(out);
  return out;
}

MapBox fitted_bounds(const MapGeometry& geometry) {
  if (!geometry.wraps) return geometry.bounds();

  MapBox all;
  std::vector<Span<int64_t>> spans;
  for (size_t i = 0; i < geometry.paths.size(); i++) {
    const MapGeometry::Path& path = geometry.paths[i];
    const MapBox box = geometry.bounds(path);
    all.add(box);
    const int64_t west = box.min_x & (kWorld - 1);
    spans.push_back({west, west + box.width()});
    if (path.kind == PartKind::kShell && geometry.goes_round(path))
      all.add(MapPoint{0, geometry.held_pole(i)});
  }
  const auto [west, east] = enclosing_span<int64_t>(std::move(spans), 0, kWorld);
  return {west, all.min_y, east, all.max_y};
}

MapGeometry trace_bbox(double west, double south, double east, double north) {
  MapPoint top_left = locate_lonlat(west, north);
  MapPoint bottom_right = locate_lonlat(east, south);
  if (south > north) throw_out_of_range("south", south, "at most north, which is " + show(north));
  if (east - west >= 360) {
    top_left.x = 0;
    bottom_right.x = kWorld;
  } else if (bottom_right.x < top_left.x) {
    bottom_right.x += kWorld;
  }

  MapGeometry box;
  box.points = {
      top_left, {bottom_right.x, top_left.y}, bottom_right, {top_left.x, bottom_right.y}, top_left};
  box.end_path(PartKind::kShell);
  box.holds_north.push_back(false);
  return box;
}

}  // namespace maptile
