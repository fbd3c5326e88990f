#include "core/draw/feature_drawer.h"

#include "unit/draw/shapes.h"

namespace maptile {
namespace {

// A line, or a star with perhaps a hole, in degrees.
Paths<double> random_shape(Random& random, int dimension, Vertex centre, double radius) {
  Paths<double> shape;
  const int corners = random.small(0, 3) == 0 ? 90 : random.small(5, 9);
  for (const double scale : {1.0, 0.15}) {
    for (int i = 0; i < corners; i++) {
      const double angle = (i + random.real(0, 0.9)) * 2 * kPi / corners;
      const double r = scale * radius * random.real(0.6, 1);
      shape.points.push_back({centre.x + r * std::cos(angle), centre.y + r * std::sin(angle)});
    }
    shape.end_path(dimension == 1 ? PartKind::kLine
                   : scale == 1   ? PartKind::kShell
                                  : PartKind::kHole);
    if (random.small(0, 1) == 0) break;
  }
  return shape;
}

Paths<double> on_map(const Feature& feature) {
  const MapGeometry traced = trace(feature.geometry, feature.crs);
  Paths<double> paths;
  for (const auto& path : traced.paths) {
    for (size_t i = path.begin; i < path.end; i++)
      paths.points.push_back(vertex_of(traced.points[i]));
    paths.end_path(path.kind);
  }
  return paths;
}

double true_size(const Paths<double>& paths) {
  double size = 0;
  for (const auto& path : paths.paths) {
    double sum = 0;
    for (size_t i = path.begin + 1; i < path.end; i++) {
      const Vertex a = paths.points[i - 1];
      const Vertex b = paths.points[i];
      sum += is_ring(path.kind) ? (b.x - a.x) * ((a.y + b.y) / 2 - paths.points[0].y)
                                : std::hypot(b.x - a.x, b.y - a.y);
    }
    size += path.kind == PartKind::kHole ? -std::abs(sum) : std::abs(sum);
  }
  return size;
}

// Calls back with features in degrees, in a projection and on the sphere.
template <typename Check>
void for_random_features(int count, Check check) {
  Random random(30);
  const auto utm = Projection::create({"EPSG:32632"});
  const std::array<Crs, 3> systems{
      {{4326, false, nullptr}, {32632, false, utm.get()}, {4326, true, nullptr}}};
  for (int round = 0; round < count && !testing::Test::HasFailure(); round++) {
    SCOPED_TRACE(round);
    const Crs& crs = systems[round % 3];
    const int dimension = random.small(1, 2);
    Paths<double> shape =
        random_shape(random, dimension, {random.real(0, 18), random.real(-70, 70)},
                     std::pow(10, random.real(-5, -0.3)));
    for (Vertex& v : shape.points) v = crs.projection != nullptr ? *utm->from_degrees(v) : v;
    check(Feature{view_of(shape), crs}, dimension, random);
  }
}

TEST(Measure, BoundsAFeatureAndComesNearItsSize) {
  for_random_features(600, [](const Feature& feature, int dimension, Random&) {
    const FeatureSize measured = measure(feature, dimension);
    const Paths<double> truth = on_map(feature);
    ASSERT_TRUE(measured.is_bounded);
    ASSERT_TRUE(measured.box.grown(8).holds(trace(feature.geometry, feature.crs).bounds()));
    ASSERT_LT(static_cast<double>(measured.box.width()), 2 * truth.bounds().width());
    ASSERT_NEAR(measured.size / true_size(truth), 1, 0.2);
    ASSERT_LT(dimension == 1 ? distance(truth, vertex_of(measured.anchor)) : 0, 8);
  });
}

TEST(Measure, PromisesNothingOfWhatGoesRoundAPoleOrAcrossTheAntimeridian) {
  const auto polar = Projection::create({"EPSG:3413"});
  const Paths<double> cap{{{-9e4, -9e4}, {9e4, -9e4}, {0, 9e4}}, {{0, 3, PartKind::kShell}}};
  EXPECT_FALSE(measure({view_of(cap), {3413, false, polar.get()}}, 2).is_bounded);

  const Paths<double> hop{{{179, 0}, {-179, 0}}, {{0, 2, PartKind::kLine}}};
  const FeatureSize measured = measure({view_of(hop), {4326, true, nullptr}}, 1);
  EXPECT_FALSE(measured.is_bounded);
  EXPECT_NEAR(measured.size / kWorld, 2.0 / 360, 1e-9);
  EXPECT_NEAR(static_cast<double>(nearest_copy(measured.anchor.x, 0)), 0, 1e3);

  const Paths<double> wild{{{0, 0}, {NAN, 1}, {2, 2}}, {{0, 3, PartKind::kLine}}};
  EXPECT_THROW(measure({view_of(wild), {4326, false, nullptr}}, 1), NoPlace);
}

TEST(Label, LiesOnALineAndWellInsideAPolygon) {
  for_random_features(600, [](const Feature& feature, int dimension, Random&) {
    const Paths<double> truth = on_map(feature);
    const Vertex label = vertex_of(label_point(feature));
    const double clearance = distance(truth, label) / truth.bounds().width();
    if (dimension == 1) {
      ASSERT_LT(clearance, 1e-4);
    } else {
      ASSERT_EQ(count_holders(truth, label), 1);
      ASSERT_GT(clearance, 0.05);
    }
  });
}

TEST(Label, TakesTheLargestMember) {
  const Crs degrees{4326, false, nullptr};
  const Paths<double> lines{{{0, 0}, {1, 0}, {10, 0}, {11, 0}, {30, 0}},
                            {{0, 2, PartKind::kLine}, {2, 5, PartKind::kLine}}};
  EXPECT_NEAR(longitude_at(vertex_of(label_point({view_of(lines), degrees})).x), 20, 1e-9);
  const Paths<double> boxes{{{0, 0}, {1, 0}, {1, 1}, {10, -9}, {14, -9}, {14, 9}, {10, 9}},
                            {{0, 3, PartKind::kShell}, {3, 7, PartKind::kShell}}};
  const Vertex label = vertex_of(label_point({view_of(boxes), degrees}));
  EXPECT_NEAR(longitude_at(label.x), 12, 1e-9);
  EXPECT_NEAR(latitude_at(label.y), 0, 1e-9);
}

// The oracle: the tile's centre is inside, or points close together along the outline come into it.
bool reaches(const Paths<double>& paths, const Bounds& box) {
  if (is_ring(paths.paths[0].kind) && count_holders(paths, box.centre()) > 0) return true;
  for (const auto& path : paths.paths) {
    for (size_t i = path.begin + 1; i < path.end; i++) {
      const Vertex a = paths.points[i - 1];
      const Vertex b = paths.points[i];
      for (int step = 0; step <= 256 && box.overlaps(Bounds::around(a, b)); step++) {
        if (box.holds(Vertex{a.x + (b.x - a.x) * step / 256, a.y + (b.y - a.y) * step / 256}))
          return true;
      }
    }
  }
  return false;
}

TEST(FeatureDrawer, DrawsSomethingExactlyWhereAFeatureIsInTheTile) {
  FeatureDrawer drawer;
  int specks = 0;
  int misses = 0;
  for_random_features(900, [&](const Feature& feature, int dimension, Random& random) {
    const Paths<double> truth = on_map(feature);
    const auto fitting = static_cast<int>(std::log2(0x1p53 / truth.bounds().width()));
    const int zoom = std::max(fitting + random.small(-7, 2), 3);
    Tile tile = owner(feature.crs.locate(feature.geometry.parts[0][0]), zoom);
    tile.x += random.small(0, 2) / 2;
    const TileFrame frame{tile, 16, random.small(0, 2)};
    const double unit = static_cast<double>(tile_side(zoom)) / frame.extent;
    const Bounds box =
        Bounds::around(vertex_of(map_box(tile).low()), vertex_of(map_box(tile).high()))
            .grown(frame.buffer * unit);

    const Drawing drawing = drawer.draw(feature, frame, dimension, 1);
    ASSERT_STREQ(find_fault(drawing, frame), nullptr);
    ASSERT_TRUE(drawing.paths.empty() ? !reaches(truth, box.grown(-unit / 100))
                                      : reaches(truth, box.grown(unit)));
    misses += drawing.paths.empty() ? 1 : 0;
    specks += !drawing.paths.empty() && drawer.draw(feature, frame).paths.empty() ? 1 : 0;

    // An index, or a drawer with no past, changes nothing.
    FeatureIndex index(feature.geometry);
    const Feature indexed{feature.geometry, feature.crs, &index};
    ASSERT_TRUE(FeatureDrawer().draw(indexed, frame, dimension, 1).points == drawing.points);
  });
  EXPECT_GT(specks, 50);
  EXPECT_GT(misses, 50);
}

TEST(FeatureDrawer, LeavesOutAPolygonThatOnlyBordersTheTileButNotALineOnItsSide) {
  const Crs degrees{4326, false, nullptr};
  const TileFrame frame{{1, 1, 0}, 16, 0};
  FeatureDrawer drawer;
  const Paths<double> west{{{-9, 1}, {0, 1}, {0, 50}}, {{0, 3, PartKind::kShell}}};
  EXPECT_TRUE(drawer.draw({view_of(west), degrees}, frame, 2, 1).paths.empty());
  const Paths<double> equator{{{-90, 0}, {90, 0}}, {{0, 2, PartKind::kLine}}};
  EXPECT_TRUE(drawer.draw({view_of(equator), degrees}, frame, 1, 1).points ==
              (std::vector<GridPoint>{{0, 16}, {8, 16}}));
}

}  // namespace
}  // namespace maptile
