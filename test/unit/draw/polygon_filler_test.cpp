#include "core/draw/polygon_filler.h"

#include "core/draw/coarsener.h"
#include "unit/draw/shapes.h"

namespace maptile {
namespace {

Drawing random_polygons(Random& random, int side, int most_rings, int most_steps) {
  Drawing rings;
  for (int i = random.small(1, most_rings); i > 0; i--) {
    add_walk(rings, random, random.small(0, 1) == 0 ? PartKind::kShell : PartKind::kHole, side,
             random.small(3, most_steps), random.small(1, side));
  }
  return rings;
}

// Returns how many of the places that it tried were inside.
int expect_union(const Drawing& given, const Drawing& filled, Random& random, int side,
                 double slack, int tries) {
  int inside = 0;
  for (int i = 0; i < tries; i++) {
    const Vertex p{random.real(0, side), random.real(0, side)};
    if (distance(given, p) <= slack) continue;
    const int want = std::min(count_holders(given, p), 1);
    EXPECT_EQ(count_holders(filled, p), want) << p.x << ' ' << p.y;
    inside += want;
  }
  return inside;
}

// The tip of a fjord in 0/0/0. The answer is ST_AsMVTGeom's.
TEST(PolygonFiller, RoundsACrossingAtAPixelsCornerOneWay) {
  Drawing ring;
  ring.points = {{1, 1}, {1, 0}, {2, 0}, {3, 1}, {4, 0}};
  ring.end_path(PartKind::kShell);
  PolygonFiller().fill(ring);
  std::sort(ring.points.begin(), ring.points.end(), comes_before);
  EXPECT_EQ(ring.points, (std::vector<GridPoint>{{1, 0}, {2, 0}, {1, 1}, {3, 1}}));
}

TEST(PolygonFiller, GivesTheValidUnionOfRandomTangles) {
  Random random(21);
  PolygonFiller filler;
  int inside = 0;
  for (int round = 0; round < 12000 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const int side = std::array{3, 6, 12, 40, 300, 1 << 25}[round % 6];
    const Drawing given = random_polygons(random, side, round % 50 < 2 ? 30 : 4, 9);
    Drawing filled = given;
    filler.fill(filled);
    ASSERT_STREQ(find_fault(filled, {{}, side, 0}), nullptr);
    ASSERT_LE(stray(filled, given), 0.71);
    inside += expect_union(given, filled, random, side, 0.71, 20);
  }
  EXPECT_GT(inside, 5000);
}

TEST(PolygonFiller, NestsIslandsAndLakes) {
  Random random(22);
  PolygonFiller filler;
  for (int round = 0; round < 100 && !HasFailure(); round++) {
    Drawing given;
    for (int i = 0; i < 150; i++) {
      const int reach = random.small(1, i % 10 == 0 ? 100 : 4);
      const GridPoint p{random.small(reach, 300 - reach), random.small(reach, 300 - reach)};
      const GridBox box = GridBox::around(p, p).grown(reach);
      given.points.insert(given.points.end(),
                          {box.low(), {box.max_x, box.min_y}, box.high(), {box.min_x, box.max_y}});
      given.end_path(i % 75 == 0 ? PartKind::kShell : PartKind::kHole);
    }
    Drawing filled = given;
    filler.fill(filled);
    ASSERT_STREQ(find_fault(filled, {{}, 300, 0}), nullptr) << round;
    EXPECT_GT(expect_union(given, filled, random, 300, 1e-6, 200), 20);
  }
}

// Rounding flattens some to a line, which hides nothing from the others in its row.
TEST(PolygonFiller, NestsScraps) {
  Random random(28);
  PolygonFiller filler;
  for (int round = 0; round < 300; round++) {
    Drawing rings{{{0, 0}, {60, 0}, {60, 60}, {0, 60}}, {{0, 4, PartKind::kShell}}};
    for (int i = 0; i < 100; i++) add_walk(rings, random, PartKind::kHole, 60, 6, 1);
    filler.fill(rings);
    ASSERT_STREQ(find_fault(rings, {{}, 60, 0}), nullptr) << round;
  }
}

size_t polls = 0;

// The polls come at even steps of work, so they measure it.
TEST(PolygonFiller, DrawsAHopelessTangleCoarselyWithBoundedWork) {
  for (const int vertices : {3000, 100000}) {
    Random random(23);
    Drawing given;
    add_walk(given, random, PartKind::kShell, 2000, vertices, 2000);
    given.points.insert(given.points.end(), {{1000, 1000}, {4096, 900}, {3000, 4096}});
    given.end_path(PartKind::kShell);
    given.points.insert(given.points.end(), {{2500, 1500}, {3200, 1500}, {3000, 2500}});
    given.end_path(PartKind::kHole);
    Drawing filled = given;
    polls = 0;
    interrupt_hook = [] { polls++; };
    PolygonFiller().fill(filled);
    interrupt_hook = nullptr;
    EXPECT_GT(polls, 100U);
    EXPECT_LT(polls, 4000U);
    EXPECT_LT(filled.points.size(), 70000U);
    EXPECT_GT(filled.paths.size(), 100U);
    EXPECT_GT(expect_union(given, filled, random, 4096, 64, 100), 8);
  }
}

TEST(Simplifier, KeepsLinesWithinTheToleranceAndTheirWayOutOfTheTile) {
  Random random(24);
  Simplifier simplifier;
  const GridBox tile{20, 20, 80, 80};
  const auto crossings = [&](const Drawing& line) {
    std::vector<GridPoint> ends;
    for (size_t i = 1; i < line.points.size(); i++) {
      if (tile.holds(line.points[i - 1]) != tile.holds(line.points[i]))
        ends.insert(ends.end(), {line.points[i - 1], line.points[i]});
    }
    return ends;
  };
  size_t dropped = 0;
  for (int round = 0; round < 500; round++) {
    Drawing given;
    add_walk(given, random, PartKind::kLine, 100, 200, random.small(1, 6));
    const double tolerance = random.real(0, 6);
    Drawing simple = given;
    simplifier.simplify(simple, tolerance, tile);
    ASSERT_STREQ(find_fault(simple, {{}, 100, 0}), nullptr);
    ASSERT_LE(stray(given, simple), tolerance + 1e-9);
    ASSERT_EQ(stray(simple, given), 0);
    ASSERT_TRUE(crossings(simple) == crossings(given));
    dropped += given.points.size() - simple.points.size();
  }
  EXPECT_GT(dropped, 500U * 80);
}

TEST(Simplifier, KeepsPolygonsValidAndWithinTheTolerance) {
  Random random(25);
  PolygonFiller filler;
  for (int round = 0; round < 1000 && !HasFailure(); round++) {
    Drawing given;
    for (int i = 0; i < 3; i++)
      add_walk(given, random, PartKind::kShell, 100, 60, random.small(2, 12));
    const double tolerance = random.real(0, 6);
    Drawing simple = given;
    filler.fill(simple, tolerance, {0, 0, 100, 100});
    ASSERT_STREQ(find_fault(simple, {{}, 100, 0}), nullptr) << round;
    expect_union(given, simple, random, 100, tolerance + 0.71, 30);
  }
}

TEST(Simplifier, LeavesALongSpitThatIsNarrowerThanTheTolerance) {
  const Drawing given{{{0, 0},
                       {100, 0},
                       {100, 50},
                       {300, 50},
                       {300, 51},
                       {100, 51},
                       {100, 100},
                       {50, 99},
                       {0, 100}},
                      {{0, 9, PartKind::kShell}}};
  Drawing simple = given;
  PolygonFiller().fill(simple, 2, {-9, -9, 999, 999});
  EXPECT_LE(stray(given, simple), 2);
  EXPECT_LT(simple.points.size(), given.points.size());
}

TEST(Coarsener, BringsAnythingDownToAFewPoints) {
  Random random(26);
  Coarsener coarsener;
  for (int round = 0; round < 90; round++) {
    const TileFrame frame{{}, 256, random.small(0, 20)};
    const auto kind = static_cast<PartKind>(round % 3);
    Drawing drawing;
    for (int i = 0; i < 40; i++) {
      if (kind != PartKind::kPoint) {
        add_walk(drawing, random, kind, 256, 20, 15);
        continue;
      }
      drawing.points.push_back({random.small(0, 256), random.small(0, 256)});
      drawing.end_path(kind);
    }
    if (is_ring(kind)) PolygonFiller().fill(drawing);
    for (int32_t step = 2; step <= 2048; step *= 2) {
      const Drawing before = drawing;
      coarsener.coarsen(drawing, step, frame);
      ASSERT_FALSE(drawing.paths.empty());
      ASSERT_STREQ(find_fault(drawing, frame), nullptr);
      ASSERT_LE(stray(drawing, before), step);
    }
    EXPECT_LE(drawing.points.size(), 16U);
  }
}

TEST(Coarsener, KeepsASharedBorderShared) {
  Random random(27);
  Coarsener coarsener;
  const TileFrame frame{{}, 256, 5};
  for (int round = 0; round < 200; round++) {
    std::array<Drawing, 2> halves;
    GridPoint p{128, -5};
    for (; p.y <= 261; p = {p.x + random.small(-5, 5), p.y + 7}) {
      for (Drawing& half : halves) extend_ring(half, p);
    }
    for (const int side : {0, 1}) {
      for (const int32_t y : {261, -5}) extend_ring(halves[side], {side == 0 ? -5 : 261, y});
      end_ring(halves[side], PartKind::kShell);
      for (int32_t step = 2; step <= 32; step *= 2) coarsener.coarsen(halves[side], step, frame);
    }
    for (int i = 0; i < 200; i++) {
      const Vertex at{random.real(-5, 261), random.real(-5, 261)};
      ASSERT_EQ(count_holders(halves[0], at) + count_holders(halves[1], at), 1) << round;
    }
  }
}

}  // namespace
}  // namespace maptile
