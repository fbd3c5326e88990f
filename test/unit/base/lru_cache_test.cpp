#include "core/base/lru_cache.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

namespace maptile {
namespace {

// The oracle is a plain list of keys in the order of their use. A key is also its entry's cost.
TEST(LruCache, KeepsWhatAListInOrderOfUseKeeps) {
  std::mt19937 random(1);
  LruCache<size_t, size_t> cache;
  std::vector<size_t> recent;
  for (int step = 0; step < 5000; step++) {
    const size_t key = 1 + random() % 20;
    const auto listed = std::find(recent.begin(), recent.end(), key);
    const size_t* const found = cache.find(key);
    ASSERT_EQ(found != nullptr, listed != recent.end());
    if (found != nullptr) {
      EXPECT_EQ(*found, 7 * key);
      recent.erase(listed);
    }
    if (found == nullptr || step % 5 == 0) cache.insert(key, 7 * key, key);
    recent.insert(recent.begin(), key);
    EXPECT_EQ(*cache.latest(), 7 * key);

    const size_t limit = 40 + random() % 60;
    cache.shrink_to(limit);
    while (std::accumulate(recent.begin(), recent.end(), size_t{0}) > limit) recent.pop_back();
  }
}

}  // namespace
}  // namespace maptile
