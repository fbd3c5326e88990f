#include "core/geometry/grid_plane.h"

#include <vector>

#include "core/base/interrupt.h"
#include "core/geometry/cylinder.h"
#include "core/map/sphere.h"

namespace maptile {
namespace {

constexpr double kDatumShiftMetres = kDatumShiftDegrees * kMetresPerDegree;
constexpr size_t kMostFootprints = 64;

// Bounds the places in a window from 3 by 3 samples of its cells. A cell on which longitude and
// latitude are smooth is bounded by its samples and their second differences. Any other holds a
// pole or the Earth's rim, and is split; in the end a disc around each sample stands for it.
class FootprintFinder {
 public:
  FootprintFinder(const GridPlane& plane, const Bounds& window) : plane_(plane) {
    add_cell(window, 0);
    // A sliver of the Earth may reach in between two samples, but then it is wider further out.
    if (met_rim_ && boxes_.empty())
      add_cell(window.grown(std::max(window.width(), window.height()) / 8), 0);
    measure_drift(window);
    measure_drift(window.grown(kDatumShiftMetres / plane.projection().metres_per_unit()));
  }

  Bounds result() const {
    if (boxes_.empty()) return {};
    Bounds all;
    std::vector<Span<double>> spans;
    for (Bounds box : boxes_) {
      box = widened(box, 2 * drift_ + kLeastPadding);
      box = box.shifted(-360 * std::floor((box.min_x + 180) / 360));
      all.add(box);
      spans.push_back({box.min_x, box.max_x});
    }
    const auto [west, east] = enclosing_span<double>(std::move(spans), -180, 360);
    return {west, std::max(all.min_y, -90.0), east, std::min(all.max_y, 90.0)};
  }

 private:
  using Samples = std::array<std::optional<Vertex>, 9>;

  static constexpr int kBlindDepth = 3;  // to which a cell with no place is searched for one
  static constexpr int kDeepest = 5;
  static constexpr double kLeastPadding = 0.5 / kMetresPerDegree;  // tracing is truer than this

  // By an angle on the ground, in degrees.
  static Bounds widened(const Bounds& box, double angle) {
    const double top = std::max(-box.min_y, box.max_y) + angle;
    const double sideways =
        top < 90 ? std::min(angle / std::cos(top * kRadiansPerDegree), 180.0) : 180;
    return {box.min_x - sideways, box.min_y - angle, box.max_x + sideways, box.max_y + angle};
  }

  void add_cell(const Bounds& cell, int depth) {
    poll_interrupt();
    const Vertex centre = cell.centre();
    const std::array xs{cell.min_x, centre.x, cell.max_x};
    const std::array ys{cell.min_y, centre.y, cell.max_y};
    Samples samples;
    for (size_t i = 0; i < samples.size(); i++)
      samples[i] = plane_.to_degrees({xs[i % 3], ys[i / 3]});
    const auto missing = std::count(samples.begin(), samples.end(), std::nullopt);
    met_rim_ = met_rim_ || missing > 0;
    if (missing == 0 && add_if_smooth(samples)) return;
    if (missing == 9 && depth >= kBlindDepth) return;
    if (depth == kDeepest) return add_discs(samples, cell, missing > 0);
    for (const double x : {cell.min_x, cell.max_x}) {
      for (const double y : {cell.min_y, cell.max_y})
        add_cell(Bounds::around(centre, {x, y}), depth + 1);
    }
  }

  bool add_if_smooth(const Samples& samples) {
    std::array<Vertex, 9> at{};
    Bounds box;
    for (size_t i = 0; i < at.size(); i++) {
      at[i] = samples[i].value_or(Vertex{});
      at[i].x = at[0].x + std::remainder(at[i].x - at[0].x, 360);
      box.add(at[i]);
    }
    Vertex bulge{};
    const auto measure = [&](Vertex a, Vertex b, Vertex c) {
      bulge = {std::max(bulge.x, std::abs(a.x - 2 * b.x + c.x)),
               std::max(bulge.y, std::abs(a.y - 2 * b.y + c.y))};
    };
    for (size_t line = 0; line < 3; line++) {
      measure(at[3 * line], at[3 * line + 1], at[3 * line + 2]);
      measure(at[line], at[line + 3], at[line + 6]);
    }
    if (box.width() > 60 || box.height() > 60 || bulge.x > box.width() / 8 ||
        bulge.y > box.height() / 8) {
      return false;
    }
    boxes_.push_back({box.min_x - bulge.x / 2, box.min_y - bulge.y / 2, box.max_x + bulge.x / 2,
                      box.max_y + bulge.y / 2});
    return true;
  }

  void add_discs(const Samples& samples, const Bounds& cell, bool at_rim) {
    double radius = 0;
    for (const auto& a : samples) {
      for (const auto& b : samples) {
        if (a && b) radius = std::max(radius, angle_between(Direction::of(*a), Direction::of(*b)));
      }
    }
    // At a horizon, the ground goes by the square root of the distance in the plane.
    const double diagonal = std::hypot(cell.width(), cell.height()) *
                            plane_.projection().metres_per_unit() / kEarthRadius;
    if (at_rim) radius = std::max(radius, 4 * std::sqrt(diagonal));
    for (const auto& sample : samples) {
      if (sample)
        boxes_.push_back(widened(Bounds::around(*sample, *sample), radius / kRadiansPerDegree));
    }
  }

