// Union and find, over the numbers from 0.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace maptile {

class DisjointSets {
 public:
  void reset(size_t size) {
    parents_.resize(size);
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  uint32_t root(uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  // Takes two roots, of which the first stays one.
  void join(uint32_t kept, uint32_t other) { parents_[other] = kept; }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace maptile
