// What the maptile command asks about the tileset or table that it is given.
#include "pg/publish/export_source.h"
#include "pg/publish/occupied.h"
#include "pg/publish/statements.h"
#include "pg/publish/tile_cache.h"
#include "pg/publish/tilejson.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"
#include "pg/support/json.h"
#include "pg/support/row_store.h"
#include "pg/support/snapshot.h"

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

// The first two arguments are a source's name and the version that it must still have.
void check_version(FunctionCallInfo fcinfo, const ExportSource& source) {
  if (source.version() == cstring_arg(fcinfo, 1)) return;
  Refusal{ERRCODE_T_R_SERIALIZATION_FAILURE,
          quote(cstring_arg(fcinfo, 0)) + " was changed during the export",
          "It was published again, or a table, view or function behind it was replaced or altered. "
          "Export it again."}
      .raise();
}

// From a zoom and two arrays, of columns and of rows.
std::vector<TileNumbers> batch_args(FunctionCallInfo fcinfo, int first) {
  const auto array_arg = [fcinfo](int n) {
    return guarded([=] { return PG_GETARG_ARRAYTYPE_P(n); });
  };
  ArrayType* const xs = array_arg(first + 1);
  ArrayType* const ys = array_arg(first + 2);
  if (ARR_NDIM(xs) != 1 || ARR_NDIM(ys) != 1 || ARR_DIMS(xs)[0] != ARR_DIMS(ys)[0] ||
      ARR_HASNULL(xs) || ARR_HASNULL(ys)) {
    throw Error(ErrorCode::kOutOfRange, "x and y must be arrays of one length, with no nulls");
  }
  std::vector<TileNumbers> batch(ARR_DIMS(xs)[0]);
  for (size_t i = 0; i < batch.size(); i++) {
    batch[i] = {PG_GETARG_INT32(first), load<int32_t>(ARR_DATA_PTR(xs) + i * sizeof(int32_t)),
                load<int32_t>(ARR_DATA_PTR(ys) + i * sizeof(int32_t))};
  }
  return batch;
}

// Frees the server's memory after each tile.
void for_each_tile(const std::vector<TileNumbers>& batch,
                   const std::function<void(TileNumbers)>& visit) {
  MemoryContext scratch = guarded([] {
    return AllocSetContextCreate(CurrentMemoryContext, "maptile tile", ALLOCSET_DEFAULT_SIZES);
  });
  MemoryContext caller = MemoryContextSwitchTo(scratch);
  for (const TileNumbers numbers : batch) {
    check_for_interrupts();
    visit(numbers);
    MemoryContextReset(scratch);
  }
  MemoryContextSwitchTo(caller);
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
  const Oid function = tileset.function;
  // The function may be dropped while we wait for a source.
  const std::string call =
      OidIsValid(function)
          ? sql_name(guarded([function] { return get_func_namespace(function); }), tileset.name)
          : "";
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
  const Oid relation = OidIsValid(function) ? InvalidOid : tileset.layers[0].open_source();
  return guarded([&] {
    return row_of(row_type, CStringGetTextDatum(call.c_str()), ObjectIdGetDatum(relation),
                  Int64GetDatum(tileset.cache ? tileset.cache_bytes : 0),
                  CStringGetTextDatum(tileset.grid ? tileset.grid->c_str() : ""),
                  Int32GetDatum(min_zoom), Int32GetDatum(max_zoom));
  });
}

MAPTILE_FUNCTION(tile_export_version) {
  return varlena_of(ExportSource(cstring_arg(fcinfo, 0)).version());
}

MAPTILE_FUNCTION(tile_export_check) {
  check_version(fcinfo, ExportSource(cstring_arg(fcinfo, 0)));
  PG_RETURN_VOID();
}

MAPTILE_FUNCTION(tile_export_tiles) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  const bool is_last_zoom = PG_GETARG_BOOL(5);
  const ExportSource source(cstring_arg(fcinfo, 0));
  check_version(fcinfo, source);
  for_each_tile(batch_args(fcinfo, 2), [&](TileNumbers numbers) {
    const RenderedTile tile = source.tile(numbers, is_last_zoom);
    std::string thinned;
    for (size_t i = 0; is_last_zoom && i < tile.thinned_layers.size(); i++)
      thinned += quote(tile.thinned_layers[i]) + '\n';
    add_row(set, tile.mvt, varlena_of(thinned));
  });
  return 0;
}

// It does not call the tileset's function, which its owner could replace with any code meanwhile.
// It may stop after any tile, and leave the rest of the batch to another transaction.
MAPTILE_FUNCTION(tile_seed_tiles) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  const Tileset tileset = find_tileset(cstring_arg(fcinfo, 0));
  check_cache_in_use(tileset, PG_GETARG_INT32(1));
  bool goes_on = true;
  for_each_tile(batch_args(fcinfo, 1), [&](TileNumbers numbers) {
    if (!goes_on) return;
    Datum mvt = 0;
    retry_if_replaced([&] { mvt = serve_tile(tileset, numbers); });
    add_row(set, Int32GetDatum(static_cast<int32_t>(contents_size(mvt))));
    goes_on = has_time_to_seed();
  });
  return 0;
}

MAPTILE_FUNCTION(tile_export_json) {
  const Tileset tileset = find_export_source(cstring_arg(fcinfo, 0));
  const Json json =
      PG_GETARG_BOOL(1) ? tilejson_of(tileset, std::nullopt) : describe_tileset(tileset);
  return jsonb_datum(json_text(json));
}

}  // namespace maptile::pg
