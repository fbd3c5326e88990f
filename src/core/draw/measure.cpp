#include "core/draw/measure.h"

#include "core/map/sphere.h"

namespace maptile {
namespace {

// A box this small, on the map and in its own plane, whose corners are this near a parallelogram,
// bends no more than a margin of kBulge takes in. The last two are parts of its width and height
// together.
constexpr int64_t kSmallSpan = kWorld / 64;
constexpr double kSmallMetres = 1e6;
constexpr double kMostSkew = 1.0 / 32;
constexpr double kBulge = 1.0 / 16;

// Great circles in a small box are that straight up to this latitude.
constexpr double kMostGeodeticLatitude = 80;

// Sampled from a feature whose box tells too little.
constexpr size_t kSamples = 8;

// Where the sides of the source's box run on the map: east, and north.
struct Sides {
  Vertex across;
  Vertex up;

  static Sides of(const MapBox& box) {
    return {{static_cast<double>(box.width()), 0}, {0, static_cast<double>(box.height())}};
  }
};

double size_on_map(const PartTotals& totals, int dimension, const Sides& sides) {
  const auto share = [](double part, double whole) {
    return part < 1e15 * whole ? part / whole : 0;
  };
  const auto square = [](Vertex v) { return v.x * v.x + v.y * v.y; };
  const Bounds& box = totals.bounds;
  if (dimension == 2) {
    return share(totals.size, box.width() * box.height()) *
           std::abs(sides.across.x * sides.up.y - sides.across.y * sides.up.x);
  }
  if (dimension == 0) return 0;
  const double x = share(totals.travel.x, box.width());
  const double y = share(totals.travel.y, box.height());
  return std::sqrt(share(totals.size * totals.size, square(totals.travel)) *
                   (x * x * square(sides.across) + y * y * square(sides.up)));
}

MapPoint middle_of(const PartTotals& totals, const Feature& feature) {
  const Crs& crs = feature.crs;
  const auto [a, b] = totals.middle;
  if (a == b) return crs.locate(a);
  if (crs.straight()) return MapBox::around(crs.locate(a), crs.locate(b)).centre();
  if (crs.geodetic) {
    const Direction sum = Direction::of(crs.to_degrees(a)) + Direction::of(crs.to_degrees(b));
    return feature.locate_degrees(sum.degrees());
  }
  try {
    return crs.locate({a.x / 2 + b.x / 2, a.y / 2 + b.y / 2});
  } catch (const NoPlace&) {
    return crs.locate(a);
  }
}

// By the corners of its box, if that is small and the projection is smooth there.
std::optional<FeatureSize> measure_small(const Feature& feature, const PartTotals& totals,
                                         int dimension) {
  const Crs& crs = feature.crs;
  const Bounds& own = totals.bounds;
  std::array<MapPoint, 4> corners{};
  try {
    corners = {crs.locate(own.low()), crs.locate({own.max_x, own.min_y}),
               crs.locate({own.min_x, own.max_y}), crs.locate(own.high())};
  } catch (const NoPlace&) {
    return std::nullopt;  // perhaps only the corner has none
  }
  if (std::count(corners.begin(), corners.end(), TileMatrix::kNowhere) > 0) return std::nullopt;
  MapBox box;
  for (const MapPoint corner : corners) box.add(corner);
  const auto span = static_cast<double>(box.width() + box.height());
  const auto step = [&](size_t from, size_t to) {
    return Vertex{static_cast<double>(corners[to].x - corners[from].x),
                  static_cast<double>(corners[to].y - corners[from].y)};
  };
  const double skew = std::abs(step(0, 1).x - step(2, 3).x) + std::abs(step(0, 1).y - step(2, 3).y);
  if (span > kSmallSpan || skew > kMostSkew * span) return std::nullopt;

  // Corners may be near each other the long way round, too.
  const double native_unit = crs.srid == kMercatorSrid ? 1 : kMetresPerDegree;
  const double unit = crs.projection != nullptr ? crs.projection->metres_per_unit() : native_unit;

  if (std::max(own.width(), own.height()) * unit > kSmallMetres) return std::nullopt;
  if (crs.geodetic &&
      std::max(-own.min_y, own.max_y) * unit > kMostGeodeticLatitude * kMetresPerDegree)
    return std::nullopt;
  return FeatureSize{box.grown(static_cast<int64_t>(kBulge * span)), box.centre(),
                     size_on_map(totals, dimension, {step(0, 1), step(0, 2)}),
                     totals.whole.width() == own.width() && totals.whole.height() == own.height()};
}

FeatureSize measure_by_samples(const Feature& feature, const PartTotals& totals, int dimension) {
  size_t count = 0;
  for (const Part& part : feature.geometry.parts)
    count += dimension_of(part.kind) == dimension ? part.size : 0;
  const size_t stride = (count + kSamples - 1) / kSamples;
  MapBox box;
  std::optional<MapPoint> last;
  size_t next = 0;
  for (const Part& part : feature.geometry.parts) {
    if (dimension_of(part.kind) != dimension) continue;
    for (; next < part.size; next += stride) {
      MapPoint p = feature.crs.locate(part[next]);
      if (p == TileMatrix::kNowhere) {
        box.add(feature.crs.matrix->surroundings());  // it may reach in from anywhere
        continue;
      }
      if (last && !feature.crs.straight() && feature.crs.repeats())
        p.x = nearest_copy(p.x, last->x);
      box.add(*(last = p));
    }
    next -= part.size;
  }
  return {box, box.centre(), size_on_map(totals, dimension, Sides::of(box)), false};
}

}  // namespace

FeatureSize measure(const Feature& feature, int dimension) {
  const Crs& crs = feature.crs;
  const PartTotals totals = feature.index != nullptr ? feature.index->totals[dimension]
                                                     : PartTotals::of(feature.geometry, dimension);
  if (totals.whole.empty() || !feature.reach().holds(totals.whole)) feature.throw_out_of_reach();

  FeatureSize measured{};
  if (crs.direct()) {
    const MapBox box =
        MapBox::around(crs.project(totals.bounds.low()), crs.project(totals.bounds.high()));
    measured = {box, box.centre(), size_on_map(totals, dimension, Sides::of(box)), true};
  } else if (totals.whole.low() == totals.whole.high()) {
    const MapPoint point = crs.locate(totals.whole.low());
    return {MapBox::around(point, point), point, 0, true};
  } else if (const auto small = measure_small(feature, totals, dimension)) {
    measured = *small;
  } else {
    measured = measure_by_samples(feature, totals, dimension);
  }
  if (dimension == 2) return measured;
  const MapPoint middle = middle_of(totals, feature);
  if (middle != TileMatrix::kNowhere) measured.anchor = middle;
  return measured;
}

}  // namespace maptile
