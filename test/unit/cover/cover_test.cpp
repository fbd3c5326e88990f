// Shapes here have their vertices on a coarse lattice, so that they meet tiles' edges and corners
// all the time. PostGIS is the oracle for shapes in general position, in the SQL tests.
#include "core/cover/cover.h"

#include <set>

#include "core/base/interrupt.h"
#include "unit/support.h"

namespace maptile {
namespace {

constexpr int64_t kLattice = 32;
constexpr int64_t kStep = kWorld / kLattice;

void end_path(MapGeometry& geometry, PartKind kind) {
  if (is_ring(kind)) geometry.points.push_back(geometry.points[geometry.open_begin()]);
  geometry.end_path(kind);
  geometry.holds_north.push_back(false);
}

// Some lie past the antimeridian, or above or below the map.
MapPoint lattice_point(Random& random) {
  return {random.integer(-8, kLattice + 12) * kStep, random.integer(-3, kLattice + 3) * kStep};
}

MapGeometry random_paths(Random& random, std::initializer_list<PartKind> kinds, int64_t jitter) {
  MapGeometry geometry;
  for (const PartKind kind : kinds) {
    for (int i = kind == PartKind::kPoint ? 1 : random.small(2, 5); i > 0; i--) {
      const MapPoint p = lattice_point(random);
      geometry.points.push_back({p.x + random.integer(0, jitter), p.y + random.integer(0, jitter)});
    }
    end_path(geometry, kind);
  }
  return geometry;
}

void expect_cover(const ShapeIndex& shape, const CoverSpec& spec,
                  const std::vector<Tile>& expected) {
  Cover cover(shape, spec);
  EXPECT_EQ(cover.count(), expected.size());
  EXPECT_EQ(drain(cover), expected);
  EXPECT_GE(shape.most_tiles(spec.zoom), static_cast<double>(expected.size()));
}

// Visits each point at which a lattice segment could cross an edge of zoom 5, and a point between
// each two of those. Coordinates are in 1/n of a lattice step, so all of this is exact.
std::set<TileId> owners_along(MapPoint a, MapPoint b, int zoom) {
  const int64_t dx = (b.x - a.x) / kStep;
  const int64_t dy = (b.y - a.y) / kStep;
  const int64_t n = 2 * std::max<int64_t>(std::abs(dx), 1) * std::max<int64_t>(std::abs(dy), 1);
  const int64_t side = (kLattice >> zoom) * n;
  std::set<TileId> owners;
  for (int64_t i = 0; i <= n; i++) {
    const int64_t x = a.x / kStep * n + dx * i;
    const int64_t y = a.y / kStep * n + dy * i;
    const int64_t column =
        floor_div(x == kLattice * n ? x - 1 : x, side) & (tiles_across(zoom) - 1);
    owners.insert(id_of(
        Tile{zoom, column, std::clamp<int64_t>(floor_div(y, side), 0, tiles_across(zoom) - 1)}));
  }
  return owners;
}

TEST(Cover, OfALineIsTheOwnersOfItsPoints) {
  Random random(12);
  for (int round = 0; round < 3000 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const MapGeometry line =
        random_paths(random, {round % 10 == 0 ? PartKind::kPoint : PartKind::kLine}, 0);
    const int zoom = random.small(0, 5);
    const int margin = random.small(0, 1);
    std::set<TileId> ids;
    for (size_t i = 0; i < line.points.size(); i++)
      ids.merge(owners_along(line.points[i > 0 ? i - 1 : 0], line.points[i], zoom));

    const ShapeIndex shape(line);
    std::vector<Tile> expected;
    for (const Tile tile : all_tiles(zoom)) {
      const bool near = std::any_of(
          ids.begin(), ids.end(), [&](TileId id) { return distance(tile_of(id), tile) <= margin; });
      if (near) expected.push_back(tile);
      EXPECT_EQ(covers(shape, tile, margin), near) << tile;
      if (line.points.size() == 1) {
        EXPECT_EQ(covers(line.points[0], tile, margin), near) << tile;
      }
    }
    expect_cover(shape, {zoom, CoverMode::kIntersects, static_cast<double>(margin)}, expected);
  }
}

// Polygons whose rings are rectangles, as the set of lattice squares that they hold.
class Raster {
 public:
  explicit Raster(Random& random) {
    for (int polygon = random.small(1, 4); polygon > 0; polygon--) {
      std::set<MapPoint> own;
      const int rings = random.small(1, 3);
      for (int ring = 0; ring < rings; ring++) {
        MapBox box = MapBox::around(lattice_point(random), lattice_point(random));
        box.add(MapPoint{box.min_x + kStep, box.min_y + kStep});
        geometry_.points.insert(
            geometry_.points.end(),
            {box.low(), {box.max_x, box.min_y}, box.high(), {box.min_x, box.max_y}});
        end_path(geometry_, ring == 0 ? PartKind::kShell : PartKind::kHole);
        for (int64_t x = box.min_x / kStep; x < box.max_x / kStep; x++) {
          for (int64_t y = box.min_y / kStep; y < box.max_y / kStep; y++) {
            if (!own.insert({x, y}).second) own.erase({x, y});
          }
        }
      }
      for (const MapPoint square : own) squares_.insert({square.x & (kLattice - 1), square.y});
    }
  }

