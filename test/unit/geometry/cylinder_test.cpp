#include "core/geometry/cylinder.h"

#include "unit/support.h"

namespace maptile {
namespace {

// The oracle tries each span's west end as the west end of the whole.
TEST(Cylinder, FindsTheNarrowestSpanAroundOthers) {
  constexpr int kTurn = 40;
  Random random(5);
  for (int round = 0; round < 2000; round++) {
    std::vector<Span<int>> spans(random.small(1, 6));
    for (Span<int>& span : spans) {
      span.west = random.small(-20, 19);
      span.east = span.west + random.small(0, 15);
    }
    const auto width_from = [&](int west) {
      int width = 0;
      for (const Span<int> span : spans)
        width = std::max(width, (span.west - west + kTurn) % kTurn + span.east - span.west);
      return std::min(width, kTurn);
    };
    int narrowest = kTurn;
    for (const Span<int> span : spans) narrowest = std::min(narrowest, width_from(span.west));
    const Span<int> found = enclosing_span(spans, -20, kTurn);
    ASSERT_EQ(found.east - found.west, narrowest) << round;
    ASSERT_EQ(width_from(found.west), narrowest) << round;
  }
}

}  // namespace
}  // namespace maptile
