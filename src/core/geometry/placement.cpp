#include "core/geometry/placement.h"

#include "core/base/interrupt.h"
#include "core/geometry/pair.h"
#include "core/geometry/trace.h"

namespace maptile {
namespace {

// Two vertices of a geography are not antipodes if they miss that by this many degrees, which is
// more than a change of datum can move them.
constexpr double kAntipodeDegrees = 5 * kDatumShiftDegrees;

// A count of crossings may be short of the turns that trace() finds by this many.
constexpr int64_t kUncountedTurns = 3;

// The size of a unit in degrees, or for a length in degrees of the equator.
double degrees_per_unit(const Crs& crs) {
  return crs.projection != nullptr ? crs.projection->metres_per_unit() / kMetresPerDegree : 1;
}

// Segments are tested in runs of this many, and one by one only if their run is in doubt.
constexpr size_t kRunLength = 64;

struct Extent {
  Bounds box;
  double travel = 0;  // along both axes together; not finite if a vertex is not

  // Adds a part's vertices from `first` to `last`, inclusive.
  void add(const Part& part, size_t first, size_t last) {
    PairBounds bounds;
    Pair from = pair_at(part, first);
    Pair steps{};
    for (size_t i = first; i <= last; i++) {
      const Pair to = pair_at(part, i);
      const Pair step = to - from;
      bounds.add(to);
      steps += step > -step ? step : -step;
      from = to;
    }
    box.add(bounds.bounds());
    travel += steps[0] + steps[1];
  }

  bool is_surely_placed_in(const Crs& crs) const {
    return std::isfinite(travel) && is_surely_placed(box, crs);
  }
};

bool may_be_antipodes(Vertex a, Vertex b, double unit) {
  if (std::abs(a.y + b.y) * unit > kAntipodeDegrees) return false;
  const double short_of_half_turn = 180 - std::abs(std::remainder((b.x - a.x) * unit, 360));
  return short_of_half_turn * std::cos(a.y * unit * kRadiansPerDegree) < kAntipodeDegrees;
}

// `crossings` tells how often a segment crosses some meridian, with a sign for the direction.
template <typename Crossings>
bool crosses_too_often(const Part& ring, Crossings crossings) {
  double total = 0;
  for (size_t i = 1; i < ring.size; i++) {
    total += crossings(ring[i - 1], ring[i]);
    if (std::abs(total) > kMaxRingTurns - kUncountedTurns) return true;
  }
  return false;
}

// `box` holds the ring. No segment goes more than half way round a pole.
bool may_wind_too_often(const Part& ring, const Bounds& box, const Crs& crs) {
  if (crs.straight() || ring.size < 2 * (kMaxRingTurns - kUncountedTurns)) return false;
  if (crs.geodetic) {
    const double turn = 360 / degrees_per_unit(crs);
    return box.width() >= turn / 2 && crosses_too_often(ring, [turn](Vertex a, Vertex b) {
             return std::round((b.x - a.x) / turn);
           });
  }
  for (const double latitude : {90, -90}) {
    const std::optional<Vertex> pole = crs.projection->from_degrees({0, latitude});
    if (!pole || !box.holds(*pole)) continue;
    const auto crossings = [p = *pole](Vertex a, Vertex b) {
      if ((a.y > p.y) == (b.y > p.y) || a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x) < p.x)
        return 0;
      return b.y > a.y ? 1 : -1;
    };
    if (crosses_too_often(ring, crossings)) return true;
  }
  return false;
}

// Adds as lines the stretches of a part's segments that may have no place, or may join antipodes.
void add_doubtful_stretches(const Part& part, const Crs& crs, bool seeks_antipodes, Geometry& out) {
  const size_t last = part.size - 1;
  if (last == 0 || (is_ring(part.kind) && part[last] != part[0])) return out.parts.push_back(part);
  const auto is_placed = [&](size_t from, size_t to) {
    Extent extent;
    extent.add(part, from, to);
    return extent.is_surely_placed_in(crs);
  };
  const double unit = degrees_per_unit(crs);
  size_t stretch_end = SIZE_MAX;
  for (size_t first = 0; first < last; first += kRunLength) {
    poll_interrupt_at(first / kRunLength);
    const size_t end = std::min(first + kRunLength, last);
    const bool is_run_placed = is_placed(first, end);
    if (is_run_placed && !seeks_antipodes) continue;
    for (size_t i = first; i < end; i++) {
      if ((is_run_placed || is_placed(i, i + 1)) &&
          !(seeks_antipodes && may_be_antipodes(part[i], part[i + 1], unit))) {
        continue;
      }
      if (stretch_end != i)
        out.parts.push_back({part.coordinates + i * part.stride, 1, part.stride, PartKind::kLine});
      out.parts.back().size++;
      stretch_end = i + 1;
    }
  }
}

}  // namespace

bool is_in_range(const Bounds& box, const Crs& crs) {
  if (crs.projection == nullptr) return crs.reach().holds(box);
  if (!crs.projection->angular())
    return Bounds{0, 0, 0, 0}.grown(std::numeric_limits<double>::max()).holds(box);
  const double unit = crs.projection->unit();
  return crs.reach().holds(
      Bounds{box.min_x * unit, box.min_y * unit, box.max_x * unit, box.max_y * unit});
}

bool is_surely_placed(const Bounds& box, const Crs& crs) {
  return is_in_range(box, crs) && (crs.projection == nullptr || crs.projection->surely_places(box));
}

void check_place(const Geometry& geometry, const Crs& crs) {
  const Crs source = crs.plane != nullptr ? crs.on_web_mercator() : crs;
  Extent extent;
  for (const Part& part : geometry.parts) extent.add(part, 0, part.size - 1);
  const double unit = degrees_per_unit(source);
  const bool may_have_antipodes =
      source.geodetic && (extent.box.width() + extent.box.height()) * unit > 179;
  if (may_have_antipodes || !extent.is_surely_placed_in(source)) {
    Geometry doubtful;
    for (size_t i = 0; i < geometry.parts.size(); i++) {
      poll_interrupt_at(i);
      add_doubtful_stretches(geometry.parts[i], source, may_have_antipodes, doubtful);
    }
    trace(doubtful, source);
  }

  // The limits are on the whole.
  const auto may_wind = [&](const Part& part) {
    return is_ring(part.kind) && may_wind_too_often(part, extent.box, source);
  };
  const bool may_be_too_long =
      !source.straight() && extent.travel * unit * kMetresPerDegree > kMaxTracedSteps * kStepMetres;
  if (may_be_too_long || std::any_of(geometry.parts.begin(), geometry.parts.end(), may_wind))
    trace(geometry, source);
}

}  // namespace maptile