  const MapGeometry& geometry() const { return geometry_; }

  bool qualifies(Tile tile, CoverMode mode, int64_t margin) const {
    const int64_t side = kLattice >> tile.z;
    MapBox box =
        MapBox{tile.x * side, tile.y * side, (tile.x + 1) * side, (tile.y + 1) * side}.grown(
            margin);
    if (mode == CoverMode::kCenter) return squares_.count(box.centre()) > 0;
    if (mode == CoverMode::kIntersects) {
      if (box.min_y <= 0) box.min_y = -kLattice;
      if (box.max_y >= kLattice) box.max_y = 2 * kLattice;
    }
    int64_t held = 0;
    for (int64_t x = box.min_x; x < box.max_x; x++) {
      for (int64_t y = box.min_y; y < box.max_y; y++)
        held += static_cast<int64_t>(squares_.count({x & (kLattice - 1), y}));
    }
    return mode == CoverMode::kContains ? held == box.width() * box.height() : held > 0;
  }

 private:
  MapGeometry geometry_;
  std::set<MapPoint> squares_;
};

TEST(Cover, OfOverlappingRectanglesMatchesTheirRaster) {
  Random random(13);
  for (int round = 0; round < 1500 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const Raster raster(random);
    const int zoom = random.small(0, 4);
    const auto mode = static_cast<CoverMode>(round % 3);
    const int64_t side = kLattice >> zoom;
    const int64_t margin = random.small(0, 1) * random.integer(0, side);
    std::vector<Tile> expected;
    for (const Tile tile : all_tiles(zoom)) {
      if (raster.qualifies(tile, mode, margin)) expected.push_back(tile);
    }
    expect_cover(ShapeIndex(raster.geometry()),
                 {zoom, mode, static_cast<double>(margin) / static_cast<double>(side)}, expected);
  }
}

// Triangles on a few corners, so that they share edges and have spikes.
MapGeometry random_mesh(Random& random, int64_t jitter) {
  const std::vector<MapPoint> corners =
      random_paths(random, {PartKind::kLine, PartKind::kLine}, jitter).points;
  MapGeometry mesh;
  for (int triangle = random.small(1, 4); triangle > 0; triangle--) {
    for (int i = 0; i < 3; i++) mesh.points.push_back(corners[random.small(0, 3)]);
    end_path(mesh, PartKind::kShell);
  }
  return mesh;
}

ShapeIndex random_shape(Random& random) {
  const int64_t jitter = random.small(0, 1) * kStep;
  switch (random.small(0, 4)) {
    case 0:
      return ShapeIndex(random_paths(random, {PartKind::kLine}, jitter));
    case 1:
      return ShapeIndex(random_paths(random, {PartKind::kShell}, jitter));
    case 2:
      return ShapeIndex(random_paths(random, {PartKind::kShell, PartKind::kHole}, jitter));
    case 3:
      return ShapeIndex(random_mesh(random, jitter));
    default:
      return ShapeIndex(random_paths(
          random, {PartKind::kShell, PartKind::kPoint, PartKind::kShell, PartKind::kLine}, jitter));
  }
}

std::vector<TileId> ids_of(const std::vector<Tile>& tiles) {
  std::vector<TileId> ids(tiles.size());
  std::transform(tiles.begin(), tiles.end(), ids.begin(), [](Tile tile) { return id_of(tile); });
  return ids;
}

TEST(Cover, CountsAndCompactsWhatItLists) {
  Random random(14);
  for (int round = 0; round < 2000 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const ShapeIndex shape = random_shape(random);
    CoverSpec spec{random.small(3, 7), static_cast<CoverMode>(round % 3),
                   random.small(0, 1) * random.small(0, 10) / 10.0};
    const std::vector<Tile> tiles = drain(Cover(shape, spec));
    expect_cover(shape, spec, tiles);
    spec.compact = true;
    const std::vector<Tile> compact = drain(CompactSet(ids_of(tiles)));
    expect_cover(shape, spec, compact);
    EXPECT_EQ(Cover(shape, spec).count(compact.size()), compact.size());
    if (!compact.empty()) {
      EXPECT_GE(Cover(shape, spec).count(compact.size() - 1), compact.size());
    }
  }
}

TEST(Cover, OfPolygonsThatShareEdgesIsTheUnionOfTheirs) {
  Random random(17);
  for (int round = 0; round < 1000 && !HasFailure(); round++) {
    SCOPED_TRACE(round);
    const MapGeometry mesh = random_mesh(random, round % 3 == 0 ? 0 : kStep);
    const CoverSpec spec{random.small(3, 6),
                         round % 2 == 0 ? CoverMode::kIntersects : CoverMode::kCenter};
    std::set<TileId> ids;
    for (const MapGeometry::Path& ring : mesh.paths) {
      MapGeometry alone;
      alone.points.assign(&mesh.points[ring.begin], &mesh.points[ring.end - 1]);
      end_path(alone, PartKind::kShell);
      for (const Tile tile : drain(Cover(ShapeIndex(alone), spec))) ids.insert(id_of(tile));
    }
    std::vector<Tile> expected;
    expected.reserve(ids.size());
    for (const TileId id : ids) expected.push_back(tile_of(id));
    expect_cover(ShapeIndex(mesh), spec, expected);
  }
}

TEST(Cover, IsPastALimitOnlyIfItHasMoreTiles) {
  Random random(18);
  for (int round = 0; round < 300 && !HasFailure(); round++) {
    const ShapeIndex shape = random_shape(random);
    const CoverSpec spec{random.small(11, 13), CoverMode::kIntersects, random.small(0, 2) / 2.0};
    const uint64_t tiles = Cover(shape, spec).count();
    EXPECT_EQ(Cover(shape, spec).count(tiles), tiles) << round;
    const uint64_t limit = random.integer(0, static_cast<int64_t>(tiles) - 1);
    EXPECT_GT(Cover(shape, spec).count(limit), limit) << round;
  }
}

TEST(Cover, HasAParentExactlyWhenItHasAChild) {
  Random random(15);
  for (int round = 0; round < 2000 && !HasFailure(); round++) {
    const ShapeIndex shape = random_shape(random);
    const int zoom = random.small(1, 7);
    std::vector<Tile> parents = drain(Cover(shape, {zoom}));
    for (Tile& tile : parents) tile = ancestor(tile, zoom - 1);
    parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
    EXPECT_EQ(parents, drain(Cover(shape, {zoom - 1}))) << round;
  }
}

TEST(Cover, OfATilesOutlineIsThatTileThoughItIsOffByAMicrometre) {
  Random random(16);
  for_random_tiles(kMaxZoom, 30, [&](Tile tile) {
    const MapBox box = map_box(tile);
    MapGeometry outline;
    for (const MapPoint p :
         {box.low(), {box.max_x, box.min_y}, box.high(), {box.min_x, box.max_y}}) {
      outline.points.push_back({p.x + random.integer(-kTolerance, kTolerance),
                                p.y + random.integer(-kTolerance, kTolerance)});
    }
    end_path(outline, PartKind::kShell);
    const ShapeIndex shape(outline);
    for (const CoverMode mode :
         {CoverMode::kIntersects, CoverMode::kContains, CoverMode::kCenter}) {
      expect_cover(shape, {tile.z, mode}, {tile});
      expect_cover(shape, {kMaxZoom, mode, 0, true}, {tile});
    }
    EXPECT_EQ(enclosing_tile(shape), tile);
  });
}

TEST(Cover, CountsBillionsOfTilesInAFewSteps) {
  static int polls = 0;
  interrupt_hook = [] { polls++; };
  MapGeometry triangle;
  triangle.points = {{0, 0}, {kWorld, kWorld}, {0, kWorld}};
  end_path(triangle, PartKind::kShell);
  const uint64_t n = tiles_across(kMaxZoom);
  EXPECT_EQ(Cover(ShapeIndex(triangle), {kMaxZoom}).count(), n * (n + 1) / 2);
  EXPECT_EQ(Cover(ShapeIndex(triangle), {kMaxZoom, CoverMode::kContains}).count(), n * (n - 1) / 2);

  MapGeometry there_and_back;
  there_and_back.points = {{1, 2}, {kWorld - 3, kWorld - 1}, {1, 2}};
  end_path(there_and_back, PartKind::kLine);
  EXPECT_EQ(Cover(ShapeIndex(there_and_back), {kMaxZoom}).count(), 2 * n - 1);

  MapGeometry spike = there_and_back;
  spike.paths[0].kind = PartKind::kShell;
  EXPECT_EQ(Cover(ShapeIndex(spike), {kMaxZoom}).count(), n);  // its ends snap to the corners
  EXPECT_EQ(Cover(ShapeIndex(spike), {kMaxZoom, CoverMode::kCenter}).count(), 0U);

  MapGeometry halves = triangle;
  halves.points.insert(halves.points.end(), {{0, 0}, {kWorld, 0}, {kWorld, kWorld}});
  end_path(halves, PartKind::kShell);
  EXPECT_EQ(Cover(ShapeIndex(halves), {kMaxZoom, CoverMode::kContains}).count(), n * n);
  interrupt_hook = nullptr;
  EXPECT_LT(polls, 5);
}

}  // namespace
}  // namespace maptile
