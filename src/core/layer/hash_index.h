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
    if (2 * size_ >= slots_.size()) reserve(std::max(size_ * (size_ < 2048 ? 4 : 2), size_t{32}));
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

  template <typename Matches>
  bool has(uint64_t hash, Matches matches) const {
    const auto tag = static_cast<uint32_t>(hash);
    const size_t mask = slots_.size() - 1;
    for (size_t at = tag & mask; size_ > 0 && slots_[at].item != kEmpty; at = (at + 1) & mask) {
      if (slots_[at].tag == tag && matches(slots_[at].item)) return true;
    }
    return false;
  }

  [[gnu::noinline]] void reserve(size_t count) {
    size_t size = 64;
    while (size < 2 * count) size *= 2;
    if (size <= slots_.size()) return;
    std::vector<Slot> old(size);
    old.swap(slots_);
    for (const Slot slot : old) {
      if (slot.item == kEmpty) continue;
      size_t at = slot.tag & (size - 1);
      while (slots_[at].item != kEmpty) at = (at + 1) & (size - 1);
      slots_[at] = slot;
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

  std::vector<Slot> slots_;
  size_t size_ = 0;
};

}  // namespace maptile
