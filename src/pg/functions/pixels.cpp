// Pixels, scale and windows.
#include "core/map/pixel.h"
#include "pg/support/geometry_io.h"
#include "pg/support/row_stream.h"

namespace maptile::pg {
namespace {

MapPoint lonlat_args(FunctionCallInfo fcinfo) {
  return locate_lonlat(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1));
}
Pixel pixel_args(FunctionCallInfo fcinfo) { return {PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1)}; }
Datum pair_of(FunctionCallInfo fcinfo, Point<double> p) { return record_of(fcinfo, p.x, p.y); }

Viewport open_viewport(FunctionCallInfo fcinfo) {
  return {lonlat_args(fcinfo), zoom_arg(fcinfo, 2), PG_GETARG_FLOAT8(3), PG_GETARG_FLOAT8(4),
          PG_GETARG_FLOAT8(5)};
}

}  // namespace

MAPTILE_FUNCTION(tile_world_size) {
  PG_RETURN_FLOAT8(world_size(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1)));
}

MAPTILE_FUNCTION(tile_world_pixel) {
  return pair_of(fcinfo,
                 world_pixel(lonlat_args(fcinfo), PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_point_world_pixel) {
  const std::optional<MapPoint> point = read_point(PG_GETARG_DATUM(0));
  if (!point) PG_RETURN_NULL();
  return pair_of(fcinfo, world_pixel(*point, PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)));
}

MAPTILE_FUNCTION(tile_world_lonlat) {
  return pair_of(fcinfo,
                 world_lonlat(pixel_args(fcinfo), PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_pixel) {
  return pair_of(fcinfo,
                 pixel_in_tile(lonlat_args(fcinfo), tile_arg(fcinfo, 2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_point_pixel) {
  const std::optional<MapPoint> point = read_point(PG_GETARG_DATUM(0));
  if (!point) PG_RETURN_NULL();
  return pair_of(fcinfo, pixel_in_tile(*point, tile_arg(fcinfo, 1), PG_GETARG_FLOAT8(2)));
}

MAPTILE_FUNCTION(tile_lonlat) {
  return pair_of(fcinfo,
                 lonlat_in_tile(pixel_args(fcinfo), tile_arg(fcinfo, 2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_from_pixel) {
  return datum_of(pixel_owner(pixel_args(fcinfo), zoom_arg(fcinfo, 2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_resolution) {
  PG_RETURN_FLOAT8(resolution(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)));
}

MAPTILE_FUNCTION(tile_zoom_for_resolution) {
  PG_RETURN_FLOAT8(
      zoom_for_resolution(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)));
}

MAPTILE_FUNCTION(tile_scale) {
  PG_RETURN_FLOAT8(
      scale(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_zoom_for_scale) {
  PG_RETURN_FLOAT8(zoom_for_scale(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2),
                                  PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_zoom_to_fit) {
  const MapGeometry geometry = read_on_map(PG_GETARG_DATUM(0));
  if (geometry.paths.empty()) PG_RETURN_NULL();
  PG_RETURN_FLOAT8(zoom_to_fit(fitted_bounds(geometry), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2),
                               PG_GETARG_FLOAT8(3)));
}

MAPTILE_FUNCTION(tile_viewport) {
  const Viewport& viewport = row_source(fcinfo, [fcinfo] {
    const Viewport opened = open_viewport(fcinfo);
    check_row_count(opened.count());
    return opened;
  });
  FuncCallContext* const call = SRF_PERCALL_SETUP();
  if (call->call_cntr == viewport.count()) return return_row(fcinfo, std::nullopt);
  if (call->tuple_desc == nullptr)
    call->tuple_desc = result_row_type(fcinfo, call->multi_call_memory_ctx);
  const auto [tile, corner] = viewport.at(call->call_cntr);
  return return_row(fcinfo, row_of(call->tuple_desc, datum_of(tile), Float8GetDatum(corner.x),
                                   Float8GetDatum(corner.y)));
}

MAPTILE_FUNCTION(tile_viewport_support) { return estimate_rows(fcinfo, count_of<open_viewport>); }

}  // namespace maptile::pg
