#include "core/cache/footprint.h"

#include "core/geometry/trace.h"
#include "unit/support.h"

namespace maptile {
namespace {

Paths<double> random_line(Random& random, Vertex centre, double radius) {
  Paths<double> line;
  for (int i = random.small(2, 4); i > 0; i--) {
    line.points.push_back(
        {centre.x + random.real(-radius, radius), centre.y + random.real(-radius, radius)});
  }
  line.end_path(PartKind::kLine);
  return line;
}

Vertex degrees_of(MapPoint p) {
  return {longitude_at(static_cast<double>(p.x)), latitude_at(static_cast<double>(p.y))};
}

TEST(Footprint, HoldsGreatCircles) {
  Random random(1);
  for (int i = 0; i < 200; i++) {
    Paths<double> line = random_line(random, {random.real(150, 210), random.real(-55, 55)}, 25);
    for (Vertex& v : line.points) v.x = wrap_longitude(v.x);
    Geometry geometry = view_of(line);
    geometry.geodetic = true;
    const Bounds box = footprint_box(geometry).grown(1e-9);
    EXPECT_LT(box.width(), 51);
    for (const MapPoint p : trace(geometry, {kDegreesSrid, true, nullptr}).points) {
      const Vertex v = degrees_of(p);
      ASSERT_TRUE(box.holds(v) || box.shifted(360).holds(v) || box.shifted(-360).holds(v));
    }
  }
}

TEST(Footprint, FollowsLinesAsTheMapDrawsThem) {
  Random random(2);
  for (int i = 0; i < 300; i++) {
    const double radius = 40 * std::pow(0.01, random.real(0, 1));
    const Paths<double> line =
        random_line(random, {random.real(-140, 140), random.real(-49, 49)}, radius);
    Geometry geometry = view_of(line);
    geometry.srid = kDegreesSrid;
    const std::vector<Bounds> boxes = footprint_tiles(geometry, footprint_box(geometry));
    EXPECT_LT(boxes.size(), 100U);
    for (size_t end = 1; end < line.points.size(); end++) {
      const MapPoint a = project_degrees(line.points[end - 1]);
      const MapPoint b = project_degrees(line.points[end]);
      for (int step = 0; step <= 64; step++) {
        const Vertex v = degrees_of({a.x + (b.x - a.x) / 64 * step, a.y + (b.y - a.y) / 64 * step});
        ASSERT_TRUE(std::any_of(boxes.begin(), boxes.end(),
                                [&](const Bounds& box) { return box.grown(1e-9).holds(v); }));
      }
    }
  }
}

}  // namespace
}  // namespace maptile
