// Seeded random input, and ways to look at results.
#pragma once

#include <algorithm>
#include <ostream>
#include <random>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "core/tile/tile.h"

namespace maptile {

// The same numbers with any standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  int64_t integer(int64_t least, int64_t most) {
    return least + static_cast<int64_t>(engine_() % (static_cast<uint64_t>(most - least) + 1));
  }
  int small(int least, int most) { return static_cast<int>(integer(least, most)); }
  double real(double least, double most) {
    return least + (most - least) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }

  // One in four coordinates is at an end of the map.
  Tile tile(int zoom) {
    const int64_t last = tiles_across(zoom) - 1;
    const auto index = [&] { return small(0, 3) == 0 ? last * small(0, 1) : integer(0, last); };
    return {zoom, index(), index()};
  }

 private:
  std::mt19937_64 engine_;
};

inline std::ostream& operator<<(std::ostream& out, Tile tile) {
  return out << tile.z << '/' << tile.x << '/' << tile.y;
}

// Calls back with random tiles of every zoom up to the last.
template <typename Check>
void for_random_tiles(int last_zoom, int each, Check check) {
  Random random(1);
  for (int zoom = 0; zoom <= last_zoom && !testing::Test::HasFailure(); zoom++) {
    for (int i = 0; i < each; i++) check(random.tile(zoom));
  }
}

// In tile order.
inline std::vector<Tile> all_tiles(int zoom) {
  std::vector<Tile> tiles;
  for (uint64_t digits = 0; digits < tiles_at_depth(zoom); digits++)
    tiles.push_back(tile_of(Quadkey{zoom, digits}));
  return tiles;
}

template <typename Source>
std::vector<Tile> drain(Source&& source) {
  std::vector<Tile> tiles;
  while (const auto id = source.next()) tiles.push_back(tile_of(*id));
  return tiles;
}

// Whether a call throws an Error with this code and these words.
template <typename Call>
testing::AssertionResult fails(Call call, ErrorCode code, const std::string& words) {
  try {
    call();
  } catch (const Error& error) {
    const std::string text = std::string(error.what()) + " " + error.hint();
    if (error.code() == code && text.find(words) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "wrong error: " << text;
  }
  return testing::AssertionFailure() << "no error";
}

}  // namespace maptile
