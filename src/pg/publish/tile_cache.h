// Serves a tileset's tiles, from its cache where that is sure to give what rendering would.
// Safe to call with C++ objects alive.
//
// A stored tile keeps the snapshot that it was drawn in, and a fingerprint of the catalogs. It is
// good if the fingerprint is the same now, and no edit near it can be seen that could not be then.
// So editors never touch the cache, and a reader with an old snapshot stores nothing that misleads.
#pragma once

#include "pg/publish/tile_store.h"

namespace maptile::pg {

// A bytea. The current user is the one whose rights the function runs with.
Datum serve_tile(Oid function, TileNumbers numbers);

// Of the tiles that would be served now. Call it within with_rights_of().
TileStore::Size measure_cache(Oid function);

}  // namespace maptile::pg
