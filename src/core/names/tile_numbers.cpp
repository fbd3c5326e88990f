#include "core/names/tile_numbers.h"

#include <utility>

namespace maptile {
namespace {

constexpr int kQuadbinMaxZoom = 26;
constexpr int kPrestoMaxZoom = 23;

[[noreturn]] void throw_invalid(const char* scheme, int64_t number, const std::string& rule) {
  throw Error(ErrorCode::kOutOfRange,
              std::to_string(number) + " is not a valid " + scheme + ": " + rule);
}

// How many tiles there are at all lower zooms.
constexpr uint64_t tiles_above(int zoom) { return (tiles_at_depth(zoom) - 1) / 3; }

// Turns a quadrant of the Hilbert curve, of this side, into the whole curve's orientation or back.
void turn_quadrant(int64_t side, bool east, bool south, int64_t& x, int64_t& y) {
  if (south) return;
  if (east) {
    x = side - 1 - x;
    y = side - 1 - y;
  }
  std::swap(x, y);
}

}  // namespace

Quadkey from_wire(int64_t number) {
  const auto bits = static_cast<uint64_t>(number);
  const int marker = number > 0 ? 63 - __builtin_clzll(bits) : 1;
  if (marker % 2 != 0) {
    throw Error(ErrorCode::kMalformedBinary,
                "invalid external \"tile\" value " + std::to_string(number),
                "In base 4 it must be a 1 followed by a quadkey.");
  }
  return {marker / 2, bits ^ tiles_at_depth(marker / 2)};
}

Tile from_legacy(int64_t zoom, int64_t x, int64_t y) {
  check_range("legacy zoom", zoom, legacy_zoom(kMaxZoom), legacy_zoom(0));
  return checked_tile(legacy_zoom(zoom), x, y);
}

int64_t to_quadbin(Quadkey key) {
  const int unused = kQuadbinMaxZoom - check_range("quadbin zoom", key.z, 0, kQuadbinMaxZoom);
  return static_cast<int64_t>(uint64_t{0x48} << 56 | static_cast<uint64_t>(key.z) << 52 |
                              key.digits << 2 * unused | (tiles_at_depth(unused) - 1));
}

Quadkey from_quadbin(int64_t number) {
  const auto bits = static_cast<uint64_t>(number);
  const auto zoom = static_cast<int>(bits >> 52 & 31);
  if (zoom <= kQuadbinMaxZoom) {
    const Quadkey key =
        ancestor(Quadkey{kQuadbinMaxZoom, bits % tiles_at_depth(kQuadbinMaxZoom)}, zoom);
    if (to_quadbin(key) == number) return key;
  }
  throw_invalid("quadbin", number,
                "must be the header 0x48, a zoom between 0 and 26, a quadkey and then ones");
}

int64_t to_pmtiles(Tile tile) {
  uint64_t index = 0;
  for (int64_t side = tiles_across(tile.z) / 2; side > 0; side /= 2) {
    const bool east = tile.x >= side;
    const bool south = tile.y >= side;
    index = index * 4 + (east ? 2 : 0) + (east != south ? 1 : 0);
    tile.x &= side - 1;
    tile.y &= side - 1;
    turn_quadrant(side, east, south, tile.x, tile.y);
  }
  return static_cast<int64_t>(tiles_above(tile.z) + index);
}

Tile from_pmtiles(int64_t number) {
  if (number < 0 || number > kLastId) {
    throw_invalid("PMTiles id", number, "must be between 0 and " + std::to_string(kLastId));
  }
  const auto bits = static_cast<uint64_t>(number);
  Tile tile{(63 - __builtin_clzll(bits * 3 + 1)) / 2, 0, 0};
  uint64_t index = bits - tiles_above(tile.z);
  for (int64_t side = 1; side < tiles_across(tile.z); side *= 2, index /= 4) {
    const bool east = (index & 2) != 0;
    const bool south = east != ((index & 1) != 0);
    turn_quadrant(side, east, south, tile.x, tile.y);
    tile.x += east ? side : 0;
    tile.y += south ? side : 0;
  }
  return tile;
}

int64_t to_presto(Tile tile) {
  const int64_t zoom = check_range("Presto zoom", tile.z, 0, kPrestoMaxZoom);
  return tile.x << 32 | zoom << 26 | tile.y;
}

Tile from_presto(int64_t number) {
  const Tile tile{static_cast<int>(number >> 26 & 63), number >> 32, number & ((1 << 26) - 1)};
  if (number < 0 || tile.z > kPrestoMaxZoom || (tile.x | tile.y) >= tiles_across(tile.z)) {
    throw_invalid("Presto tile id", number,
                  "must hold a zoom between 0 and 23, and an x and y below 2^zoom");
  }
  return tile;
}

}  // namespace maptile
