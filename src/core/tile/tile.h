// A tile in its three forms: column and row, path from the root, and stored id.
#pragma once

#include <array>
#include <cstdint>

#include "core/base/error.h"

namespace maptile {

constexpr int kMaxZoom = 31;

constexpr int64_t tiles_across(int zoom) { return int64_t{1} << zoom; }
constexpr uint64_t tiles_at_depth(int depth) { return uint64_t{1} << 2 * depth; }

// Invariant: 0 <= z <= kMaxZoom, and 0 <= x, y < tiles_across(z).
struct Tile {
  int z;
  int64_t x;
  int64_t y;

  friend bool operator==(Tile a, Tile b) { return a.z == b.z && a.x == b.x && a.y == b.y; }
  friend bool operator!=(Tile a, Tile b) { return !(a == b); }
};

// The path from the root as z base-4 digits: 0 NW, 1 NE, 2 SW, 3 SE.
struct Quadkey {
  int z;
  uint64_t digits;
};

// A tile's rank among the tiles of all zooms in quadkey order, where a tile comes just before its
// descendants. So ids compare as integers, every id from 0 to kLastId is a tile, and a tile and its
// descendants are one range. This is what tables and indexes store: it can never change.
using TileId = int64_t;

// How many tiles lie below one of this zoom.
constexpr int64_t descendant_count(int zoom) {
  return static_cast<int64_t>((UINT64_MAX >> 2 * zoom) / 3) - 1;
}
constexpr TileId kLastId = descendant_count(0);

namespace bits {

// Moves bit i to bit 2i.
constexpr uint64_t spread(uint64_t v) {
  v = (v | v << 16) & 0x0000FFFF0000FFFF;
  v = (v | v << 8) & 0x00FF00FF00FF00FF;
  v = (v | v << 4) & 0x0F0F0F0F0F0F0F0F;
  v = (v | v << 2) & 0x3333333333333333;
  return (v | v << 1) & 0x5555555555555555;
}

// Moves bit 2i to bit i.
constexpr int64_t gather(uint64_t v) {
  v &= 0x5555555555555555;
  v = (v | v >> 1) & 0x3333333333333333;
  v = (v | v >> 2) & 0x0F0F0F0F0F0F0F0F;
  v = (v | v >> 4) & 0x00FF00FF00FF00FF;
  v = (v | v >> 8) & 0x0000FFFF0000FFFF;
  return static_cast<int64_t>((v | v >> 16) & 0xFFFFFFFF);
}

constexpr uint64_t base4_digit_sum(uint64_t v) {
  v = (v & 0x3333333333333333) + (v >> 2 & 0x3333333333333333);
  v = (v + (v >> 4)) & 0x0F0F0F0F0F0F0F0F;
  return v * 0x0101010101010101 >> 56;
}

}  // namespace bits

constexpr Quadkey quadkey_of(Tile tile) {
  return {tile.z, bits::spread(tile.x) | bits::spread(tile.y) << 1};
}

constexpr Tile tile_of(Quadkey key) {
  return {key.z, bits::gather(key.digits), bits::gather(key.digits >> 1)};
}

// Digit d at zoom i passes its parent and d subtrees of (4^(32 - i) - 1) / 3 tiles each.
constexpr TileId id_of(Quadkey key) {
  const uint64_t aligned = key.digits << 2 * (kMaxZoom - key.z) << 2;
  return key.z + static_cast<TileId>((aligned - bits::base4_digit_sum(key.digits)) / 3);
}

namespace bits {

// What each byte of a zoom-31 column adds to an id. A row adds twice as much.
inline constexpr auto kColumnWeights = [] {
  std::array<std::array<TileId, 256>, 4> weights{};
  for (size_t byte = 0; byte < 4; byte++) {
    for (uint64_t value = 0; value < (byte < 3 ? 256 : 128); value++) {
      weights[byte][value] = id_of(Quadkey{kMaxZoom, spread(value << 8 * byte)}) - kMaxZoom;
    }
  }
  return weights;
}();

constexpr TileId weigh(int64_t column) {
  return kColumnWeights[0][column & 255] + kColumnWeights[1][column >> 8 & 255] +
         kColumnWeights[2][column >> 16 & 255] + kColumnWeights[3][column >> 24];
}

}  // namespace bits

// The same sum, in half the instructions that interleaving the bits would take.
constexpr TileId id_of(Tile tile) {
  const int below = kMaxZoom - tile.z;
  return tile.z + bits::weigh(tile.x << below) + 2 * bits::weigh(tile.y << below);
}

// Three times an id exceeds the aligned digits by at most 93, which pins down the zoom-28 tile
// that it is above or below to one of two.
constexpr Quadkey quadkey_of(TileId id) {
  Quadkey key{28, static_cast<uint64_t>(id) * 3 >> 8};
  int64_t rest = id - id_of(key);
  if (rest < 0) {
    const int up = static_cast<int>(-rest);
    if (key.digits % tiles_at_depth(up) == 0) return {key.z - up, key.digits >> 2 * up};
    key.digits--;
    rest = id - id_of(key);
  }
  for (const int subtree : {21, 5, 1}) {
    if (rest-- == 0) break;
    key = {key.z + 1, key.digits * 4 + static_cast<uint64_t>(rest / subtree)};
    rest %= subtree;
  }
  return key;
}

constexpr Tile tile_of(TileId id) { return tile_of(quadkey_of(id)); }

constexpr TileId last_descendant(TileId id) { return id + descendant_count(quadkey_of(id).z); }
constexpr bool contains(TileId outer, TileId inner) {
  return outer <= inner && inner <= last_descendant(outer);
}

// Requires zoom <= the tile's own.
constexpr Quadkey ancestor(Quadkey key, int zoom) {
  return {zoom, key.digits >> 2 * (key.z - zoom)};
}
constexpr Tile ancestor(Tile tile, int zoom) {
  return {zoom, tile.x >> (tile.z - zoom), tile.y >> (tile.z - zoom)};
}

constexpr Tile child(Tile tile, int digit) {
  return {tile.z + 1, 2 * tile.x + digit % 2, 2 * tile.y + digit / 2};
}

inline int check_zoom(int64_t zoom) {
  if (zoom < 0 || zoom > kMaxZoom) throw_outside("zoom", static_cast<double>(zoom), 0, kMaxZoom);
  return static_cast<int>(zoom);
}

// The tile of these numbers, or an error.
inline Tile checked_tile(int64_t z, int64_t x, int64_t y) {
  const int zoom = check_zoom(z);
  const auto last = static_cast<double>(tiles_across(zoom) - 1);
  return {zoom, check_range("tile x", x, 0, last), check_range("tile y", y, 0, last)};
}

}  // namespace maptile
