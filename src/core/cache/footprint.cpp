#include "core/cache/footprint.h"

#include <cfloat>

#include "core/base/interrupt.h"
#include "core/cover/cover.h"
#include "core/geometry/search_area.h"

namespace maptile {
namespace {

constexpr Bounds kWholePlane{-DBL_MAX, -DBL_MAX, DBL_MAX, DBL_MAX};
constexpr double kLeastFollowedMetres = 2000;
constexpr int64_t kTilesAcross = 16;

// Two points this far apart in longitude have a great circle that strays no further poleward.
double poleward(double latitude, double longitudes) {
  if (latitude <= 0 || latitude >= 90 || longitudes == 0) return latitude;
  const double slope = std::tan(latitude * kRadiansPerDegree);
  return std::atan(slope / std::cos(longitudes / 2 * kRadiansPerDegree)) / kRadiansPerDegree;
}

}  // namespace

Bounds footprint_box(const Geometry& geometry) {
  if (geometry.curved) return kWholePlane;
  Bounds box;
  for (const Part& part : geometry.parts) {
    for (size_t i = 0; i < part.size; i++) {
      poll_interrupt_at(i);
      Vertex v = part[i];
      if (!std::isfinite(v.x) || !std::isfinite(v.y)) return kWholePlane;
      if (geometry.geodetic) v.x -= 360 * std::round((v.x - geometry.parts[0][0].x) / 360);
      box.add(v);
    }
  }
  if (!geometry.geodetic || box.empty()) return box;
  if (box.width() > 170) return {-180, -90, 180, 90};  // it may hold a pole
  return {box.min_x, -poleward(-box.min_y, box.width()), box.max_x,
          poleward(box.max_y, box.width())};
}

// Any coordinates too large to be angles are those of a projection, in which segments are straight.
bool is_worth_following(int32_t srid, const Bounds& box) {
  const double side = std::max(box.width(), box.height());
  if (srid == kDegreesSrid) {
    return side > kLeastFollowedMetres * 180 / kHalfWorldMetres &&
           Bounds{-180, -90, 180, 90}.grown(0.0001).holds(box);
  }
  return side > kLeastFollowedMetres && Bounds{0, 0, 0, 0}.grown(kHalfWorldMetres).holds(box);
}

std::vector<Bounds> footprint_tiles(const Geometry& geometry, const Bounds& box) {
  const Crs plane{geometry.srid == kDegreesSrid ? kDegreesSrid : kMercatorSrid, false, nullptr};
  const MapBox span = MapBox::around(plane.project(box.low()), plane.project(box.high()));
  int zoom = 4;
  while (zoom < kMaxZoom &&
         std::max(span.width(), span.height()) < kTilesAcross * tile_side(zoom + 1)) {
    zoom++;
  }

  std::vector<Bounds> boxes;
  Cover cover(ShapeIndex(trace(geometry, plane)), {zoom, CoverMode::kIntersects, 0, true});
  while (const std::optional<TileId> id = cover.next()) {
    boxes.push_back(native_bounds(tile_of(*id), 0, plane));
  }
  return boxes;
}

}  // namespace maptile
