#include "core/tile/hierarchy.h"

#include <functional>

#include "unit/support.h"

namespace maptile {
namespace {

TEST(Neighbors, AreTheTilesWithinTheDistance) {
  Random random(10);
  for_random_tiles(5, 60, [&](Tile tile) {
    const int steps = random.small(0, 20);
    const int64_t across = tiles_across(tile.z);
    std::vector<Tile> expected;
    for (const Tile other : all_tiles(tile.z)) {
      const int64_t east =
          std::min({std::abs(other.x - tile.x), std::abs(other.x - across - tile.x),
                    std::abs(other.x + across - tile.x)});
      ASSERT_EQ(distance(tile, other), std::max(east, std::abs(other.y - tile.y)));
      if (other != tile && distance(tile, other) <= steps) expected.push_back(other);
    }
    ASSERT_EQ(Neighbors(tile, steps).count(), expected.size());
    ASSERT_EQ(drain(Neighbors(tile, steps)), expected);
  });
}

TEST(Neighbors, DoNotOverflowAtTheLastZoom) {
  const Tile corner{31, INT32_MAX, INT32_MAX};
  EXPECT_EQ(drain(Neighbors(corner, 1)).size(), 5U);
  EXPECT_EQ(Neighbors(corner, INT32_MAX).count(), tiles_at_depth(31) - 1);
  EXPECT_EQ(offset(corner, INT32_MAX, INT32_MIN + 1), (Tile{31, INT32_MAX - 1, 0}));
  EXPECT_EQ(offset(corner, 0, INT32_MAX), std::nullopt);
}

TEST(CompactSet, IsTheFewestTilesWithTheSameArea) {
  Random random(11);
  for (int round = 0; round < 3000; round++) {
    const Tile top = random.tile(round % 2 == 0 ? 0 : 27);
    std::vector<TileId> ids;
    for (int i = random.small(0, 200); i > 0; i--) {
      Tile tile = top;
      for (int depth = random.small(0, 99) < 1 ? 1 : random.small(2, 4); depth > 0; depth--)
        tile = child(tile, random.small(0, 3));
      ids.push_back(id_of(tile));
    }

    std::vector<Tile> expected;
    const std::function<bool(Tile)> is_whole = [&](Tile tile) {
      const bool given = std::count(ids.begin(), ids.end(), id_of(tile)) > 0;
      int whole = 0;
      for (int digit = 0; !given && tile.z < top.z + 4 && digit < 4; digit++)
        whole += is_whole(child(tile, digit)) ? 1 : 0;
      if (!given && whole < 4) return false;
      expected.resize(expected.size() - whole);
      expected.push_back(tile);
      return true;
    };
    is_whole(top);
    ASSERT_EQ(drain(CompactSet(ids)), expected) << round;
  }
}

TEST(CompactSet, MergesThroughEveryZoom) {
  std::vector<TileId> ids;
  Tile tile{0, 0, 0};
  for (; tile.z < kMaxZoom; tile = child(tile, 3)) {
    for (int digit = 0; digit < 3; digit++) ids.push_back(id_of(child(tile, digit)));
  }
  EXPECT_EQ(CompactSet(ids).count(), 93U);
  ids.push_back(id_of(tile));
  EXPECT_EQ(drain(CompactSet(ids)), (std::vector<Tile>{{0, 0, 0}}));
}

}  // namespace
}  // namespace maptile
