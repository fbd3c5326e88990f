#include "core/layer/radix_sort.h"

#include "unit/support.h"

namespace maptile {
namespace {

TEST(RadixSort, AgreesWithAStableSort) {
  Random random(1);
  for (const uint64_t mask : {0x0UL, 0x7UL, 0x8000000000100001UL, UINT64_MAX}) {
    std::vector<std::pair<uint64_t, int>> items(5000);
    for (int i = 0; i < 5000; i++) items[i] = {random.integer(0, INT64_MAX - 1) * 3UL & mask, i};
    auto want = items;
    std::sort(want.begin(), want.end());
    radix_sort(items, [](const auto& item) { return item.first; });
    EXPECT_EQ(items, want) << mask;
  }
}

}  // namespace
}  // namespace maptile