  // PROJ picks a datum shift by area, and not always the same one both ways.
  void measure_drift(const Bounds& box) {
    for (const double x : {box.min_x, box.max_x}) {
      for (const double y : {box.min_y, box.max_y}) {
        const auto place = plane_.to_degrees({x, y});
        const auto back = place ? plane_.from_degrees(*place) : std::nullopt;
        const auto again = back ? plane_.to_degrees(*back) : std::nullopt;
        if (!place || !again) continue;
        const double angle = angle_between(Direction::of(*place), Direction::of(*again));
        drift_ = std::max(drift_, angle / kRadiansPerDegree);
      }
    }
  }

  const GridPlane& plane_;
  std::vector<Bounds> boxes_;
  bool met_rim_ = false;
  double drift_ = 0;  // in degrees
};

}  // namespace

// A datum shift bends the cut a little, so what lies between its places at these latitudes is lost.
GridPlane::GridPlane(const Projection& projection) : projection_(projection) {
  std::optional<Longitudes> lips;
  for (const double lat : {-50, -15, 15, 50}) {
    const std::optional<Longitudes> cut = find_cut(lat);
    if (!cut) return;
    if (!lips) lips = cut;
    lips = {std::min(lips->west, cut->west), std::max(lips->east, cut->east)};
  }
  if (!lips || lips->east - lips->west > 2 * kDatumShiftDegrees) return;

  // PROJ tells 180 from -180, but has only one name for any other meridian.
  constexpr double kRounding = 1e-10;
  const bool at_180 = std::abs(lips->west - 180) + std::abs(lips->east - 180) < 10 * kRounding;
  uncut_ = at_180 ? Longitudes{-180, 180}
                  : Longitudes{lips->east + kRounding - 360, lips->west - kRounding};
  period_ = find_period();
}

// Closes in on the longest step along a parallel, which stays long only if it is a jump.
std::optional<GridPlane::Longitudes> GridPlane::find_cut(double lat) const {
  const auto length = [&](Longitudes step) {
    const auto a = from_degrees({step.west, lat});
    const auto b = from_degrees({step.east, lat});
    return a && b ? distance(*a, *b) * projection_.metres_per_unit() : 0;
  };
  const auto longer = [&](Longitudes a, Longitudes b) { return length(a) < length(b) ? b : a; };
  Longitudes step{0.3, 10.3};
  for (int west = 10; west < 360; west += 10) step = longer(step, {west + 0.3, west + 10.3});
  while (step.east - step.west > 1e-12) {
    const double middle = (step.west + step.east) / 2;
    step = longer({step.west, middle}, {middle, step.east});
  }
  return length(step) > kJumpMetres ? std::optional(step) : std::nullopt;
}

double GridPlane::find_period() const {
  if (projection_.angular()) return projection_.turn();
  const auto width = [this](double lat) {
    const auto west = uncut_ ? from_degrees({uncut_->west, lat}) : std::nullopt;
    const auto east = uncut_ ? from_degrees({uncut_->east, lat}) : std::nullopt;
    return west && east ? east->x - west->x : 0;
  };
  return width(0) > 0 && std::abs(width(50) / width(0) - 1) < 1e-5 ? width(0) : 0;
}

std::optional<Vertex> GridPlane::from_degrees(Vertex degrees) const {
  constexpr double kNearPole = 90 - 1e-6;  // stands in for a pole that is infinitely far
  const double lon = wrap_longitude(degrees.x);
  const auto image = projection_.from_degrees({lon, std::clamp(degrees.y, -90.0, 90.0)});
  if (image || std::abs(degrees.y) <= kNearPole) return image;
  return projection_.from_degrees({lon, std::copysign(kNearPole, degrees.y)});
}

std::optional<Vertex> GridPlane::to_degrees(Vertex v) const {
  const std::optional<Vertex> place = projection_.to_degrees(v);
  const auto back = place && std::abs(place->y) <= 90 ? from_degrees(*place) : std::nullopt;
  if (!back) return std::nullopt;
  const double east = period_ > 0 ? std::remainder(back->x - v.x, period_) : back->x - v.x;
  const double metres = std::hypot(east, back->y - v.y) * projection_.metres_per_unit();
  return metres <= kDatumShiftMetres ? place : std::nullopt;
}

Bounds GridPlane::footprint(const Bounds& window) const {
  const std::array sides{window.min_x, window.min_y, window.max_x, window.max_y};
  if (const Bounds* const known = footprints_.find(sides)) return *known;
  footprints_.shrink_to(kMostFootprints - 1);
  return footprints_.insert(sides, FootprintFinder(*this, window).result());
}

}  // namespace maptile
