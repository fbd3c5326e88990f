#include "core/draw/feature.h"

#include "core/base/interrupt.h"
#include "core/geometry/pair.h"
#include "core/geometry/placement.h"

namespace maptile {
namespace {

double add_ring(const Part& ring, PairBounds& bounds) {
  const Pair origin = pair_at(ring, 0);
  bounds.add(origin);
  Pair from{};
  Pair sum{};
  for (size_t i = 1; i < ring.size; i++) {
    const Pair v = pair_at(ring, i);
    bounds.add(v);
    const Pair to = v - origin;
    sum += from * Pair{to[1], to[0]};
    from = to;
  }
  return std::abs(sum[0] - sum[1]) / 2;
}

double add_line(const Part& line, PairBounds& bounds, Pair& travel) {
  Pair from = pair_at(line, 0);
  bounds.add(from);
  double length = 0;
  for (size_t i = 1; i < line.size; i++) {
    const Pair to = pair_at(line, i);
    bounds.add(to);
    const Pair step = to - from;
    const Pair squares = step * step;
    travel += step > -step ? step : -step;
    length += std::sqrt(squares[0] + squares[1]);
    from = to;
  }
  return length;
}

}  // namespace

PartTotals PartTotals::of(const Geometry& geometry, int dimension) {
  PairBounds own;
  PairBounds others;
  Pair travel{};
  double size = 0;
  double longest = -1;
  size_t count = 0;
  std::array<Vertex, 2> middle{};
  for (const Part& part : geometry.parts) {
    if (dimension_of(part.kind) != dimension) {
      for (size_t i = 0; i < part.size; i++) others.add(pair_at(part, i));
      continue;
    }
    poll_interrupt_at(count++);
    if (dimension == 2) {
      const double area = add_ring(part, own);
      size += part.kind == PartKind::kHole ? -area : area;
      continue;
    }
    const double length = add_line(part, own, travel);
    size += length;
    if (length > longest || (dimension == 0 && 2 * count <= geometry.parts.size() + 1)) {
      longest = length;
      middle = {part[part.size == 2 ? 0 : part.size / 2], part[part.size / 2]};
    }
  }
  Bounds whole = own.bounds();
  whole.add(others.bounds());
  return {own.bounds(),
          own.is_finite() && others.is_finite() ? whole : Bounds{},
          std::max(size, 0.0),
          {travel[0], travel[1]},
          middle};
}

FeatureIndex::FeatureIndex(const Geometry& geometry) : dimensions(dimensions_of(geometry)) {
  runs.build(geometry);
  for (int dimension = 0; dimension < 3; dimension++) {
    if ((dimensions >> dimension & 1) != 0) totals[dimension] = PartTotals::of(geometry, dimension);
  }
}

void Feature::check_foreign_place() const {
  if (index == nullptr) return maptile::check_place(geometry, crs);
  const std::pair system{crs.srid, crs.projection != nullptr ? crs.projection->serial() : 0};
  if (index->checked_in != system) {
    try {
      maptile::check_place(geometry, crs);
      index->no_place.reset();
    } catch (const NoPlace& problem) {
      index->no_place = problem;
    }
    index->checked_in = system;
  }
  if (index->no_place) throw NoPlace(*index->no_place);
}

Bounds Feature::reach() const {
  return crs.projection == nullptr ? crs.reach()
                                   : Bounds{0, 0, 0, 0}.grown(std::numeric_limits<double>::max());
}

void Feature::throw_out_of_reach() const {
  const Bounds box = reach();
  for (const Part& part : geometry.parts) {
    for (size_t i = 0; i < part.size; i++) {
      if (!box.holds(part[i])) crs.throw_no_place(part[i]);
    }
  }
  throw std::logic_error("every vertex is within reach");
}

}  // namespace maptile
