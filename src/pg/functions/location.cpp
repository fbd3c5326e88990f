// From a point to its tile, and from a tile to the ground.
#include "core/geometry/outline.h"
#include "core/map/extent.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

Datum envelope(Tile tile, const Crs& crs, double margin) {
  const std::vector<Vertex> ring = tile_outline(tile, margin, crs);
  return guarded([&] { return ring_datum(ring.data(), ring.size(), crs.srid); });
}

}  // namespace

MAPTILE_FUNCTION(tile_at_lonlat) {
  const int zoom = zoom_arg(fcinfo, 2);
  return datum_of(owner(locate_lonlat(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1)), zoom));
}

MAPTILE_FUNCTION(tile_at_point) {
  const int zoom = zoom_arg(fcinfo, 1);
  // The commonest case by far has a way of its own, which stays in registers.
  const auto lone = read_lone_point(PG_GETARG_DATUM(0));
  if (lone && lone->srid == kDegreesSrid && std::abs(lone->vertex.x) <= 180 &&
      std::abs(lone->vertex.y) <= 90) {
    return datum_of(owner(project_degrees(lone->vertex), zoom));
  }
  const std::optional<MapPoint> point = read_point(PG_GETARG_DATUM(0));
  if (!point) PG_RETURN_NULL();
  return datum_of(owner(*point, zoom));
}

MAPTILE_FUNCTION(tile_bounds) {
  const Bounds box = in_degrees(grown_extent(tile_arg(fcinfo, 0), 0));
  return record_of(fcinfo, box.min_x, box.min_y, box.max_x, box.max_y);
}

MAPTILE_FUNCTION(tile_envelope) {
  return envelope(tile_arg(fcinfo, 0), find_crs(check_srid(PG_GETARG_INT32(1))),
                  PG_GETARG_FLOAT8(2));
}

MAPTILE_FUNCTION(tile_to_geometry) {
  return envelope(tile_arg(fcinfo, 0), find_crs(kMercatorSrid), 0);
}

MAPTILE_FUNCTION(tile_center) {
  const Crs crs = find_crs(check_srid(PG_GETARG_INT32(1)));
  return point_datum(from_map(grown_extent(tile_arg(fcinfo, 0), 0).centre(), crs), crs.srid);
}

MAPTILE_FUNCTION(tile_area) { PG_RETURN_FLOAT8(ellipsoid_area(tile_arg(fcinfo, 0))); }

}  // namespace maptile::pg
