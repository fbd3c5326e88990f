// A stable sort by a 64-bit key, several times as quick as std::sort on a crowded tile's features.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "core/base/interrupt.h"

namespace maptile {

// Below this, comparing is quicker.
constexpr size_t kLeastRadixSorted = 1024;

template <typename T, typename Key>
void radix_sort(std::vector<T>& items, Key key_of) {
  constexpr int kBits = 11;
  constexpr uint64_t kMask = (1 << kBits) - 1;
  if (items.size() < kLeastRadixSorted) {
    return std::stable_sort(items.begin(), items.end(),
                            [&](const T& a, const T& b) { return key_of(a) < key_of(b); });
  }

  uint64_t varying = 0;  // the bits that are yet to be sorted by
  for (const T& item : items) varying |= key_of(item) ^ key_of(items[0]);
  std::vector<T> sorted(items.size());
  while (varying != 0) {
    poll_interrupt();
    const int shift = __builtin_ctzll(varying);
    varying &= ~(kMask << shift);
    std::array<size_t, kMask + 2> starts{};
    for (const T& item : items) starts[(key_of(item) >> shift & kMask) + 1]++;
    for (size_t digit = 0; digit <= kMask; digit++) starts[digit + 1] += starts[digit];
    for (const T& item : items) sorted[starts[key_of(item) >> shift & kMask]++] = item;
    items.swap(sorted);
  }
}

}  // namespace maptile
