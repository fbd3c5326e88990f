#include "core/map/extent.h"

namespace maptile {

Box<double> grown_extent(Tile tile, double margin) {
  const auto side = static_cast<double>(tile_side(tile.z));
  const auto x = static_cast<double>(tile.x);
  const auto y = static_cast<double>(tile.y);
  return {(x - margin) * side, std::max((y - margin) * side, 0.0), (x + 1 + margin) * side,
          std::min((y + 1 + margin) * side, 0x1p53)};
}

Bounds in_degrees(const Box<double>& extent) {
  return {longitude_at(extent.min_x), latitude_at(extent.max_y), longitude_at(extent.max_x),
          latitude_at(extent.min_y)};
}

Bounds in_metres(const Box<double>& extent) {
  return {easting_at(extent.min_x), northing_at(extent.max_y), easting_at(extent.max_x),
          northing_at(extent.min_y)};
}

// The area of a zone is a difference of s / (1 - e^2 s^2) + atanh(e s) / e at s = sin(latitude).
// Each difference is taken in closed form, since subtracting loses half the digits at zoom 31.
double ellipsoid_area(Tile tile) {
  constexpr double kFlattening = 1 / 298.257223563;
  constexpr double kE2 = kFlattening * (2 - kFlattening);
  const double e = std::sqrt(kE2);

  const double span = std::ldexp(2 * kPi, -tile.z);
  const double north = kPi - static_cast<double>(tile.y) * span;
  const double south = north - span;
  const double s1 = std::tanh(north);
  const double s2 = std::tanh(south);
  const double rise = std::sinh(span) / (std::cosh(north) * std::cosh(south));

  const double zone = rise * (1 + kE2 * s1 * s2) / ((1 - kE2 * s1 * s1) * (1 - kE2 * s2 * s2)) +
                      std::atanh(e * rise / (1 - kE2 * s1 * s2)) / e;
  return kEarthRadius * kEarthRadius * (1 - kE2) * span * zone / 2;
}

}  // namespace maptile
