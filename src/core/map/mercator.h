// The exact projection between degrees or EPSG:3857 metres and the map.
//
// The map is a square of 2^53 units (4.4 nm each), with x east from 180 W and y south from the top.
// A position is accurate to a few units and, more to the point, on the true side of every tile
// edge, so that a shift gives its tile at any zoom. Positions are not wrapped or held to the map.
#pragma once

#include <cmath>
#include <cstdint>

#include "core/base/plane.h"
#include "core/map/mercator_series.h"
#include "core/tile/tile.h"

namespace maptile {

using MapPoint = Point<int64_t>;
using MapBox = Box<int64_t>;

constexpr int kWorldBits = 53;
constexpr int64_t kWorld = int64_t{1} << kWorldBits;
constexpr int64_t kCell = kWorld >> kMaxZoom;  // the side of a zoom-31 tile

// Mercator sends the poles to infinity. PROJ, like us, puts them where doubles run out of angle.
constexpr int64_t kPoleNorthing = static_cast<int64_t>(38.025003373828866 / kPi * 0x1p52);
constexpr int64_t kNorthPole = kWorld / 2 - kPoleNorthing;
constexpr int64_t kSouthPole = kWorld / 2 + kPoleNorthing;

constexpr double kEarthRadius = 6378137;
constexpr double kHalfWorldMetres = 20037508.342789244;

// How far real files may overshoot.
constexpr double kMaxLatitude = 90.001;
constexpr double kMaxLongitude = 360.001;
constexpr double kMaxEasting = kHalfWorldMetres * kMaxLongitude / 180;

constexpr int64_t tile_side(int zoom) { return kWorld >> zoom; }

constexpr MapBox map_box(Tile tile) {
  const int64_t side = tile_side(tile.z);
  return {tile.x * side, tile.y * side, (tile.x + 1) * side, (tile.y + 1) * side};
}

// The nearest zoom-31 edge.
constexpr int64_t nearest_edge(int64_t position) { return (position + kCell / 2) & -kCell; }

// The copy of x, a whole number of worlds away, that is nearest to `near`.
constexpr int64_t nearest_copy(int64_t x, int64_t near) {
  return x - floor_div(x - near + kWorld / 2, kWorld) * kWorld;
}

// From the map. Exact at tile edges, where a latitude is the greatest double not above the edge.
inline double longitude_at(double x) { return (x - 0x1p52) * (360 / 0x1p53); }
double latitude_at(double y);
inline double easting_at(double x) { return -kHalfWorldMetres + x * (kHalfWorldMetres / 0x1p52); }
inline double northing_at(double y) { return kHalfWorldMetres - y * (kHalfWorldMetres / 0x1p52); }

namespace detail {

// No estimate is further than this from the truth; the tests find 3 at the most.
constexpr int64_t kEstimateError = 32;

constexpr bool is_near_edge(int64_t estimate) {
  return ((estimate + kEstimateError) & (kCell - 1)) <= 2 * kEstimateError;
}

// These move an estimate that is near an edge to the true side of it.
[[gnu::cold]] int64_t settle_longitude(int64_t estimate, double lon);
[[gnu::cold]] int64_t settle_latitude(int64_t estimate, double lat);
[[gnu::cold]] int64_t settle_metres(int64_t estimate, double metres);

[[gnu::always_inline]] inline double estimate_northing(double abs_lat) {
  const int piece = series::northing_piece(abs_lat);
  const double* c = series::kNorthing[piece];
  const double d = abs_lat - series::northing_centre(piece);
  const double d2 = d * d;
  const double tail = (c[4] + c[5] * d) + d2 * (c[6] + c[7] * d);
  return c[0] + (c[1] * d + d2 * ((c[2] + c[3] * d) + d2 * tail));
}

[[gnu::cold]] int64_t polar_y(double lat);
[[gnu::cold]] MapPoint project_far_metres(Vertex v);

// One axis of EPSG:3857; the other is its mirror image.
inline int64_t position_of_metres(double metres) {
  const int64_t estimate = kWorld / 2 + static_cast<int64_t>(metres * (0x1p52 / kHalfWorldMetres));
  return is_near_edge(estimate) ? settle_metres(estimate, metres) : estimate;
}

}  // namespace detail

// To the map. Arguments must be finite and, but for a northing, within the limits above.
[[gnu::always_inline]] inline MapPoint project_degrees(Vertex v) {
  using namespace detail;
  int64_t x = kWorld / 2 + static_cast<int64_t>(v.x * (0x1p53 / 360));
  if (is_near_edge(x)) x = settle_longitude(x, v.x);
  if (std::abs(v.y) > series::kNorthingMaxLatitude) return {x, polar_y(v.y)};
  const int64_t y =
      kWorld / 2 - static_cast<int64_t>(std::copysign(estimate_northing(std::abs(v.y)), v.y));
  return {x, is_near_edge(y) ? settle_latitude(y, v.y) : y};
}

inline MapPoint project_metres(Vertex v) {
  if (std::max(std::abs(v.x), std::abs(v.y)) > kHalfWorldMetres)
    return detail::project_far_metres(v);
  return {detail::position_of_metres(v.x), detail::position_of_metres(-v.y)};
}

// 180 stays; any other longitude goes into [-180, 180), without rounding.
double wrap_longitude(double lon);

// Wraps a position into the map, whose east and south sides belong to it.
inline MapPoint hold_to_map(MapPoint p) {
  return {p.x == kWorld ? kWorld : p.x & (kWorld - 1), std::clamp<int64_t>(p.y, 0, kWorld)};
}

// The tile that owns a position.
inline Tile owner(MapPoint p, int zoom) {
  if (__builtin_expect((p.x | p.y) >> kWorldBits != 0, 0)) {
    p = hold_to_map(p);
    p = {std::min(p.x, kWorld - 1), std::min(p.y, kWorld - 1)};
  }
  return {zoom, p.x >> (kWorldBits - zoom), p.y >> (kWorldBits - zoom)};
}

[[noreturn]] void throw_bad_lonlat(double lon, double lat);

// The position of any longitude and a latitude, both as a user typed them.
[[gnu::always_inline]] inline MapPoint locate_lonlat(double lon, double lat) {
  if (__builtin_expect(!(std::abs(lon) <= 180 && std::abs(lat) <= kMaxLatitude), 0)) {
    if (!(std::isfinite(lon) && std::abs(lat) <= kMaxLatitude)) throw_bad_lonlat(lon, lat);
    lon = wrap_longitude(lon);
  }
  return project_degrees({lon, lat});
}

// A guess at why these are not a longitude and a latitude, or nothing.
const char* lonlat_hint(double lon, double lat);

}  // namespace maptile
