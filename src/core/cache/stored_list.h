// A list of plain values as bytes, in this machine's order. No dump holds them.
#pragma once

#include <string_view>
#include <vector>

namespace maptile {

template <typename T>
std::string_view as_bytes(const std::vector<T>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

template <typename T>
std::vector<T> from_bytes(std::string_view bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
  return items;
}

}  // namespace maptile
