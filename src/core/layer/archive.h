// Carries a half-built layer between the processes of one parallel query, as plain bytes.
//
// A class lists its members once, in `transfer(Archive& archive) { archive(a, b, c); }`, and that
// both writes and reads them. The bytes are never stored, and never come from a user.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace maptile {

template <typename Direction>
class Archive {
 public:
  template <typename... Members>
  void operator()(Members&... members) {
    (transfer(members), ...);
  }

 private:
  template <typename T>
  void transfer(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      static_cast<Direction*>(this)->copy(&value, sizeof value);
    } else {
      static_assert(std::is_trivially_copyable_v<typename T::value_type>);
      size_t size = value.size();
      transfer(size);
      value.resize(size);
      if (size > 0) static_cast<Direction*>(this)->copy(value.data(), size * sizeof value[0]);
    }
  }
};

struct ArchiveWriter : Archive<ArchiveWriter> {
  std::string bytes;

  void copy(const void* from, size_t size) { bytes.append(static_cast<const char*>(from), size); }
};

struct ArchiveReader : Archive<ArchiveReader> {
  std::string_view rest;

  explicit ArchiveReader(std::string_view bytes) : rest(bytes) {}

  void copy(void* to, size_t size) {
    std::memcpy(to, rest.data(), size);
    rest.remove_prefix(size);
  }
};

}  // namespace maptile
