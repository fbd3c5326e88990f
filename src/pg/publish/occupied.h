// The tiles in which a tileset may have a feature, buffers included. Safe to call with C++ objects
// alive.
//
// It reads each source once (in a grid whose levels do not halve, once for each zoom), and puts the
// tiles in order with the server's own sort, which spills to disk past work_mem.
#pragma once

#include "core/tile/tile.h"
#include "pg/publish/tileset.h"

namespace maptile::pg {

// Of the tiles within a zoom.
enum class TileOrder { kQuadkey, kHilbert };

struct OccupiedRequest {
  int min_zoom;
  int max_zoom;
  std::optional<Datum> area;  // a geometry: only tiles of its cover are wanted
  TileOrder order;
};

// Visits each tile once, zoom by zoom. In another grid, a Tile holds that grid's three numbers.
// Fails if there are more than maptile.max_tiles.
void find_occupied(const Tileset& tileset, const OccupiedRequest& request,
                   const std::function<void(Tile)>& visit);

}  // namespace maptile::pg
