#include "core/draw/grid_projection.h"

#include "unit/support.h"

namespace maptile {
namespace {

// It wanders, with some vertices on or next to the edges of tiles, and some anywhere in reach.
std::vector<Vertex> random_path(Random& random, const Crs& crs) {
  const bool in_metres = crs.srid == kMercatorSrid;
  const Vertex reach = in_metres ? Vertex{kMaxEasting, 3e7} : Vertex{kMaxLongitude, kMaxLatitude};
  const auto anywhere = [&] {
    return Vertex{random.real(-reach.x, reach.x), random.real(-reach.y, reach.y)};
  };
  std::vector<Vertex> path;
  Vertex v = anywhere();
  for (int i = random.small(0, 200); i > 0; i--) {
    const Vertex to = anywhere();
    const double share = random.small(0, 50) == 0 ? 1 : 1e-4;
    v = {v.x + (to.x - v.x) * share, v.y + (to.y - v.y) * share};
    path.push_back(v);
    if (random.small(0, 9) != 0) continue;
    const MapPoint p = hold_to_map(crs.project(v));
    const auto near = [&](int64_t at) {
      return static_cast<double>(nearest_edge(at) + random.small(-1, 1) * random.small(0, 40));
    };
    if (random.small(0, 1) == 0) {
      path.back().x = in_metres ? easting_at(near(p.x)) : longitude_at(near(p.x));
    } else {
      path.back().y = in_metres ? northing_at(near(p.y)) : latitude_at(near(p.y));
    }
  }
  return path;
}

TEST(GridProjection, GivesTheSameBitsAsOneVertexAtATime) {
  Random random(31);
  for (int round = 0; round < 20000; round++) {
    const Crs crs{round % 2 == 0 ? kDegreesSrid : kMercatorSrid, false, nullptr};
    const GridTransform transform =
        GridTransform::of({random.tile(round / 2 % 32), random.small(1, 9999), 0})
            .shifted(random.small(-2, 2) * kWorld);
    const std::vector<Vertex> given = random_path(random, crs);
    std::vector<Vertex> path = given;
    project_to_grid(path, crs, transform);
    for (size_t i = 0; i < path.size(); i++) {
      const Vertex want = transform(crs.project(given[i]));
      ASSERT_EQ(load<uint64_t>(&path[i].x), load<uint64_t>(&want.x)) << round;
      ASSERT_EQ(load<uint64_t>(&path[i].y), load<uint64_t>(&want.y)) << round;
    }
  }
}

}  // namespace
}  // namespace maptile
