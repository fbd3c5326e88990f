// Other grids: their table, and the ways between their tiles and the ground.
#include "core/geometry/outline.h"
#include "core/map/pixel.h"
#include "pg/support/geometry_io.h"
#include "pg/support/json.h"
#include "pg/support/tile_address.h"

extern "C" {
#include "commands/trigger.h"
}

namespace maptile::pg {
namespace {

constexpr double kWebMercatorPixels = 256;

TileAddress address_args(FunctionCallInfo fcinfo, int first) {
  return find_tile_address(text_arg(fcinfo, first + 3), PG_GETARG_INT32(first),
                           PG_GETARG_INT32(first + 1), PG_GETARG_INT32(first + 2));
}

// Far from the grid, a point is only outside it.
std::optional<Point<int32_t>> column_and_row_at(Datum geometry, int32_t z, std::string_view grid) {
  const std::shared_ptr<const TileMatrix> matrix = find_tile_matrix(grid, z);
  const auto point = read_single_point(geometry);
  if (!point) return std::nullopt;
  const Crs crs = find_crs(point->srid, false, matrix.get());
  if (!matrix) return column_and_row(owner(crs.locate(point->vertex), z), nullptr);
  if (crs.direct() && !Crs::is_native(crs.srid) && !crs.reach().holds(point->vertex) &&
      std::isfinite(point->vertex.x + point->vertex.y)) {
    return std::nullopt;
  }
  const std::optional<Tile> tile = matrix->owner(crs.locate(point->vertex));
  return tile ? matrix->column_and_row(*tile) : std::nullopt;
}

std::optional<Pixel> pixel_at(Datum geometry, const TileAddress& address) {
  const auto point = read_single_point(geometry);
  if (!point) return std::nullopt;
  const Crs crs = find_crs(point->srid, false, address.matrix.get());
  if (!address.matrix)
    return pixel_in_tile(crs.locate(point->vertex), address.tile, kWebMercatorPixels);

  std::optional<Vertex> v = crs.in_plane(point->vertex);
  if (!v) return std::nullopt;
  const TileMatrix& matrix = *address.matrix;
  const Bounds box = matrix.bounds(address.tile, 0);
  const double turns = (box.centre().x - v->x) / matrix.map_width();
  if (matrix.repeats() && std::abs(turns) > 0.5) v->x += std::round(turns) * matrix.map_width();
  const double cell = matrix.layout().cell_size;
  return Pixel{(v->x - box.min_x) / cell, (box.max_y - v->y) / cell};
}

// A restore may load this table before spatial_ref_sys. It turns check_function_bodies off for just
// such forward references.
GridCrs find_or_await_crs(const std::string& authority, int32_t code) {
  try {
    return find_grid_crs(authority, code);
  } catch (const Error&) {
    if (check_function_bodies) throw;
    return {{kNoSrid, 1, 0}, {"X", "Y"}, false};
  }
}

TriggerData* trigger_of(FunctionCallInfo fcinfo) {
  if (!CALLED_AS_TRIGGER(fcinfo)) elog(ERROR, "function must be called as a trigger");
  return reinterpret_cast<TriggerData*>(fcinfo->context);
}

}  // namespace

MAPTILE_FUNCTION(tile_grid_check) {
  const TriggerData* const trigger = trigger_of(fcinfo);
  TupleDesc columns = RelationGetDescr(trigger->tg_relation);
  const int column = SPI_fnumber(columns, "definition");
  if (!TRIGGER_FIRED_FOR_ROW(trigger->tg_event) || column <= 0 ||
      SPI_gettypeid(columns, column) != JSONBOID) {
    elog(ERROR, "function must be called for each row of tile_grids");
  }
  HeapTuple row =
      TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple : trigger->tg_trigtuple;
  bool is_null = false;
  const Datum definition = SPI_getbinval(row, columns, column, &is_null);
  if (!is_null) parse_grid(read_json(definition, "a grid's definition"), find_or_await_crs);
  return PointerGetDatum(row);
}

MAPTILE_FUNCTION(tile_grid_protect) {
  const TriggerData* const trigger = trigger_of(fcinfo);
  const char* const name =
      TRIGGER_FIRED_FOR_ROW(trigger->tg_event)
          ? SPI_getvalue(trigger->tg_trigtuple, RelationGetDescr(trigger->tg_relation), 1)
          : nullptr;
  ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
          name != nullptr ? errmsg("built-in grid \"%s\" cannot be changed or removed", name)
                          : errmsg("built-in grids cannot be removed"),
          errhint("Insert, update and delete grids under names of your own."));
}

MAPTILE_FUNCTION(tile_skip_row) {
  trigger_of(fcinfo);
  return PointerGetDatum(nullptr);
}

MAPTILE_FUNCTION(tile_grid_define) {
  const int32_t srid = check_srid(PG_GETARG_INT32(0));
  const std::string name = name_of_crs(srid);
  const GridCrs crs = find_grid_crs("SRID", srid);
  const Vertex north_west{PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2)};
  return jsonb_datum(
      json_text(define_quadtree(name, crs, north_west, PG_GETARG_FLOAT8(3), PG_GETARG_INT32(4))));
}

MAPTILE_FUNCTION(tile_grid_at) {
  const auto found = column_and_row_at(PG_GETARG_DATUM(0), PG_GETARG_INT32(1), text_arg(fcinfo, 2));
  if (!found) PG_RETURN_NULL();
  return row_of(kept_row_type(fcinfo), PG_GETARG_DATUM(1), Int32GetDatum(found->x),
                Int32GetDatum(found->y));
}

MAPTILE_FUNCTION(tile_grid_envelope) {
  for (const int required : {0, 1, 2, 3, 5}) {
    if (PG_ARGISNULL(required)) PG_RETURN_NULL();
  }
  const TileAddress address = address_args(fcinfo, 0);
  const int32_t own = address.matrix ? address.matrix->srid() : kMercatorSrid;
  const int32_t srid = PG_ARGISNULL(4) ? own : check_srid(PG_GETARG_INT32(4));
  const std::vector<Vertex> ring =
      tile_outline(address.tile, PG_GETARG_FLOAT8(5), find_crs(srid, false, address.matrix.get()));
  return guarded([&] { return ring_datum(ring.data(), ring.size(), srid); });
}

MAPTILE_FUNCTION(tile_grid_pixel) {
  const std::optional<Pixel> pixel = pixel_at(PG_GETARG_DATUM(0), address_args(fcinfo, 1));
  if (!pixel) PG_RETURN_NULL();
  return record_of(fcinfo, pixel->x, pixel->y);
}

MAPTILE_FUNCTION(tile_grid_resolution) {
  const auto matrix = find_tile_matrix(text_arg(fcinfo, 1), PG_GETARG_INT32(0));
  PG_RETURN_FLOAT8(matrix ? matrix->layout().cell_size
                          : resolution(PG_GETARG_INT32(0), 0, kWebMercatorPixels));
}

}  // namespace maptile::pg
