// tile_occupied, and what the maptile command asks about the tileset or table that it is given.
#include "pg/publish/occupied.h"

#include "pg/publish/open_layer.h"
#include "pg/publish/tilejson.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"
#include "pg/support/json.h"
#include "pg/support/refusal.h"

namespace maptile::pg {
namespace {

const char* name_arg(FunctionCallInfo fcinfo) { return text_to_cstring(PG_GETARG_TEXT_PP(0)); }

// A table counts as a tileset of one layer that is not published.
Tileset find_source(const char* name) {
  List* const parts = parse_name(name);
  if (load_tileset(find_tile_function(parts))) return find_tileset(name);
  const auto find_table = [parts] {
    return RangeVarGetRelid(makeRangeVarFromNameList(parts), AccessShareLock, true);
  };
  if (!OidIsValid(guarded(find_table))) {
    Refusal{ERRCODE_UNDEFINED_OBJECT, "no tileset or table is named " + quote(name),
            "Spell it as in SQL: with its schema if need be, and in double quotes if it has "
            "capitals."}
        .raise();
  }
  return parse_tileset(json_array({json_of(name)}), json_object());
}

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

// Makes the function return its rows in a store, which spills to disk.
ReturnSetInfo* begin_rows(FunctionCallInfo fcinfo) {
  auto* const set = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  if (set == nullptr || !IsA(set, ReturnSetInfo) || set->expectedDesc == nullptr ||
      (set->allowedModes & SFRM_Materialize) == 0) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("set-valued function called in context that cannot accept a set"));
  }
  MemoryContext caller = MemoryContextSwitchTo(set->econtext->ecxt_per_query_memory);
  set->returnMode = SFRM_Materialize;
  set->setDesc = CreateTupleDescCopy(set->expectedDesc);
  set->setResult =
      tuplestore_begin_heap((set->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  MemoryContextSwitchTo(caller);
  return set;
}

template <typename... Datums>
void add_row(ReturnSetInfo* set, Datums... datums) {
  Datum values[] = {datums...};
  bool nulls[sizeof...(datums)] = {};
  guarded([&] { tuplestore_putvalues(set->setResult, set->setDesc, values, nulls); });
}

}  // namespace

MAPTILE_FUNCTION(tile_occupied) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return 0;
  const int zoom = zoom_arg(fcinfo, 1);
  const auto area = PG_ARGISNULL(2) ? std::nullopt : std::optional(PG_GETARG_DATUM(2));
  const Tileset tileset = find_tileset(name_arg(fcinfo));
  if (tileset.grid) {
    throw Error(ErrorCode::kUnsupported,
                "tileset " + quote(tileset.name) + " is in grid " + quote(*tileset.grid) +
                    ", but a tile is one of Web Mercator",
                "Use tile_grid_cover() on its sources.");
  }
  find_occupied(tileset, {zoom, zoom, area, TileOrder::kQuadkey},
                [set](Tile tile) { add_row(set, datum_of(tile)); });
  return 0;
}

MAPTILE_FUNCTION(tile_export_plan) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  const OccupiedRequest request{zoom_arg(fcinfo, 1), zoom_arg(fcinfo, 2), box_arg(fcinfo, 3),
                                TileOrder::kHilbert};
  find_occupied(find_source(name_arg(fcinfo)), request, [set](Tile tile) {
    add_row(set, Int32GetDatum(tile.z), Int32GetDatum(static_cast<int32_t>(tile.x)),
            Int32GetDatum(static_cast<int32_t>(tile.y)));
  });
  return 0;
}

MAPTILE_FUNCTION(tile_export_source) {
  TupleDesc row_type = result_row_type(fcinfo, CurrentMemoryContext);
  const Tileset tileset = find_source(name_arg(fcinfo));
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

MAPTILE_FUNCTION(tile_export_json) {
  const Tileset tileset = find_source(name_arg(fcinfo));
  const Json json =
      PG_GETARG_BOOL(1) ? tilejson_of(tileset, std::nullopt) : describe_tileset(tileset);
  return jsonb_datum(json_text(json));
}

}  // namespace maptile::pg
