#include "core/map/mercator.h"

namespace maptile {

namespace series {
#include "mercator_tables.inc"
}

namespace {

// Rounding the series down gives the greatest double not above the true edge, because no edge lies
// within series::kEdgeError of a double. The tests check that for every one of them.
double edge_latitude(int64_t y) {
  const int64_t rows = (kWorld / 2 - y) / kCell;
  if (rows == 0) return 0;
  const Int128 size = series::edge_latitude(std::abs(rows));
  const int dropped = 128 - __builtin_clzll(static_cast<uint64_t>(size >> 64)) - 53;
  const auto mantissa = static_cast<int64_t>((rows < 0 ? -size : size) >> dropped);
  static_assert(series::kEdgeFractionBits == 100);
  return static_cast<double>(mantissa) * static_cast<double>(int64_t{1} << dropped) * 0x1p-100;
}

// `past` tells, by its sign, whether the point is before, on or after the edge that it is given.
template <typename Past>
int64_t settle(int64_t estimate, Past past) {
  const int64_t edge = nearest_edge(estimate);
  const double beyond = past(static_cast<double>(edge));
  if (beyond == 0) return edge;
  return beyond < 0 ? std::min(estimate, edge - 1) : std::max(estimate, edge + 1);
}

}  // namespace

double latitude_at(double y) {
  if (y >= 0 && y <= kWorld) {
    const auto whole = static_cast<int64_t>(y);
    if (whole % kCell == 0 && static_cast<double>(whole) == y) return edge_latitude(whole);
  }
  const double lat = std::atan(std::sinh((0x1p52 - y) * (kPi / 0x1p52))) / kRadiansPerDegree;
  if (!(y > 0 && y < kWorld)) return lat;

  // Keep libm's error from carrying the point into the next row.
  const int64_t edge = nearest_edge(static_cast<int64_t>(y));
  const double past = y - static_cast<double>(edge);
  if (std::abs(past) > detail::kEstimateError) return lat;
  const double limit = edge_latitude(edge);
  return past > 0 ? std::min(lat, limit) : std::max(lat, std::nextafter(limit, 90));
}

int64_t detail::settle_longitude(int64_t estimate, double lon) {
  return settle(estimate, [lon](double edge) { return lon - longitude_at(edge); });
}

int64_t detail::settle_latitude(int64_t estimate, double lat) {
  return settle(estimate, [lat](double edge) { return latitude_at(edge) - lat; });
}

int64_t detail::settle_metres(int64_t estimate, double metres) {
  return settle(estimate, [metres](double edge) { return metres - easting_at(edge); });
}

int64_t detail::polar_y(double lat) {
  if (std::abs(lat) >= 90) return lat > 0 ? kNorthPole : kSouthPole;
  const double northing = std::asinh(std::tan(lat * kRadiansPerDegree)) * (0x1p52 / kPi);
  return kWorld / 2 - static_cast<int64_t>(northing);
}

MapPoint detail::project_far_metres(Vertex v) {
  const int worlds = std::abs(v.x) > kHalfWorldMetres ? sign_of(v.x) : 0;
  constexpr double kPole = static_cast<double>(kPoleNorthing) * (kHalfWorldMetres / 0x1p52);
  const int64_t x = position_of_metres(v.x - worlds * 2 * kHalfWorldMetres) + worlds * kWorld;
  if (std::abs(v.y) >= kPole) return {x, v.y > 0 ? kNorthPole : kSouthPole};
  return {x, position_of_metres(-v.y)};
}

double wrap_longitude(double lon) {
  if (std::abs(lon) <= 180) return lon;
  const double turn = std::fmod(lon, 360);
  if (turn >= 180) return turn - 360;
  return turn < -180 ? turn + 360 : turn;
}

const char* lonlat_hint(double lon, double lat) {
  if (!std::isfinite(lon) || !std::isfinite(lat)) return "";
  if (std::abs(lon) <= 90 && std::abs(lat) <= 180) {
    return "Longitude comes first: the two may be swapped.";
  }
  if (std::max(std::abs(lon), std::abs(lat)) < 1000) return "";
  return "These look like metres, not degrees: use a geometry that has their SRID.";
}

void throw_bad_lonlat(double lon, double lat) {
  check_finite("longitude", lon);
  throw_out_of_range("latitude", lat, "between -90 and 90", lonlat_hint(lon, lat));
}

}  // namespace maptile
