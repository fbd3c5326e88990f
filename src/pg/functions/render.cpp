// A table or a view as one layer: tile_render, tile_grid_render and tile_mvt.
#include "core/draw/tile_frame.h"
#include "pg/render/table_layer.h"
#include "pg/support/datum.h"
#include "pg/support/json.h"
#include "pg/support/snapshot.h"
#include "pg/support/spatial_ref.h"

namespace maptile::pg {
namespace {

bool has_null(FunctionCallInfo fcinfo, std::initializer_list<int> arguments) {
  return std::any_of(arguments.begin(), arguments.end(),
                     [fcinfo](int n) { return PG_ARGISNULL(n); });
}

std::optional<std::string> name_arg(FunctionCallInfo fcinfo, int n) {
  if (PG_ARGISNULL(n)) return std::nullopt;
  return std::string(guarded([&] { return text_arg(fcinfo, n); }));
}

std::optional<std::vector<std::string>> columns_arg(FunctionCallInfo fcinfo, int n) {
  if (PG_ARGISNULL(n)) return std::nullopt;
  const TextArray array = guarded([&] { return text_array_arg(fcinfo, n); });
  std::vector<std::string> names;
  for (int i = 0; i < array.size; i++) {
    if (array.nulls[i]) throw Error(ErrorCode::kOutOfRange, "columns must not hold a null");
    names.emplace_back(bytes_of(array.values[i]));
  }
  return names;
}

// The source is the first argument, and the options are the last.
Datum render_tile_of(FunctionCallInfo fcinfo, const TileAddress& address) {
  const RenderOptions options = read_render_options(fcinfo->args[PG_NARGS() - 1]);
  std::string bytes;
  retry_if_replaced([&] { bytes = render_layer({PG_GETARG_OID(0)}, address, options).bytes; });
  return varlena_of(bytes);
}

}  // namespace

MAPTILE_FUNCTION(tile_render) {
  if (has_null(fcinfo, {0, 1})) PG_RETURN_NULL();
  return render_tile_of(fcinfo, {tile_arg(fcinfo, 1)});
}

MAPTILE_FUNCTION(tile_grid_render) {
  if (has_null(fcinfo, {0, 1, 2, 3, 4})) PG_RETURN_NULL();
  const TileAddress address = find_tile_address(text_arg(fcinfo, 4), PG_GETARG_INT32(1),
                                                PG_GETARG_INT32(2), PG_GETARG_INT32(3));
  return render_tile_of(fcinfo, address);
}

MAPTILE_FUNCTION(tile_mvt) {
  enum { kSource, kTile, kColumns, kGeomColumn, kIdColumn, kLayer, kExtent, kBuffer, kSrid };
  if (has_null(fcinfo, {kSource, kTile, kExtent, kBuffer, kSrid})) PG_RETURN_NULL();
  const TileFrame frame = TileFrame::checked(tile_arg(fcinfo, kTile), PG_GETARG_INT32(kExtent),
                                             PG_GETARG_INT32(kBuffer));
  RenderOptions options;
  options.extent = frame.extent;
  options.buffer = frame.buffer;
  options.srid = check_srid(PG_GETARG_INT32(kSrid));
  options.columns = columns_arg(fcinfo, kColumns);
  options.geom_column = name_arg(fcinfo, kGeomColumn);
  options.id_column = name_arg(fcinfo, kIdColumn);
  options.layer = name_arg(fcinfo, kLayer);
  std::string bytes;
  retry_if_replaced(
      [&] { bytes = render_verbatim({PG_GETARG_OID(kSource)}, frame.tile, options); });
  return varlena_of(bytes);
}

}  // namespace maptile::pg
