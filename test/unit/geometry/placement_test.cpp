#include "core/geometry/placement.h"

#include "core/geometry/trace.h"
#include "unit/support.h"

namespace maptile {
namespace {

template <typename Call>
bool finds_no_place(Call call) {
  try {
    call();
    return false;
  } catch (const NoPlace&) {
    return true;
  }
}

// Short paths all over a square that holds the system's domain, whose edge many of them cross. The
// oracle traces each whole.
void expect_as_traced(const char* definition, double reach, double longest_step) {
  const std::unique_ptr<Projection> projection = Projection::create({definition});
  ASSERT_NE(projection, nullptr) << definition;
  const Crs crs{1, false, projection.get()};
  Random random(19);
  int placed = 0;
  int sure = 0;
  constexpr int kRounds = 1500;
  for (int round = 0; round < kRounds; round++) {
    Paths<double> paths;
    Vertex at{random.real(-reach, reach), random.real(-reach, reach)};
    const double step = longest_step * std::pow(10, random.real(-2, 0));
    for (int i = 0; i <= round % 3 * 2; i++) {
      paths.points.push_back(at);
      at = {at.x + random.real(-step, step), at.y + random.real(-step, step)};
    }
    paths.end_path(static_cast<PartKind>(round % 3));
    const Geometry geometry = view_of(paths);
    const bool has_no_place = finds_no_place([&] { trace(geometry, crs); });
    ASSERT_EQ(finds_no_place([&] { check_place(geometry, crs); }), has_no_place)
        << definition << ' ' << round;
    placed += has_no_place ? 0 : 1;
    sure += is_surely_placed(paths.bounds(), crs) ? 1 : 0;
  }
  EXPECT_GT(placed, kRounds / 10) << definition;
  EXPECT_LT(placed, kRounds * 19 / 20) << definition;
  EXPECT_GT(sure, placed / 2) << definition;
}

TEST(Placement, AgreesWithTracingTheWhole) {
  expect_as_traced("EPSG:25832", 2e7, 3e5);  // a strip
  expect_as_traced("EPSG:3035", 2e7, 3e5);   // a disc
  expect_as_traced("EPSG:5070", 2e7, 3e5);   // a ring
  expect_as_traced("ESRI:54009", 2e7, 3e5);  // an ellipse
  expect_as_traced("ESRI:54052", 1e7, 3e5);  // lobes
  expect_as_traced("EPSG:4807", 420, 5);     // grads from Paris
}

TEST(Placement, FindsWhatIsPastALimit) {
  const std::unique_ptr<Projection> polar = Projection::create({"EPSG:3413"});
  const Crs in_plane{3413, false, polar.get()};
  const Crs geography{kDegreesSrid, true, nullptr};
  for (int turns = 10; turns < 20; turns++) {
    Paths<double> spiral;
    Paths<double> parallel;
    for (int i = 0; i <= 3 * turns; i++) {
      const double angle = i % 3 * 2 * kPi / 3;
      spiral.points.push_back({1e4 * std::cos(angle), 1e4 * std::sin(angle)});
      parallel.points.push_back({i % 3 * 120.0 - 120, 89.9});
    }
    for (const auto& pair : {std::pair{&spiral, in_plane}, std::pair{&parallel, geography}}) {
      pair.first->end_path(PartKind::kShell);
      const Geometry ring = view_of(*pair.first);
      const bool is_refused = finds_no_place([&] { check_place(ring, pair.second); });
      EXPECT_EQ(is_refused, finds_no_place([&] { trace(ring, pair.second); })) << turns;
      EXPECT_TRUE(is_refused ? turns >= 15 : turns <= 17) << turns;
    }
  }

  const auto check_line = [](std::vector<Vertex> vertices, const Crs& crs) {
    Paths<double> line{std::move(vertices), {}};
    line.end_path(PartKind::kLine);
    return [line, &crs] { check_place(view_of(line), crs); };
  };
  EXPECT_TRUE(fails(check_line({{0, 0}, {10, 20}, {-170, -20}}, geography), ErrorCode::kOutOfRange,
                    "antipodes"));
  EXPECT_TRUE(
      fails(check_line({{5, 90}, {7, -90}}, geography), ErrorCode::kOutOfRange, "antipodes"));
  EXPECT_TRUE(
      fails(check_line({{0, 0}, {1, NAN}, {1, 1}}, in_plane), ErrorCode::kOutOfRange, "finite"));
  std::vector<Vertex> zigzag(2000);
  for (size_t i = 0; i < zigzag.size(); i += 2) zigzag[i].x = 5e6;
  EXPECT_TRUE(fails(check_line(zigzag, in_plane), ErrorCode::kPastLimit, "too long"));
}

}  // namespace
}  // namespace maptile
