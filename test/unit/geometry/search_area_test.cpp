#include "core/geometry/search_area.h"

#include "core/cover/cover.h"
#include "core/map/extent.h"
#include "unit/support.h"

namespace maptile {
namespace {

struct System {
  int32_t srid;
  Bounds home;  // in degrees
};

constexpr std::array<System, 14> kSystems{{{27700, {-10, 49, 3, 62}},
                                           {2056, {5, 45, 11, 48}},
                                           {2193, {166, -48, 184, -34}},
                                           {3413, {-180, 60, 180, 90}},
                                           {3031, {-180, -90, 180, -60}},
                                           {3832, {100, -60, 290, 60}},
                                           {5070, {-125, 24, -66, 50}},
                                           {32633, {12, 0, 18, 84}},
                                           {3035, {-25, 30, 45, 75}},
                                           {2263, {-75, 40, -71, 42}},
                                           {6933, {-180, -85, 180, 85}},
                                           {4269, {-190, 15, -50, 85}},
                                           {4267, {-125, 24, -66, 50}},
                                           {4807, {-5, 41, 10, 52}}}};

std::unique_ptr<Projection> projection_of(const System& system) {
  return Projection::create({"EPSG:" + std::to_string(system.srid)});
}

// The points are next to the edges of their tiles, where a box that is too small would show.
TEST(SearchArea, HoldsEveryPointThatTheTileCovers) {
  Random random(18);
  for (const System& system : kSystems) {
    const auto projection = projection_of(system);
    const Crs crs{system.srid, false, projection.get()};
    int checked = 0;
    for (int round = 0; round < 200; round++) {
      const Bounds where = round % 2 == 0 ? system.home : Bounds{-180, -90, 180, 90};
      const MapPoint p = locate_lonlat(random.real(where.min_x, where.max_x),
                                       random.real(where.min_y, where.max_y));
      const Tile tile = owner(p, random.small(0, round % 3 == 0 ? 24 : 8));
      const double margin = random.small(0, 1) * random.real(0, 1);
      const SearchArea area = search_area(tile, margin, crs);
      const Bounds degrees = native_bounds(tile, margin, crs);
      for (int i = 0; i < 60; i++) {
        const auto share = [&] { return std::clamp(random.real(-0.5, 1.5), 1e-6, 1 - 1e-6); };
        const auto v =
            projection->from_degrees({wrap_longitude(degrees.min_x + share() * degrees.width()),
                                      degrees.min_y + share() * degrees.height()});
        if (!v || !projection->to_degrees(*v) || !covers(crs.locate(*v), tile, margin)) continue;
        ASSERT_TRUE(area.overlaps(Bounds::around(*v, *v)))
            << system.srid << ' ' << tile << ' ' << margin;
        checked++;
      }
    }
    EXPECT_GT(checked, 4000) << system.srid;
  }
}

TEST(SearchArea, IsTightAtStreetZooms) {
  for (const System& system : kSystems) {
    if (system.srid == 4267 || system.srid == 4807) continue;  // padded by their datum shifts
    const auto projection = projection_of(system);
    const Tile tile = owner(locate_lonlat(system.home.centre().x, system.home.centre().y), 17);
    const Bounds degrees = in_degrees(grown_extent(tile, 0));
    Bounds corners;
    for (const Vertex v : {degrees.low(),
                           degrees.high(),
                           {degrees.min_x, degrees.max_y},
                           {degrees.max_x, degrees.min_y}}) {
      corners.add(*projection->from_degrees(v));
    }
    const Bounds box = search_area(tile, 0, {system.srid, false, projection.get()}).boxes[0];
    EXPECT_LT(box.width() * box.height(), 1.1 * corners.width() * corners.height()) << system.srid;
  }
}

TEST(SearchArea, FindsEveryCopyOfANativePoint) {
  Random random(19);
  for_random_tiles(kMaxZoom, 300, [&](Tile tile) {
    const Crs crs{random.small(0, 1) == 0 ? kDegreesSrid : kMercatorSrid, false, nullptr};
    const double margin = random.small(0, 1) * random.real(0, 1);
    const SearchArea area = search_area(tile, margin, crs);
    const Box<double> extent = grown_extent(tile, margin);
    const Bounds box = crs.srid == kDegreesSrid ? in_degrees(extent) : in_metres(extent);
    const double period = crs.srid == kDegreesSrid ? 360 : 2 * kHalfWorldMetres;
    for (int copy = -2; copy <= 2; copy++) {
      for (const Vertex corner : {box.low(), box.high()}) {
        const Vertex v{corner.x + copy * period, corner.y};
        if (!crs.reach().holds(v) || !covers(crs.locate(v), tile, margin)) continue;
        ASSERT_TRUE(area.overlaps(Bounds::around(v, v))) << tile << ' ' << margin << ' ' << copy;
      }
    }
  });
}

}  // namespace
}  // namespace maptile
