// What a feature's coordinates mean, and the one way from a vertex to the map.
#pragma once

#include <cmath>

#include "core/geometry/geometry.h"
#include "core/geometry/projection.h"
#include "core/map/mercator.h"

namespace maptile {

struct Crs {
  int32_t srid;
  bool geodetic;                 // segments are great circles
  const Projection* projection;  // null exactly where the SRID is native

  static constexpr bool is_native(int32_t srid) {
    return srid == kDegreesSrid || srid == kMercatorSrid || srid == kNoSrid;
  }

  // Whether segments are straight on the map, with longitudes read as written.
  bool straight() const { return !geodetic && (projection == nullptr || projection->angular()); }

  // In a native SRID, all that has a place on the map.
  Bounds reach() const {
    constexpr double kAny = std::numeric_limits<double>::max();
    return srid == kMercatorSrid
               ? Bounds{-kMaxEasting, -kAny, kMaxEasting, kAny}
               : Bounds{-kMaxLongitude, -kMaxLatitude, kMaxLongitude, kMaxLatitude};
  }

  // In a native SRID, the position of a vertex that is within reach.
  [[gnu::always_inline]] MapPoint project(Vertex v) const {
    return srid == kMercatorSrid ? project_metres(v) : project_degrees(v);
  }

  // These throw NoPlace, or a plain Error where SRID 0 turns out not to be degrees.
  [[gnu::always_inline]] MapPoint locate(Vertex v) const {
    if (projection != nullptr) return locate_foreign(v);
    if (!reach().holds(v)) throw_no_place(v);
    return project(v);
  }
  MapPoint locate_foreign(Vertex v) const;
  Vertex to_degrees(Vertex v) const;  // not for 3857
  [[noreturn]] void throw_no_place(Vertex v) const;
};

}  // namespace maptile
