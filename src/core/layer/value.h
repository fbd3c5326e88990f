// An attribute's value, in a form that is quick to copy and to compare.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "core/layer/string_pool.h"

namespace maptile {

// The format's Value message: itself if it is short, as every number's is, and else its number in a
// pool. So the rows that lose their place later have cost no look-up.
class Value {
 public:
  static Value boolean(bool value);
  static Value integer(int64_t value);
  static Value natural(uint64_t value);
  static Value single(float value);
  static Value real(double value);
  static Value text(std::string_view utf8, StringPool& pool);

  // It lasts as long as this very object, and until the pool grows.
  std::string_view message(const StringPool& pool) const {
    return is_pooled() ? pool[load<uint32_t>(bytes_.data())]
                       : std::string_view(bytes_.data(), size_);
  }

  Value moved(const StringPool& from, StringPool& to) const {
    return is_pooled() ? pooled(to.intern(message(from))) : *this;
  }

  // For values of one pool.
  uint64_t hash() const {
    return mix_bits(load<uint64_t>(bytes_.data()) +
                    load<uint32_t>(&bytes_[7]) * 0x9E3779B97F4A7C15);
  }
  friend bool operator==(const Value& a, const Value& b) {
    return std::memcmp(&a, &b, sizeof a) == 0;
  }

 private:
  template <typename Write>
  static Value written(Write write);
  static Value pooled(uint32_t id) {
    Value value;
    std::memcpy(value.bytes_.data(), &id, sizeof id);
    return value;
  }
  bool is_pooled() const { return size_ == 0; }

  std::array<char, 11> bytes_{};
  uint8_t size_ = 0;
};

}  // namespace maptile
