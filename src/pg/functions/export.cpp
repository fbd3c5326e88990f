// What the maptile command asks about the tileset or table that it is given.
#include "pg/publish/export_source.h"
#include "pg/publish/occupied.h"
#include "pg/publish/tilejson.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"
#include "pg/support/json.h"
#include "pg/support/row_store.h"

namespace maptile::pg {
namespace {

// West, south, east and north as a polygon, with longitudes that run on past the antimeridian.
std::optional<Datum> box_arg(FunctionCallInfo fcinfo, int n) {
  ArrayType* const array = PG_GETARG_ARRAYTYPE_P(n);
  if (ARR_NDIM(array) == 0) return std::nullopt;
  if (ARR_NDIM(array) != 1 || ARR_DIMS(array)[0] != 4 || ARR_HASNULL(array))
    throw Error(ErrorCode::kOutOfRange, "box must hold four numbers, or none");
  auto box = load<Bounds>(ARR_DATA_PTR(array));
  if (box.min_x > box.max_x && box.min_x >= 0) box.min_x -= 360;
  if (box.min_x > box.max_x) box.max_x += 360;
  return box_datum(box, kDegreesSrid);
}

// The source that the first argument names, if it still has the version that the second gives.
const ExportSource& same_source(FunctionCallInfo fcinfo) {
  struct Found {
    std::string name;
    std::unique_ptr<ExportSource> source;
  };
  Found& found = call_state<Found>(fcinfo);
  const char* const name = cstring_arg(fcinfo, 0);
  if (!found.source || found.name != name) found = {name, std::make_unique<ExportSource>(name)};
  if (found.source->version() == cstring_arg(fcinfo, 1)) return *found.source;
  Refusal{ERRCODE_T_R_SERIALIZATION_FAILURE, quote(name) + " was changed during the export",
          "It was published again, or a table, view or function behind it was replaced. Export it "
          "again."}
      .raise();
}

}  // namespace

MAPTILE_FUNCTION(tile_export_plan) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  const OccupiedRequest request{zoom_arg(fcinfo, 1), zoom_arg(fcinfo, 2), box_arg(fcinfo, 3),
                                TileOrder::kHilbert};
  find_occupied(find_export_source(cstring_arg(fcinfo, 0)), request, [set](Tile tile) {
    add_row(set, Int32GetDatum(tile.z), Int32GetDatum(static_cast<int32_t>(tile.x)),
            Int32GetDatum(static_cast<int32_t>(tile.y)));
  });
  return 0;
}

MAPTILE_FUNCTION(tile_export_source) {
  TupleDesc row_type = result_row_type(fcinfo, CurrentMemoryContext);
  const Tileset tileset = find_export_source(cstring_arg(fcinfo, 0));
  for (const TilesetLayer& layer : tileset.layers) {
    const OpenLayer open = OpenLayer::open(tileset, layer);
    open.read([&] {
      lock_layer(open.source(), layer.options);
      report_if_slow(open.source(), layer.options, WARNING);
    });
  }

  int min_zoom = kMaxZoom;
  int max_zoom = 0;
  for (const TilesetLayer& layer : tileset.layers) {
    min_zoom = std::min(min_zoom, layer.min_zoom);
    max_zoom = std::max(max_zoom, layer.max_zoom.value_or(kMaxZoom));
  }
  if (tileset.grid) {
    const TileGrid& grid = find_tile_grid(*tileset.grid)->grid;
    min_zoom = std::max(min_zoom, grid.min_zoom());
    max_zoom = std::min(max_zoom, grid.max_zoom());
  }
  const Oid function = tileset.function;
  const Oid relation = OidIsValid(function) ? InvalidOid : tileset.layers[0].open_source();
  return guarded([&] {
    const char* const call =
        OidIsValid(function)
            ? quote_qualified_identifier(get_namespace_name(get_func_namespace(function)),
                                         get_func_name(function))
            : "";
    return row_of(row_type, CStringGetTextDatum(call), ObjectIdGetDatum(relation),
                  Int64GetDatum(tileset.cache ? tileset.cache_bytes : 0),
                  CStringGetTextDatum(tileset.grid ? tileset.grid->c_str() : ""),
                  Int32GetDatum(min_zoom), Int32GetDatum(max_zoom));
  });
}

MAPTILE_FUNCTION(tile_export_version) {
  return varlena_of(ExportSource(cstring_arg(fcinfo, 0)).version());
}

MAPTILE_FUNCTION(tile_export_check) {
  same_source(fcinfo);
  PG_RETURN_VOID();
}

MAPTILE_FUNCTION(tile_export_tile) {
  TupleDesc row_type = result_row_type(fcinfo, CurrentMemoryContext);
  const bool is_last = PG_GETARG_BOOL(5);
  const RenderedTile tile = same_source(fcinfo).tile(
      {PG_GETARG_INT32(2), PG_GETARG_INT32(3), PG_GETARG_INT32(4)}, is_last);
  std::string thinned;
  for (size_t i = 0; is_last && i < tile.thinned_layers.size(); i++)
    thinned += quote(tile.thinned_layers[i]) + '\n';
  const Datum lines = varlena_of(thinned);
  return guarded([&] { return row_of(row_type, tile.mvt, lines); });
}

MAPTILE_FUNCTION(tile_export_json) {
  const Tileset tileset = find_export_source(cstring_arg(fcinfo, 0));
  const Json json =
      PG_GETARG_BOOL(1) ? tilejson_of(tileset, std::nullopt) : describe_tileset(tileset);
  return jsonb_datum(json_text(json));
}

}  // namespace maptile::pg
