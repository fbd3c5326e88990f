// Directions from the centre of a spherical Earth.
#pragma once

#include <cmath>

#include "core/base/numeric.h"
#include "core/base/plane.h"

namespace maptile {

struct Direction {
  double x;
  double y;
  double z;

  static Direction of(Vertex degrees) {
    const double lon = degrees.x * kRadiansPerDegree;
    const double lat = degrees.y * kRadiansPerDegree;
    return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
  }

  Vertex degrees() const {
    return {std::atan2(y, x) / kRadiansPerDegree,
            std::atan2(z, std::sqrt(x * x + y * y)) / kRadiansPerDegree};
  }

  double length() const { return std::sqrt(x * x + y * y + z * z); }

  friend Direction operator+(Direction a, Direction b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Direction operator*(double k, Direction a) { return {k * a.x, k * a.y, k * a.z}; }
};

// In radians, between directions of length 1.
inline double angle_between(Direction a, Direction b) {
  return 2 * std::atan2((a + -1 * b).length(), (a + b).length());
}

}  // namespace maptile
