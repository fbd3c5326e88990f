// Finds where a tile's bytes were stored before, in 9 to 18 bytes of memory for each distinct tile.
//
// It keeps only part of a hash and a place. The archive says whether a place really holds the
// bytes, so no two tiles are ever mistaken for each other.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace maptile::cli {

class ContentIndex {
 public:
  // The first earlier place that `holds` the bytes. Otherwise `next`, where the caller must then
  // store them.
  template <typename Holds>
  uint64_t find_or_add(std::string_view bytes, uint64_t next, Holds holds) {
    const size_t hash = std::hash<std::string_view>()(bytes);
    Shard& shard = shards_[hash % shards_.size()];
    const uint64_t tag = hash / shards_.size() % (uint64_t{1} << kTagBits);
    if (shard.used >= shard.slots.size() / 8 * 7) shard.grow();

    size_t at = shard.first_slot(tag);
    for (; shard.slots[at] != kFree; at = shard.slot_after(at)) {
      const uint64_t place = shard.slots[at] % kPlaces;
      if (shard.slots[at] / kPlaces == tag && holds(place)) return place;
    }
    if (next < kPlaces - 1) {  // past a terabyte, new tiles are no longer remembered
      shard.slots[at] = tag * kPlaces + next;
      shard.used++;
    }
    return next;
  }

 private:
  static constexpr int kTagBits = 24;
  static constexpr uint64_t kPlaces = uint64_t{1} << (64 - kTagBits);
  static constexpr uint64_t kFree = UINT64_MAX;

  // A table with linear probing. There are many so that growing one needs little room to spare.
  struct Shard {
    std::vector<uint64_t> slots = std::vector<uint64_t>(8, kFree);
    size_t used = 0;

    size_t first_slot(uint64_t tag) const { return tag & (slots.size() - 1); }
    size_t slot_after(size_t at) const { return (at + 1) & (slots.size() - 1); }

    void grow() {
      std::vector<uint64_t> old(slots.size() * 2, kFree);
      old.swap(slots);
      for (const uint64_t slot : old) {
        if (slot == kFree) continue;
        size_t at = first_slot(slot / kPlaces);
        while (slots[at] != kFree) at = slot_after(at);
        slots[at] = slot;
      }
    }
  };

  std::array<Shard, 256> shards_;
};

}  // namespace maptile::cli
