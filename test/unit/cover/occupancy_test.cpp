// The oracle is Cover, one zoom and one feature at a time.
#include "core/cover/occupancy.h"

#include <set>

#include "core/cover/cover.h"
#include "unit/support.h"

namespace maptile {
namespace {

using Tiles = std::set<TileId>;

// Some lie past the antimeridian, or above or below the map.
MapGeometry random_feature(Random& random, int64_t size) {
  const auto kind = static_cast<PartKind>(random.small(0, 2));
  const auto position = [&] { return random.integer(-kWorld / 16, kWorld + kWorld / 16); };
  const MapPoint corner{position(), position()};
  MapGeometry feature;
  for (int i = kind == PartKind::kPoint ? 1 : random.small(3, 6); i > 0; i--) {
    feature.points.push_back(
        {corner.x - random.integer(0, size), corner.y - random.integer(0, size)});
  }
  if (is_ring(kind)) feature.points.push_back(feature.points[0]);
  feature.end_path(kind);
  feature.holds_north.push_back(false);
  return feature;
}

Tiles covered(const MapGeometry& feature, const Occupancy::Reach& reach, const ShapeIndex* area) {
  Tiles tiles;
  for (int zoom = reach.min_zoom; zoom <= reach.max_zoom; zoom++) {
    for (const Tile tile :
         drain(Cover(ShapeIndex(feature), {zoom, CoverMode::kIntersects, reach.margin}))) {
      if (area == nullptr || covers(*area, tile, 0)) tiles.insert(id_of(tile));
    }
  }
  return tiles;
}

Occupancy::Report into(Tiles& tiles) {
  return [&tiles](int zoom, Tile block) {
    for (const Tile tile : drain(Descendants(quadkey_of(block), zoom))) tiles.insert(id_of(tile));
  };
}

TEST(Occupancy, HasEveryTileOfTheCoversAndFewMore) {
  Random random(1);
  size_t wanted = 0;
  size_t found = 0;
  for (int round = 0; round < 300 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const int min_zoom = random.small(0, 4);
    const Occupancy::Reach reach{min_zoom, random.small(min_zoom, 6), random.small(0, 4) / 4.0};
    const ShapeIndex shape(random_feature(random, kWorld));
    const ShapeIndex* const area = round % 2 == 0 ? &shape : nullptr;
    Tiles expected;
    Tiles reported;
    Occupancy occupancy(nullptr, area, into(reported));
    for (int i = 0; i < 5; i++) {
      const MapGeometry feature = random_feature(random, kWorld >> random.small(0, 12));
      expected.merge(covered(feature, reach, area));
      occupancy.add(feature, reach);
    }
    EXPECT_TRUE(std::includes(reported.begin(), reported.end(), expected.begin(), expected.end()));
    for (const TileId id : reported) EXPECT_TRUE(area == nullptr || covers(*area, tile_of(id), 0));
    wanted += expected.size();
    found += reported.size();
  }
  EXPECT_GT(wanted, 10000);
  EXPECT_LT(found, wanted + wanted / 100);
}

TEST(Occupancy, TakesAMarginOfSeveralTiles) {
  const MapPoint point = map_box({5, 0, 16}).centre();
  Tiles reported;
  Occupancy(nullptr, nullptr, into(reported)).add(point, {5, 5, 2.6});
  EXPECT_EQ(reported.size(), 7 * 7);
  EXPECT_EQ(reported.count(id_of(Tile{5, 29, 13})), 1);

  reported.clear();
  Occupancy(nullptr, nullptr, into(reported)).add(point, {0, 3, 1 << 24});
  EXPECT_EQ(reported.size(), 1 + 4 + 16 + 64);
}

TEST(Occupancy, StaysWithinASmallAreaOfAHugeFeature) {
  const ShapeIndex area(trace_bbox(10, 10, 10.0001, 10.0001));
  Tiles reported;
  Occupancy(nullptr, &area, into(reported)).add(trace_bbox(-170, -80, 170, 80), {26, 26, 0.1});
  EXPECT_EQ(reported.size(), Cover(area, {26}).count());
}

}  // namespace
}  // namespace maptile
