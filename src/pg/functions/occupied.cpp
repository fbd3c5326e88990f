// tile_occupied.
#include "pg/publish/occupied.h"

#include "pg/support/datum.h"
#include "pg/support/row_store.h"

namespace maptile::pg {

MAPTILE_FUNCTION(tile_occupied) {
  ReturnSetInfo* const set = begin_rows(fcinfo);
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return 0;
  const int zoom = zoom_arg(fcinfo, 1);
  const auto area = PG_ARGISNULL(2) ? std::nullopt : std::optional(PG_GETARG_DATUM(2));
  const Tileset tileset = find_tileset(cstring_arg(fcinfo, 0));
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

}  // namespace maptile::pg
