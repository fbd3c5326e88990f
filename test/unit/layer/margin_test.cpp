// Nothing beyond a frame's margin changes its layer. Shapes are strewn along the rim of the buffer.
// Any that changes the bytes must be within the margin by brute force, must be found by the search
// area of that margin, and must be listed as occupying the tile.
#include "core/cover/occupancy.h"
#include "core/geometry/clip.h"
#include "core/geometry/outline.h"
#include "core/layer/layer_builder.h"
#include "core/map/sphere.h"
#include "unit/support.h"

namespace maptile {
namespace {

struct PlainRow final : Row {
  SortKey rank(FeatureStore& /*store*/) override { return {}; }
  uint32_t weight() override { return 0; }
  const ExactSum* terms() override { return nullptr; }
  bool describe(FeatureStore& /*store*/, size_t /*most_bytes*/) override { return true; }
};

class MarginCheck {
 public:
  explicit MarginCheck(const Crs& crs) : crs_(crs) {}

  // `tile_near` gives a random tile on which the system has its proper use.
  template <typename TileNear>
  void run(TileNear tile_near) {
    int drawn = 0;
    int left_out = 0;
    for (int round = 0; round < kRounds; round++) {
      const LayerSpec spec = random_spec(tile_near(random_));
      const Paths<double> shape = shape_at_rim(spec.frame, static_cast<PartKind>(round % 3));
      if (layer_of(spec, &shape) == layer_of(spec, nullptr)) {
        left_out++;
        continue;
      }
      drawn++;
      ASSERT_TRUE(reaches_margin(shape, spec.frame)) << round;
      ASSERT_TRUE(crs_.geodetic || is_searched_for(shape, spec.frame)) << round;
      ASSERT_TRUE(occupies(shape, spec.frame)) << round;
    }
    EXPECT_GT(drawn, kRounds / 8);
    EXPECT_GT(left_out, kRounds / 8);
  }

 private:
  static constexpr int kRounds = 4000;

  LayerSpec random_spec(Tile tile) {
    LayerSpec spec;
    const int32_t extent = 1 << random_.small(4, 20);
    spec.frame = {tile, extent, random_.small(0, 1) * extent / 16};
    spec.name = 'a';
    spec.verbatim = random_.small(0, 5) == 0;
    spec.labels = random_.small(0, 5) == 0;
    spec.cluster = random_.small(0, 3) == 0;
    spec.spacing = random_.small(0, 1) * extent;
    spec.tolerance = random_.small(0, 1) * random_.real(0, 50);
    spec.keys.intern("point_count");
    return spec;
  }

  Vertex in_source(Vertex units, const TileFrame& frame) const {
    const GridTransform transform = GridTransform::of(frame);
    const Point<double> p{static_cast<double>(transform.origin.x) + units.x / transform.scale,
                          static_cast<double>(transform.origin.y) + units.y / transform.scale};
    if (crs_.matrix == nullptr) return from_map(p, crs_);
    const Vertex v = crs_.matrix->unproject(p);
    if (crs_.plane == nullptr) return v;
    const Vertex degrees = crs_.plane->to_degrees(v).value_or(Vertex{});
    return crs_.projection ? crs_.projection->from_degrees(degrees).value_or(Vertex{}) : degrees;
  }

  // A point, or a line or a thin triangle of any length, along one side or across a corner, and
  // about as far out as the margin. A point within a line is what is put there, so that a curve
  // just grazes the margin.
  Paths<double> shape_at_rim(const TileFrame& frame, PartKind kind) {
    const int side = random_.small(0, 3);
    const auto at = [&](double along, double out) {
      const double across = side % 2 == 0 ? -frame.buffer - out : frame.extent + frame.buffer + out;
      return in_source(side < 2 ? Vertex{across, along} : Vertex{along, across}, frame);
    };
    const double spread = 1 + std::ldexp(frame.extent, -random_.small(12, 18));
    const double out = random_.real(-spread, 2 * spread);
    const int slant = random_.small(0, 1);
    const double along = slant == 0 ? random_.real(0, frame.extent) : -frame.buffer - out;
    const double length = frame.extent * std::pow(10, random_.real(slant == 0 ? -5 : -2, -0.3));
    const Vertex middle = at(along, out);
    const Vertex from = at(along - length, out - slant * length);
    const Vertex to = at(along + length, out + slant * length);
    const double longer = crs_.projection != nullptr && crs_.matrix == nullptr && !crs_.straight()
                              ? std::max(1.0, random_.real(0, 3000) / distance(from, to))
                              : 1;
    const Vertex half{(to.x - from.x) / 2 * longer, (to.y - from.y) / 2 * longer};

    Paths<double> shape;
    shape.points = {middle};
    const double rest = random_.real(0.3, 1);
    if (kind != PartKind::kPoint) {
      shape.points = {{middle.x - half.x, middle.y - half.y},
                      {middle.x + rest * half.x, middle.y + rest * half.y}};
    }
    if (kind == PartKind::kShell)
      shape.points.insert(shape.points.end(), {at(along, out + 0.3 * spread), shape.points[0]});
    shape.end_path(kind);
    return shape;
  }

