// A tile as a number, in our wire format and in other people's schemes.
// Each decoder refuses what its encoder could not have written.
#pragma once

#include <cstdint>

#include "core/tile/tile.h"

namespace maptile {

// Binary I/O: a one, then the quadkey's digits, in base 4. This can never change.
inline int64_t to_wire(Quadkey key) {
  return static_cast<int64_t>(tiles_at_depth(key.z) | key.digits);
}
Quadkey from_wire(int64_t number);

// Google Maps v1 counted zoom backwards. The function is its own inverse.
constexpr int64_t legacy_zoom(int64_t zoom) { return 17 - zoom; }
Tile from_legacy(int64_t zoom, int64_t x, int64_t y);

// TMS counts rows from the south. The function is its own inverse.
constexpr Tile flip_rows(Tile tile) { return {tile.z, tile.x, tiles_across(tile.z) - 1 - tile.y}; }

int64_t to_quadbin(Quadkey key);
Quadkey from_quadbin(int64_t number);

int64_t to_pmtiles(Tile tile);
Tile from_pmtiles(int64_t number);

int64_t to_presto(Tile tile);
Tile from_presto(int64_t number);

}  // namespace maptile
