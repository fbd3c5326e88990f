// A queue of numbers in which small ones take one byte, for lists as long as an export.
#pragma once

#include <cstdint>
#include <deque>
#include <iterator>
#include <protozero/varint.hpp>

namespace maptile::cli {

class VarintQueue {
 public:
  void push(uint64_t number) { protozero::write_varint(std::back_inserter(bytes_), number); }

  // It must not be empty.
  uint64_t pop() {
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
      const auto byte = static_cast<unsigned char>(bytes_.front());
      bytes_.pop_front();
      number |= uint64_t{byte & 127U} << shift;
      if (byte < 128) return number;
    }
  }

 private:
  std::deque<char> bytes_;
};

}  // namespace maptile::cli
