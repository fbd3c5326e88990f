#include "core/layer/string_pool.h"

namespace maptile {
namespace {

uint64_t hash_of(std::string_view text) {
  const char* at = text.data();
  size_t left = text.size();
  uint64_t hash = left;
  for (; left > 8; at += 8, left -= 8) hash = mix_bits(hash ^ load<uint64_t>(at));
  uint64_t tail = 0;
  if (left >= 4) {
    tail = uint64_t{load<uint32_t>(at)} << 32 | load<uint32_t>(at + left - 4);
  } else if (left > 0) {
    tail = load<uint8_t>(at) << 24 | load<uint8_t>(at + left / 2) << 16 |
           load<uint8_t>(at + left - 1) << 8;
  }
  return mix_bits(hash ^ tail);
}

}  // namespace

uint32_t StringPool::intern(std::string_view text) {
  const uint32_t id =
      index_.find_or_add(hash_of(text), size(), [&](uint32_t old) { return (*this)[old] == text; });
  if (id == size()) {
    bytes_.insert(bytes_.end(), text.begin(), text.end());
    bounds_.push_back(bytes_.size());
  }
  return id;
}

}  // namespace maptile
