// The check that the other tests and the fuzzer rely on.
#include "fuzz/valid_drawing.h"

#include "fuzz/targets.h"
#include "unit/support.h"

namespace maptile {
namespace {

constexpr int32_t kExtent = 1 << 24;

struct Square {
  PartKind kind;
  int32_t from;
  int32_t to;
};

// Each ring starts at the same one of its four corners.
const char* find_fault(const std::vector<Square>& squares, int32_t origin, int32_t unit,
                       int corner) {
  Drawing rings;
  for (const Square& square : squares) {
    const int32_t low = origin + unit * square.from;
    const int32_t high = origin + unit * square.to;
    std::vector<GridPoint> ring{{low, low}, {high, low}, {high, high}, {low, high}};
    if (square.kind == PartKind::kHole) std::reverse(ring.begin(), ring.end());
    for (int i = 0; i < 4; i++) rings.points.push_back(ring[(corner + i) % 4]);
    rings.end_path(square.kind);
  }
  return fuzz::find_fault(rings, {{0, 0, 0}, kExtent, 0});
}

TEST(ValidDrawing, JudgesNestingAtAnyPlaceAndSize) {
  constexpr PartKind kShell = PartKind::kShell;
  constexpr PartKind kHole = PartKind::kHole;
  const char* const wrong = "rings are nested wrongly";
  const std::vector<std::pair<std::vector<Square>, const char*>> cases{
      {{{kShell, 7, 8}}, nullptr},
      {{{kShell, 0, 4}, {kShell, 4, 8}}, nullptr},
      {{{kShell, 0, 8}, {kHole, 1, 7}, {kShell, 2, 6}}, nullptr},
      {{{kShell, 0, 8}, {kShell, 2, 6}}, wrong},
      {{{kShell, 0, 4}, {kHole, 4, 8}}, wrong},
      {{{kShell, 0, 8}, {kHole, 1, 7}, {kHole, 2, 6}}, wrong},
      {{{kShell, 0, 4}, {kShell, 5, 8}, {kHole, 1, 3}}, wrong}};
  for (const auto& [origin, unit] : {std::pair{0, 1}, {kExtent - 8, 1}, {0, kExtent / 8}}) {
    for (const auto& [squares, fault] : cases) {
      for (int corner = 0; corner < 4; corner++)
        EXPECT_STREQ(find_fault(squares, origin, unit, corner), fault) << origin << ' ' << unit;
    }
  }
}

TEST(ValidDrawing, AcceptsASpeckAtTheFarSideOfTheLargestGrid) {
  const auto& targets = fuzz::targets();
  const auto target = std::find_if(targets.begin(), targets.end(),
                                   [](const fuzz::Target& t) { return t.name == "drawing"; });
  ASSERT_NE(target, targets.end());
  EXPECT_NO_THROW(target->check("\x87\xf9\x2e\xff\xa4\xba\xff\x2f\xff"));
}

}  // namespace
}  // namespace maptile
