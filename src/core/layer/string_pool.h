// Numbers distinct strings in the order in which they first come.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/layer/hash_index.h"

namespace maptile {

class StringPool {
 public:
  uint32_t intern(std::string_view text);

  // Lasts until the next intern().
  std::string_view operator[](uint32_t id) const {
    return {bytes_.data() + bounds_[id], bounds_[id + 1] - bounds_[id]};
  }

  uint32_t size() const { return static_cast<uint32_t>(bounds_.size() - 1); }
  size_t bytes() const { return bytes_.size(); }
  size_t memory() const { return bytes_.size() + 3 * sizeof(size_t) * size(); }

  template <typename Archive>
  void transfer(Archive& archive) {
    archive(bytes_, bounds_);
    index_.transfer(archive);
  }

 private:
  std::vector<char> bytes_;
  std::vector<size_t> bounds_{0};
  HashIndex index_;
};

}  // namespace maptile
