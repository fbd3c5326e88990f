#include <functional>

#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"
#include "unit/support.h"

namespace maptile {
namespace {

std::string naive_quadkey(Tile tile) {
  std::string key;
  for (int bit = tile.z - 1; bit >= 0; bit--)
    key += static_cast<char>('0' + (tile.x >> bit & 1) + 2 * (tile.y >> bit & 1));
  return key;
}

template <typename Value>
std::string written(char* (*write)(Value, char*), Value value) {
  char text[kTileTextSize];
  return {text, write(value, text)};
}

TEST(TileId, CountsTilesInPreorder) {
  for_random_tiles(26, 8, [](Tile start) {
    while (start.z < 26) start = child(start, static_cast<int>(start.x + start.z) % 2 * 3);
    TileId expected = id_of(start);
    const std::function<void(Tile)> visit = [&](Tile tile) {
      ASSERT_EQ(id_of(tile), expected);
      ASSERT_EQ(tile_of(expected++), tile);
      for (int digit = 0; digit < 4 && tile.z < kMaxZoom; digit++) visit(child(tile, digit));
    };
    visit(start);
    EXPECT_EQ(last_descendant(id_of(start)), expected - 1);
  });
}

TEST(TileId, EveryIdIsATile) {
  Random random(2);
  for (int i = 0; i < 200000; i++) {
    const TileId id = i < 1000 ? i : i < 2000 ? kLastId - (i - 1000) : random.integer(0, kLastId);
    ASSERT_EQ(id_of(tile_of(id)), id);
  }
  EXPECT_EQ(tile_of(kLastId), (Tile{31, INT32_MAX, INT32_MAX}));
}

TEST(TileId, OrderAndContainmentAreThoseOfQuadkeys) {
  Random random(3);
  for_random_tiles(kMaxZoom, 2000, [&](Tile a) {
    Tile b = ancestor(a, random.small(0, a.z));
    for (const int zoom = random.small(b.z, kMaxZoom); b.z < zoom;)
      b = child(b, random.small(0, 3));
    const std::string key_a = naive_quadkey(a);
    const std::string key_b = naive_quadkey(b);
    ASSERT_EQ(tile_of(id_of(a)), a);
    ASSERT_EQ(id_of(a) < id_of(b), key_a < key_b);
    ASSERT_EQ(contains(id_of(a), id_of(b)), key_b.rfind(key_a, 0) == 0);
  });
}

TEST(TileText, RoundTripsAtEveryZoom) {
  for_random_tiles(kMaxZoom, 500, [](Tile tile) {
    ASSERT_EQ(parse_tile(written(write_tile, tile)), tile);
    ASSERT_EQ(written(write_quadkey, quadkey_of(tile)), naive_quadkey(tile));
    ASSERT_EQ(tile_of(parse_quadkey(" " + naive_quadkey(tile) + "\r\n")), tile);
    ASSERT_EQ(tile_of(parse_keyhole(written(write_keyhole, quadkey_of(tile)))), tile);
  });
}

TEST(TileText, RefusesAllElse) {
  for (const char* text : {"", "3", "3/4", "3/4/", "/4/2", "3//2", "3/4/2/", "3 /4/2", "+3/4/2",
                           "3/4/2.png", "3.0/4/2", "0x3/4/2"}) {
    EXPECT_TRUE(fails([&] { parse_tile(text); }, ErrorCode::kMalformedText, text));
  }
  for (const char* text : {"32/0/0", "-1/0/0", "3/8/0", "3/0/-1", "31/2147483648/0",
                           "3/4294967296/0", "3/0/18446744073709551616"}) {
    EXPECT_TRUE(fails([&] { parse_tile(text); }, ErrorCode::kOutOfRange, text));
  }
  for (int byte = 0; byte < 256; byte++) {
    const char c = static_cast<char>(byte);
    EXPECT_EQ(quadkey_digit(c) >= 0, std::string("0123").find(c) != std::string::npos) << byte;
    EXPECT_EQ(keyhole_digit(c) >= 0, std::string("qrstQRST").find(c) != std::string::npos) << byte;
  }
  EXPECT_TRUE(
      fails([] { parse_quadkey(std::string(2 << 20, '1')); }, ErrorCode::kPastLimit, "1048576"));
}

TEST(TileText, MessagesDoNotSplitCharacters) {
  std::string text = "a";
  for (int i = 0; i < 100; i++) text += "é";
  EXPECT_EQ(quote(text), "\"a...\"");
}

TEST(TileNumbers, RoundTripAtEveryZoomThatTheyAllow) {
  for_random_tiles(kMaxZoom, 500, [](Tile tile) {
    ASSERT_EQ(tile_of(from_wire(to_wire(quadkey_of(tile)))), tile);
    ASSERT_EQ(from_pmtiles(to_pmtiles(tile)), tile);
    ASSERT_EQ(from_legacy(17 - tile.z, tile.x, tile.y), tile);
    ASSERT_EQ(flip_rows(flip_rows(tile)), tile);
  });
  for_random_tiles(26, 500, [](Tile tile) {
    ASSERT_EQ(tile_of(from_quadbin(to_quadbin(quadkey_of(tile)))), tile);
  });
  for_random_tiles(23, 500, [](Tile tile) { ASSERT_EQ(from_presto(to_presto(tile)), tile); });
}

TEST(TileNumbers, DecodersTakeOnlyWhatEncodersWrite) {
  int refused = 0;
  for_random_tiles(23, 10, [&](Tile tile) {
    const auto check = [&](int64_t number, auto encode, auto decode) {
      for (int bit = 0; bit < 64; bit++) {
        const int64_t damaged = number ^ static_cast<int64_t>(uint64_t{1} << bit);
        std::optional<decltype(decode(0))> decoded;
        try {
          decoded = decode(damaged);
        } catch (const Error&) {
          refused++;
          continue;
        }
        EXPECT_EQ(encode(*decoded), damaged);
        EXPECT_EQ(id_of(tile_of(id_of(*decoded))), id_of(*decoded));
      }
    };
    check(to_quadbin(quadkey_of(tile)), to_quadbin, from_quadbin);
    check(to_presto(tile), to_presto, from_presto);
    check(to_pmtiles(tile), to_pmtiles, from_pmtiles);
    check(to_wire(quadkey_of(tile)), to_wire, from_wire);
  });
  EXPECT_GT(refused, 10000);
}

TEST(TileNumbers, SuccessivePmtilesIdsAreAdjacent) {
  for_random_tiles(kMaxZoom, 500, [](Tile tile) {
    if (to_pmtiles(tile) == kLastId) return;
    const Tile next = from_pmtiles(to_pmtiles(tile) + 1);
    if (next.z == tile.z) {
      ASSERT_EQ(std::abs(next.x - tile.x) + std::abs(next.y - tile.y), 1);
    } else {
      ASSERT_EQ(next, (Tile{tile.z + 1, 0, 0}));
    }
  });
}

}  // namespace
}  // namespace maptile
