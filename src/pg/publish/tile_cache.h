// Serves a tileset's tiles, from its cache where that is sure to give what rendering would.
// Safe to call with C++ objects alive.
//
// A stored tile keeps the snapshot that it was drawn in, and a fingerprint of the catalogs. It is
// good if the fingerprint is the same now, and no edit near it can be seen that could not be then.
// So editors never touch the cache, and a reader with an old snapshot stores nothing that misleads.
#pragma once

#include "pg/publish/tile_store.h"

namespace maptile::pg {

// A bytea of a tileset that has an owner. If that has been changed or dropped since it was read,
// the tile is drawn as it was defined then. Call it within retry_if_replaced().
Datum serve_tile(const Tileset& tileset, TileNumbers numbers);

// The cached tile, if there is one and it is just what drawing would give.
std::optional<Datum> find_exact_tile(const Tileset& tileset, TileNumbers numbers);

// Of the cached tiles that would be served now.
TileStore::Size measure_cache(const Tileset& tileset);

// Whether the transaction is well short of the age at which it stops storing the tiles of a view
// that uses the time.
bool has_time_to_seed();

// Raises an error if the tiles of a zoom are drawn each time.
void check_cache_in_use(const Tileset& tileset, int zoom);

void warn_of_idle_cache(const Tileset& tileset, const Refusal& obstacle);

}  // namespace maptile::pg
