#include "core/geometry/clip.h"

#include "core/draw/run_index.h"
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
  for (int round = 0; round < 120; round++) {
    std::vector<Vertex> ring{{0, 0}};
    while (ring.size() < 5000)
      ring.push_back({ring.back().x + random.real(-1, 1), ring.back().y + random.real(-1, 1)});
    Geometry geometry;
    geometry.parts = {
        {reinterpret_cast<const char*>(ring.data()), 5000, sizeof(Vertex), PartKind::kShell}};
    const Vertex centre = ring[random.small(0, 4999)];
    const Bounds window = Bounds::around(centre, centre).grown(random.real(0.1, 5));

    RunIndex runs;
    std::vector<Vertex> rest;
    std::vector<Vertex> scratch;
    runs.build(geometry);
    ASSERT_TRUE(runs.lies_within(Bounds{0, 0, 0, 0}.grown(1e4)));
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
      RunIndex runs;
      runs.build(geometry);
      ASSERT_FALSE(runs.lies_within({-100, -100, 100, 100})) << bad << " at " << at;
    }
  }
}

}  // namespace
}  // namespace maptile
