// What a feature's coordinates mean, and the one way from a vertex to the map.
#pragma once

#include <cmath>

#include "core/geometry/geometry.h"
#include "core/geometry/grid_plane.h"
#include "core/map/tile_matrix.h"

namespace maptile {

struct Crs {
  int32_t srid;
  bool geodetic;                 // segments are great circles
  const Projection* projection;  // null where the SRID is native, or is direct() on a matrix

  const TileMatrix* matrix = nullptr;  // what the map shows; null for Web Mercator
  const GridPlane* plane = nullptr;    // the matrix's, unless direct()

  static constexpr bool is_native(int32_t srid) {
    return srid == kDegreesSrid || srid == kMercatorSrid || srid == kNoSrid;
  }

  // Whether each axis goes onto the map by itself, in order and without PROJ, so that boxes stay
  // boxes and segments stay straight. Then project() and period() apply.
  bool direct() const { return projection == nullptr && plane == nullptr && !geodetic; }

  // Whether segments are straight on the map, with longitudes read as written.
  bool straight() const {
    return !geodetic && plane == nullptr && (projection == nullptr || projection->angular());
  }

  // Whether the map repeats sideways, every kWorld, and the same distance in direct coordinates.
  bool repeats() const { return matrix == nullptr || matrix->repeats(); }
  double period() const {
    if (matrix != nullptr) return matrix->map_width();
    return srid == kMercatorSrid ? 2 * kHalfWorldMetres : 360;
  }

  // The same coordinates with no matrix. Not for those that are direct() on one.
  Crs on_web_mercator() const { return {srid, geodetic, projection}; }

  // Where there is no projection, all that has a place.
  Bounds reach() const {
    constexpr double kAny = std::numeric_limits<double>::max();
    if (matrix != nullptr && plane == nullptr) return matrix->reach();
    return srid == kMercatorSrid
               ? Bounds{-kMaxEasting, -kAny, kMaxEasting, kAny}
               : Bounds{-kMaxLongitude, -kMaxLatitude, kMaxLongitude, kMaxLatitude};
  }

  // The position of a direct vertex that is within reach.
  [[gnu::always_inline]] MapPoint project(Vertex v) const {
    if (matrix != nullptr) return matrix->project(v);
    return srid == kMercatorSrid ? project_metres(v) : project_degrees(v);
  }

  // These throw NoPlace, or a plain Error where SRID 0 turns out not to be degrees. A place on
  // the Earth that is far from the matrix is no error, and may be at TileMatrix::kNowhere.
  [[gnu::always_inline]] MapPoint locate(Vertex v) const {
    if (projection != nullptr || plane != nullptr) return locate_foreign(v);
    if (!reach().holds(v)) throw_no_place(v);
    return project(v);
  }
  MapPoint locate_foreign(Vertex v) const;
  Vertex to_degrees(Vertex v) const;  // not for coordinates that are direct() on a matrix
  std::optional<Vertex> in_plane(Vertex v) const;  // the matrix's coordinates, if it has any there
  [[noreturn]] void throw_no_place(Vertex v) const;
};

}  // namespace maptile
