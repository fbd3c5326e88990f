// An x and a y in one vector register, which every 64-bit processor has.
#pragma once

#include <limits>

#include "core/geometry/geometry.h"

namespace maptile {

using Pair = double __attribute__((vector_size(16)));

inline Pair pair_at(const Part& part, size_t i) {
  return load<Pair>(part.coordinates + i * part.stride);
}

struct PairBounds {
  Pair low = Pair{} + std::numeric_limits<double>::max();
  Pair high = Pair{} + std::numeric_limits<double>::lowest();
  Pair poison{};  // NaN once a number was not finite

  void add(Pair v) {
    low = low < v ? low : v;
    high = high > v ? high : v;
    poison += v * 0;
  }

  bool is_finite() const { return poison[0] + poison[1] == 0; }
  Bounds bounds() const { return {low[0], low[1], high[0], high[1]}; }
};

}  // namespace maptile
