#include "core/draw/feature_drawer.h"
#include "unit/draw/shapes.h"

namespace maptile {
namespace {

// Four by four tiles of 1,000 km around the North Pole.
class PolarGrid : public testing::Test {
 protected:
  TileFrame frame(int column, int row) const { return {matrix.embed(column, row), 1000, 100}; }

  const std::unique_ptr<Projection> projection = Projection::create({"EPSG:3413"});
  const GridPlane plane{*projection};
  const TileMatrix matrix{3413, {2, {-2e6, 2e6}, false, 1e4, {100, 100}, {4, 4}}, 2, false};
  const Crs own{3413, false, nullptr, &matrix};
  const Crs degrees{4326, false, nullptr, &matrix, &plane};
  FeatureDrawer drawer;
};

TEST_F(PolarGrid, DrawsItsOwnCoordinatesOnceAndStraight) {
  Paths<double> line;
  for (int i = 0; i <= 40; i++) line.points.push_back({1.95e6 + 1e3 * i, 1.5e6});
  line.end_path(PartKind::kLine);
  const Feature feature{view_of(line), own};
  EXPECT_TRUE(drawer.draw(feature, frame(3, 0), 1, 1).points ==
              (std::vector<GridPoint>{{950, 500}, {990, 500}}));
  EXPECT_TRUE(drawer.draw(feature, frame(0, 0), 1, 1).paths.empty());
  const MapPoint label = label_point(feature);
  EXPECT_TRUE(drawer.draw_point(label, own, frame(3, 0)).points ==
              (std::vector<GridPoint>{{970, 500}}));
  EXPECT_TRUE(drawer.draw_point(label, own, frame(0, 0)).paths.empty());
}

TEST_F(PolarGrid, DrawsABoxOfDegreesAsADisc) {
  const Paths<double> cap{{{-180, 85}, {180, 85}, {180, 90}, {-180, 90}},
                          {{0, 4, PartKind::kShell}}};
  const Feature feature{view_of(cap), degrees};
  const Vertex rim = *projection->from_degrees({0, 85});
  const double radius = std::hypot(rim.x, rim.y) / 1000;
  for (const int column : {1, 2}) {
    const Drawing& drawing = drawer.draw(feature, {matrix.embed(column, 1), 1000, 0}, 2, 0);
    ASSERT_EQ(drawing.paths.size(), 1U);
    EXPECT_NEAR(twice_area(drawing, drawing.paths[0]) / (kPi / 2 * radius * radius), 1, 0.005);
  }
  EXPECT_TRUE(drawer.draw(feature, frame(0, 0), 2, 0).paths.empty());
}

TEST_F(PolarGrid, BoundsOnlyWhatItHolds) {
  Random random(32);
  int bounded = 0;
  int far = 0;
  for (int round = 0; round < 1000; round++) {
    const Vertex start{random.real(-180, 180), random.real(0, 1) < 0.2 ? -60 : random.real(75, 88)};
    const double reach = std::pow(10, random.real(-3, 0.3));
    Paths<double> line;
    for (int i = 0; i < 3; i++)
      line.points.push_back(
          {start.x + 9 * random.real(-reach, reach), start.y + random.real(-reach, reach)});
    line.end_path(PartKind::kLine);
    Feature feature{view_of(line), degrees};
    feature.crs.geodetic = round % 2 == 0;
    const FeatureSize measured = measure(feature, 1);
    const MapGeometry traced = trace(feature.geometry, feature.crs);
    far += traced.paths.empty() ? 1 : 0;
    bounded += measured.is_bounded ? 1 : 0;
    ASSERT_TRUE(!measured.is_bounded || measured.box.holds(traced.bounds())) << round;
    ASSERT_EQ(label_point(feature) == TileMatrix::kNowhere, traced.paths.empty()) << round;
  }
  EXPECT_GT(bounded, 300);
  EXPECT_GT(far, 100);
}

}  // namespace
}  // namespace maptile