  // With a point in the tile's middle, for the shape to compete with.
  std::string layer_of(const LayerSpec& spec, const Paths<double>* shape) {
    LayerBuilder layer(spec, nullptr, nullptr);
    PlainRow row;
    layer.add_point(map_box(spec.frame.tile).centre(), crs_, row, drawer_);
    if (shape != nullptr) layer.add({view_of(*shape), crs_}, row, drawer_);
    return layer.finish(drawer_);
  }

  Vertex between(Vertex a, Vertex b, double t) const {
    if (crs_.geodetic) return ((1 - t) * Direction::of(a) + t * Direction::of(b)).degrees();
    return {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
  }

  // Steps of a kilometre are the rule for a segment of a projection or a great circle, so those may
  // be nearer than the true curve by kStrayMetres. The grids here are in metres.
  bool reaches_margin(const Paths<double>& shape, const TileFrame& frame) const {
    const GridTransform transform = GridTransform::of(frame);
    const double map_metres = crs_.matrix != nullptr ? crs_.matrix->map_width() : kHalfWorldMetres;
    const bool has_steps = shape.points.size() > 1 && !crs_.on_web_mercator().straight();
    const double stray = has_steps ? kStrayMetres / map_metres * 0x1p53 * transform.scale : 0;
    const Bounds near = bounds_of(frame.square()).grown(frame.margin() * frame.extent + stray);
    const int steps = crs_.straight() ? 1 : 200;
    Vertex from = transform(crs_.locate(shape.points[0]));
    for (size_t i = 1; i < shape.points.size(); i++) {
      for (int step = 1; step <= steps; step++) {
        const Vertex v = between(shape.points[i - 1], shape.points[i], 1.0 * step / steps);
        Vertex to = transform(crs_.locate(v));
        Vertex start = std::exchange(from, to);
        if (clip_segment(start, to, near)) return true;
      }
    }
    return near.holds(from);
  }

  bool is_searched_for(const Paths<double>& shape, const TileFrame& frame) const {
    return search_area(frame.tile, frame.margin(), crs_).overlaps(shape.bounds());
  }

  bool occupies(const Paths<double>& shape, const TileFrame& frame) const {
    bool is_listed = false;
    Occupancy occupancy(crs_.matrix, nullptr, [&](int /*zoom*/, Tile block) {
      is_listed = is_listed || ancestor(frame.tile, block.z) == block;
    });
    occupancy.add(trace(view_of(shape), crs_), {frame.tile.z, frame.tile.z, frame.margin()});
    return is_listed;
  }

  Crs crs_;
  Random random_{41};
  FeatureDrawer drawer_;
};

TEST(Margin, HoldsOnWebMercator) {
  const std::unique_ptr<Projection> utm = Projection::create({"EPSG:25832"});
  const std::unique_ptr<Projection> datum = Projection::create({"EPSG:4258"});
  for (const Crs& crs : {Crs{kDegreesSrid, false, nullptr}, Crs{kMercatorSrid, false, nullptr},
                         Crs{kDegreesSrid, true, nullptr}, Crs{25832, false, utm.get()},
                         Crs{4258, false, datum.get()}}) {
    SCOPED_TRACE(std::to_string(crs.srid) + (crs.geodetic ? " as geography" : ""));
    MarginCheck(crs).run([](Random& random) {
      const Vertex place{random.real(7, 11), random.real(45, 65)};
      return owner(project_degrees(place), random.small(8, 22));
    });
  }
}

TEST(Margin, HoldsOnAnotherGrid) {
  const std::unique_ptr<Projection> polar = Projection::create({"EPSG:3413"});
  const std::unique_ptr<Projection> utm = Projection::create({"EPSG:32622"});
  const GridPlane plane(*polar);
  for (const int zoom : {4, 14}) {
    const int64_t tiles = tiles_across(zoom);
    const double cell = std::ldexp(1e6 / 256, -zoom);
    const TileMatrix matrix(3413, {zoom, {-5e5, -1.5e6}, false, cell, {256, 256}, {tiles, tiles}},
                            zoom, false);
    for (const Crs& crs :
         {Crs{3413, false, nullptr, &matrix}, Crs{kDegreesSrid, false, nullptr, &matrix, &plane},
          Crs{kDegreesSrid, true, nullptr, &matrix, &plane},
          Crs{32622, false, utm.get(), &matrix, &plane}}) {
      SCOPED_TRACE(std::to_string(crs.srid) + (crs.geodetic ? " as geography" : "") + " at zoom " +
                   std::to_string(zoom));
      MarginCheck(crs).run([&](Random& random) {
        return matrix.embed(random.integer(1, tiles - 2), random.integer(1, tiles - 2));
      });
    }
  }
}

}  // namespace
}  // namespace maptile
