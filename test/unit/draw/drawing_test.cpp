// The SQL tests compare whole drawings with PostGIS's.
#include "core/draw/clip.h"
#include "core/draw/polygon_assembler.h"
#include "core/draw/snapper.h"
#include "unit/support.h"

namespace maptile {
namespace {

template <typename T>
bool encloses(const Point<T>* ring, size_t size, Vertex p) {
  bool inside = false;
  for (size_t i = 0; i < size; i++) {
    const Point<T> a = ring[i];
    const Point<T> b = ring[(i + 1) % size];
    const double rise = b.y - a.y;
    if ((a.y > p.y) != (b.y > p.y) && a.x + (p.y - a.y) / rise * (b.x - a.x) < p.x)
      inside = !inside;
  }
  return inside;
}

TEST(Clip, CullingAndClippingKeepWhatARingHoldsOfTheWindow) {
  Random random(20);
  size_t dropped = 0;
  for (int round = 0; round < 300; round++) {
    std::vector<Vertex> ring{{0, 0}};
    while (ring.size() < 2000)
      ring.push_back({ring.back().x + random.real(-1, 1), ring.back().y + random.real(-1, 1)});
    Geometry geometry;
    geometry.parts = {
        {reinterpret_cast<const char*>(ring.data()), 2000, sizeof(Vertex), PartKind::kShell}};
    const Vertex centre = ring[random.small(0, 1999)];
    const Bounds window = Bounds::around(centre, centre).grown(random.real(0.1, 5));

    RunIndex runs;
    std::vector<Vertex> rest;
    std::vector<Vertex> scratch;
    ASSERT_EQ(runs.scan(geometry, Bounds{0, 0, 0, 0}.grown(1e4)), nullptr);
    runs.cull(geometry.parts[0], 0, window, rest);
    dropped += ring.size() - rest.size();
    clip_ring(rest, window, scratch);
    for (const Vertex v : rest) ASSERT_TRUE(window.grown(1e-9).holds(v));
    for (int i = 0; i < 50; i++) {
      const Vertex p{random.real(window.min_x, window.max_x),
                     random.real(window.min_y, window.max_y)};
      ASSERT_EQ(encloses(rest.data(), rest.size(), p), encloses(ring.data(), ring.size(), p));
    }
  }
  EXPECT_GT(dropped, 300U * 1000);
}

TEST(Clip, ScanningFindsABadNumberAnywhere) {
  for (const double bad : {std::nan(""), HUGE_VAL, -101.0}) {
    for (size_t at = 0; at < 140; at++) {
      std::vector<double> numbers(140, 1);
      numbers[at] = bad;
      Geometry geometry;
      geometry.parts = {
          {reinterpret_cast<const char*>(numbers.data()), 70, sizeof(Vertex), PartKind::kLine}};
      ASSERT_NE(RunIndex().scan(geometry, {-100, -100, 100, 100}), nullptr) << bad << " at " << at;
    }
  }
}

Drawing random_rings(Random& random) {
  Snapper snapper(false);
  snapper.reset({{0, 0, 0}, 60, 0});
  Drawing rings;
  for (int ring = random.small(1, 6); ring > 0; ring--) {
    const int reach = random.small(1, 30);
    const GridPoint centre{random.small(20, 40), random.small(20, 40)};
    std::vector<Vertex> path;
    for (int i = random.small(3, 5); i > 0; i--) {
      path.push_back({1.0 * centre.x + random.small(-reach, reach),
                      1.0 * centre.y + random.small(-reach, reach)});
    }
    snapper.draw(path, PartKind::kShell, rings);
  }
  return rings;
}

bool segments_meet(GridPoint a, GridPoint b, GridPoint c, GridPoint d) {
  const auto lies_on = [](GridPoint p, GridPoint from, GridPoint to) {
    return turn(from, to, p) == 0 && Box<int32_t>::around(from, to).holds(p);
  };
  return (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) ||
         lies_on(a, c, d) || lies_on(b, c, d) || lies_on(c, a, b) || lies_on(d, a, b);
}

std::vector<bool> contacts_by_brute_force(const Drawing& rings) {
  std::vector<bool> marks(rings.paths.size());
  for (size_t r = 0; r < marks.size(); r++) {
    for (const Drawing::Path& other : rings.paths) {
      const Drawing::Path& own = rings.paths[r];
      for (size_t i = own.begin; i < own.end; i++) {
        for (size_t j = other.begin; j < other.end; j++) {
          const size_t after_i = i + 1 < own.end ? i + 1 : own.begin;
          const size_t after_j = j + 1 < other.end ? j + 1 : other.begin;
          if (i == j || after_i == j || after_j == i) continue;
          if (segments_meet(rings.points[i], rings.points[after_i], rings.points[j],
                            rings.points[after_j]))
            marks[r] = true;
        }
      }
    }
  }
  return marks;
}

TEST(RingIndex, FindsTheContactsThatBruteForceFinds) {
  Random random(21);
  RingIndex index;
  std::vector<bool> marks;
  for (int round = 0; round < 20000; round++) {
    const Drawing rings = random_rings(random);
    if (rings.paths.empty()) continue;
    index.build(rings);
    index.mark_contacts(Contact::kTouching, 0, marks);
    ASSERT_EQ(marks, contacts_by_brute_force(rings)) << round;
  }
}

// Takes every tangle to hold nothing, and remembers what it was given.
struct ForgetfulRepairer : Repairer {
  Drawing repair(const Drawing& rings) override {
    given += rings.paths.size();
    return {};
  }
  Drawing unite(const Drawing& a, const Drawing& /*b*/) override { return a; }
  size_t given = 0;
};

void add_square(Drawing& rings, int32_t from, int32_t to) {
  rings.points.insert(rings.points.end(), {{from, from}, {to, from}, {to, to}, {from, to}});
  rings.end_path(PartKind::kShell);
}

TEST(PolygonAssembler, NestsAndWindsRingsThatTouchNothing) {
  Drawing rings;
  for (const auto& [from, to] : {std::pair{3, 6}, {20, 30}, {2, 7}, {1, 8}, {0, 9}})
    add_square(rings, from, to);
  ForgetfulRepairer repairer;
  PolygonAssembler(repairer).assemble(rings);
  EXPECT_EQ(repairer.given, 0U);

  std::string outline;
  for (const Drawing::Path& ring : rings.paths) {
    const GridPoint* p = &rings.points[ring.begin];
    EXPECT_EQ(turn(p[0], p[1], p[2]) > 0, ring.kind == PartKind::kShell);
    outline += (ring.kind == PartKind::kShell ? " shell " : " hole ") +
               std::to_string(rings.bounds(ring).min_x);
  }
  EXPECT_EQ(outline, " shell 20 shell 2 hole 3 shell 0 hole 1");
}

TEST(PolygonAssembler, RepairsOnlyTanglesAndTheRingsAroundThem) {
  Drawing rings;
  for (const auto& [from, to] : {std::pair{0, 20}, {2, 6}, {6, 9}, {12, 14}, {30, 40}})
    add_square(rings, from, to);
  ForgetfulRepairer repairer;
  PolygonAssembler(repairer).assemble(rings);
  EXPECT_EQ(repairer.given, 3U);
  EXPECT_EQ(rings.paths.size(), 2U);
}

}  // namespace
}  // namespace maptile
