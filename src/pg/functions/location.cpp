// From a point to its tile, and from a tile to the ground.
#include <array>

#include "core/map/extent.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

constexpr int kStepsPerSide = 32;

Vertex from_degrees(Vertex degrees, const Crs& crs) {
  std::optional<Vertex> image =
      crs.projection->from_degrees({wrap_longitude(degrees.x), degrees.y});
  if (!image) {
    throw Error(ErrorCode::kOutOfRange, "point (" + show(degrees.x) + " " + show(degrees.y) +
                                            ") of the tile has no image in SRID " +
                                            std::to_string(crs.srid));
  }
  if (crs.projection->angular()) {
    const double unit = crs.projection->unit();
    const double lon = degrees.x - crs.projection->prime_meridian();
    image->x += 360 / unit * std::round((lon - image->x * unit) / 360);
  }
  return *image;
}

Vertex from_map(Point<double> p, const Crs& crs) {
  if (crs.srid == kMercatorSrid) return {easting_at(p.x), northing_at(p.y)};
  const Vertex degrees{longitude_at(p.x), latitude_at(p.y)};
  return crs.projection == nullptr ? degrees : from_degrees(degrees, crs);
}

Datum envelope(Tile tile, const Crs& crs, double margin) {
  if (!(margin > -0.5 && margin < 1e100))
    throw_out_of_range("margin", margin, "above -0.5 and below 1e+100");
  const Box<double> extent = grown_extent(tile, margin);
  if (crs.projection == nullptr) {
    return box_datum(crs.srid == kMercatorSrid ? in_metres(extent) : in_degrees(extent), crs.srid);
  }

  const auto turns =
      corners_of({extent.min_x, extent.max_y, extent.max_x, extent.min_y});  // y is down
  std::array<Vertex, size_t{4} * kStepsPerSide> ring{};
  for (size_t i = 0; i < ring.size(); i++) {
    const Point<double> from = turns[i / kStepsPerSide];
    const Point<double> to = turns[(i / kStepsPerSide + 1) % 4];
    const double share = static_cast<double>(i % kStepsPerSide) / kStepsPerSide;
    ring[i] = from_map({from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)}, crs);
  }
  return ring_datum(ring.data(), ring.size(), crs.srid);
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
