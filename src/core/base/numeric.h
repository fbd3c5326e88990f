// Small numeric tools that C++17 lacks.
#pragma once

#include <cstdint>
#include <cstring>

namespace maptile {

__extension__ using Int128 = __int128;

constexpr double kPi = 3.141592653589793;
constexpr double kRadiansPerDegree = kPi / 180;

// Reads a value from memory of any alignment.
template <typename T>
T load(const void* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <typename T>
constexpr int sign_of(T value) {
  return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

// Division by a positive number, rounded down or up.
template <typename T>
constexpr T floor_div(T a, T b) {
  return a / b - static_cast<T>(a % b < 0);
}
template <typename T>
constexpr T ceil_div(T a, T b) {
  return -floor_div<T>(-a, b);
}

}  // namespace maptile
