#include "core/map/extent.h"
#include "core/map/pixel.h"
#include "gen/real.h"
#include "unit/support.h"

namespace maptile {
namespace {

// The textbook formulas, in 256 bits.
Real true_y(double lat) {
  const Real sine = (lat * Real::pi() / 180).apply(mpfr_sin);
  return 0.5 - ((1 + sine) / (1 - sine)).apply(mpfr_log) / (4 * Real::pi());
}

Real true_latitude(double y) {
  return (2 * (Real::pi() * (1 - 2 * y)).apply(mpfr_exp).apply(mpfr_atan) / Real::pi() - 0.5) * 180;
}

// Not by shifts and masks, whose upper half gcc 14.2 loses.
Real exactly(Int128 value) {
  const auto head = static_cast<double>(value);
  return value == 0 ? Real() : head + exactly(value - static_cast<Int128>(head));
}

Tile true_owner(double lon, double lat, int zoom) {
  const auto across = static_cast<double>(tiles_across(zoom));
  const auto index = [&](const Real& share) {
    return static_cast<int64_t>(std::clamp((share * across).floor().to_double(), 0.0, across - 1));
  };
  // 256 bits cannot tell the least doubles from 0, so stand in one that is in the same tile.
  const auto visible = [](double v) {
    return v != 0 && std::abs(v) < 1e-30 ? std::copysign(1e-30, v) : v;
  };
  Real x = (Real(visible(lon)) + 180) / 360;
  if (lon != 180) x = x - x.floor();
  return {zoom, index(x), index(true_y(visible(std::clamp(lat, -89.0, 89.0))))};
}

std::array<double, 3> with_neighbours(double v) {
  return {std::nextafter(v, -1e300), v, std::nextafter(v, 1e300)};
}

TEST(Mercator, BoundsAreTheGreatestDoublesNotAboveTheEdges) {
  for_random_tiles(kMaxZoom, 300, [](Tile tile) {
    const Bounds bounds = in_degrees(grown_extent(tile, 0));
    const auto edge = [&](int64_t row) {
      const double y = std::ldexp(row, -tile.z);
      return y == 0.5 ? 0 : true_latitude(y).to_double(MPFR_RNDD);
    };
    ASSERT_EQ(bounds.max_y, edge(tile.y)) << tile;
    ASSERT_EQ(bounds.min_y, edge(tile.y + 1)) << tile;
    ASSERT_EQ((Real(std::ldexp(tile.x, -tile.z)) * 360 - 180 - bounds.min_x).to_double(), 0)
        << tile;
  });
}

TEST(Mercator, OwnersAreTrueOnEdgesAndOneStepFromThem) {
  for_random_tiles(kMaxZoom, 100, [](Tile tile) {
    const Bounds bounds = in_degrees(grown_extent(tile, 0));
    for (const Vertex corner :
         {bounds.low(), bounds.high(), Vertex{bounds.min_x + 720, bounds.max_y}}) {
      for (int i = 0; i < 3; i++) {
        const double lon = with_neighbours(corner.x)[i];
        const double lat = with_neighbours(corner.y)[i];
        ASSERT_EQ(owner(locate_lonlat(lon, lat), tile.z), true_owner(lon, lat, tile.z))
            << show(lon) << ' ' << show(lat);
      }
    }
  });
}

TEST(Mercator, OwnersAreTrueAnywhere) {
  Random random(4);
  for (int i = 0; i < 20000; i++) {
    const double lon = random.real(-1, 1) * std::pow(10, random.small(-12, 25));
    const double lat =
        random.real(-90.001, 90.001) * (i % 4 == 0 ? std::pow(10, random.small(-12, 0)) : 1);
    ASSERT_EQ(owner(locate_lonlat(lon, lat), 31), true_owner(lon, lat, 31))
        << show(lon) << ' ' << show(lat);
  }
}

TEST(Mercator, EstimatesAreFarWithinTheirBound) {
  Random random(5);
  double worst = 0;
  for (int piece = 0; piece < series::kNorthingPieces; piece++) {
    for (int i = 0; i < 300; i++) {
      const double lat = std::clamp(
          random.real(series::northing_centre(piece + 1), series::northing_centre(piece)), 0.0,
          85.06);
      const Real error = (0.5 - true_y(lat)) * 0x1p53 - detail::estimate_northing(lat);
      worst = std::max(worst, std::abs(error.to_double()));
    }
  }
  EXPECT_LE(worst, 3);
  EXPECT_GE(detail::kEstimateError, 10 * 3);
}

TEST(Mercator, EdgeSeriesIsWithinItsBound) {
  Random random(6);
  for (int i = 0; i < 20000; i++) {
    // Half of these are at the ends of pieces, where the error is greatest.
    const int64_t rows = i % 2 == 0
                             ? random.integer(1, 1 << 30)
                             : ((2 * random.integer(0, 127) + 1) << 22) - random.integer(0, 1);
    const Real value = exactly(series::edge_latitude(rows));
    const Real error = true_latitude(0.5 - std::ldexp(rows, -31)) * 0x1p100 - value;
    ASSERT_LT(std::abs(error.to_double()), static_cast<double>(series::kEdgeError)) << rows;
  }
}

// With the test above, this proves that every edge is rounded rightly.
TEST(MercatorExhaustive, NoEdgeIsWithinTheSeriesErrorOfADouble) {
  int64_t doubtful = 0;
  for (int64_t rows = 1; rows <= 1 << 30; rows++) {
    const Int128 fixed = series::edge_latitude(rows);
    const int dropped = 128 - __builtin_clzll(static_cast<uint64_t>(fixed >> 64)) - 53;
    if ((fixed - series::kEdgeError) >> dropped != (fixed + series::kEdgeError) >> dropped)
      doubtful++;
  }
  EXPECT_EQ(doubtful, 0);
}

TEST(Mercator, MetresAgreeWithTheEdgesOfStTileEnvelope) {
  for_random_tiles(kMaxZoom, 2000, [](Tile tile) {
    const double side = 2 * kHalfWorldMetres / static_cast<double>(tiles_across(tile.z));
    const Vertex corner{-kHalfWorldMetres + static_cast<double>(tile.x) * side,
                        kHalfWorldMetres - static_cast<double>(tile.y) * side};
    const Bounds bounds = in_metres(grown_extent(tile, 0));
    ASSERT_EQ(corner, (Vertex{bounds.min_x, bounds.max_y}));
    const auto xs = with_neighbours(corner.x);
    const auto ys = with_neighbours(corner.y);
    const Tile before{tile.z, (tile.x - 1) & (tiles_across(tile.z) - 1),
                      std::max<int64_t>(tile.y - 1, 0)};
    ASSERT_EQ(owner(project_metres({xs[0], ys[2]}), tile.z), before);
    ASSERT_EQ(owner(project_metres(corner), tile.z), tile);
    ASSERT_EQ(owner(project_metres({xs[2], ys[0]}), tile.z), tile);
  });
}

TEST(Mercator, AreaKeepsItsDigitsAtEveryZoom) {
  for_random_tiles(kMaxZoom, 20, [](Tile tile) {
    const Real flattening = Real(1) / 298.257223563;
    const Real e = (flattening * (2 - flattening)).apply(mpfr_sqrt);
    const auto zone = [&](int64_t row) {
      const Real s = (true_latitude(std::ldexp(row, -tile.z)) * Real::pi() / 180).apply(mpfr_sin);
      return s / (1 - e * e * s * s) + (e * s).apply(mpfr_atanh) / e;
    };
    const Real area = (zone(tile.y) - zone(tile.y + 1)) * kEarthRadius * kEarthRadius *
                      (1 - e * e) * Real::pi() * std::ldexp(1, -tile.z);
    ASSERT_NEAR(ellipsoid_area(tile) / area.to_double(), 1, 1e-13) << tile;
  });
}

TEST(Pixel, AgreesWithOwnersBothWays) {
  Random random(7);
  for_random_tiles(kMaxZoom, 300, [&](Tile tile) {
    const Bounds bounds = in_degrees(grown_extent(tile, 0));
    const double size = 1 << random.small(0, 12);
    ASSERT_EQ(lonlat_in_tile({0, 0}, tile, size), (Vertex{bounds.min_x, bounds.max_y}));
    ASSERT_EQ(pixel_in_tile(locate_lonlat(bounds.min_x, bounds.max_y), tile, size), (Pixel{0, 0}));
    for (const double lon : with_neighbours(bounds.max_x)) {
      for (const double lat : with_neighbours(bounds.min_y)) {
        const MapPoint p = locate_lonlat(lon, lat);
        ASSERT_EQ(pixel_owner(world_pixel(p, tile.z, size), tile.z, size), owner(p, tile.z));
      }
    }
  });
}

TEST(Pixel, InvertsAtFractionalZooms) {
  Random random(8);
  for (int i = 0; i < 5000; i++) {
    const Vertex v{random.real(-180, 180), random.real(-85, 85)};
    const double zoom = random.real(0, 31);
    const Pixel pixel = world_pixel(locate_lonlat(v.x, v.y), zoom, 300);
    ASSERT_NEAR(pixel.y / world_size(zoom, 300), true_y(v.y).to_double(), 1e-15);
    const Vertex back = world_lonlat(pixel, zoom, 300);
    ASSERT_NEAR(back.x, v.x, 1e-12);
    ASSERT_NEAR(back.y, v.y, 1e-12);
    ASSERT_NEAR(zoom_for_scale(scale(zoom, v.y, 90, 512), v.y, 90, 512), zoom, 1e-12);
  }
}

TEST(Pixel, AViewportsTilesFillItsWindow) {
  Random random(9);
  for (int i = 0; i < 2000; i++) {
    const int zoom = random.small(0, 31);
    const Pixel window{random.real(1, 3000), random.real(1, 3000)};
    const MapPoint centre = locate_lonlat(random.real(-180, 180), random.real(-90, 90));
    const Viewport viewport(centre, zoom, window.x, window.y, 256);
    double area = 0;
    for (uint64_t n = 0; n < viewport.count(); n++) {
      const auto [tile, corner] = viewport.at(n);
      const double width = std::min(corner.x + 256, window.x) - std::max(corner.x, 0.0);
      const double height = std::min(corner.y + 256, window.y) - std::max(corner.y, 0.0);
      ASSERT_GT(std::min(width, height), 0);
      area += width * height;
      ASSERT_NEAR(std::remainder(corner.x + pixel_in_tile(centre, tile, 256).x - window.x / 2,
                                 world_size(zoom, 256)),
                  0, 1e-3);
    }
    const double y = world_pixel(centre, zoom, 256).y;
    const double rows =
        std::min(y + window.y / 2, world_size(zoom, 256)) - std::max(y - window.y / 2, 0.0);
    ASSERT_NEAR(area, window.x * rows, 1);
  }
}

}  // namespace
}  // namespace maptile
