// An open-addressing index of items that live in the caller's array.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/base/interrupt.h"
#include "core/base/numeric.h"

namespace maptile {

// Every bit of the result depends on every bit of the argument. Tiles' bytes depend on this too.
constexpr uint64_t mix_bits(uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 29) * 0xD6E8FEB86659FD93;
  return bits ^ bits >> 32;
}

class HashIndex {
 public:
  // The item of this hash that `matches`, or else `added`, which is then indexed.
  template <typename Matches>
  uint32_t find_or_add(uint64_t hash, uint32_t added, Matches matches) {
    if (2 * size_ >= slots_.size()) grow();
    const auto tag = static_cast<uint32_t>(hash);
    const size_t mask = slots_.size() - 1;
    for (size_t at = tag & mask, probes = 0;; at = (at + 1) & mask) {
      Slot& slot = slots_[at];
      if (slot.item == kEmpty) {
        slot = {tag, added};
        size_++;
        return added;
      }
      if (slot.tag == tag && matches(slot.item)) return slot.item;
      poll_interrupt_at(probes++);
    }
  }

  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{});
    size_ = 0;
  }

  template <typename Archive>
  void transfer(Archive& archive) {
    archive(slots_, size_);
  }

 private:
  static constexpr uint32_t kEmpty = UINT32_MAX;

  struct Slot {
    uint32_t tag = 0;
    uint32_t item = kEmpty;
  };

  [[gnu::noinline]] void grow() {
    std::vector<Slot> old(std::max<size_t>(64, slots_.size() * (slots_.size() < 4096 ? 4 : 2)));
    old.swap(slots_);
    const size_t mask = slots_.size() - 1;
    for (const Slot slot : old) {
      if (slot.item == kEmpty) continue;
      size_t at = slot.tag & mask;
      while (slots_[at].item != kEmpty) at = (at + 1) & mask;
      slots_[at] = slot;
    }
  }

  std::vector<Slot> slots_;
  size_t size_ = 0;
};

}  // namespace maptile
