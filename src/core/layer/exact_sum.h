// A sum that is the same to the bit in whatever order its terms come, as a sum of doubles is not.
//
// Terms are cut into 32-bit digits at fixed places, and each place is summed apart, with no
// carries. Only the places of the greatest term's first four digits are kept: 97 bits or more.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace maptile {

class ExactSum {
 public:
  ExactSum() = default;
  explicit ExactSum(int64_t term) : ExactSum(term, 0) {}
  explicit ExactSum(double term);

  bool has_terms() const { return has_terms_; }
  void add(const ExactSum& other);

  double to_double() const;
  uint64_t hash() const;

  // Nothing unless the sum is whole and fits.
  std::optional<int64_t> to_integer() const;

 private:
  static constexpr int kPlaces = 4;

  // mantissa * 2^exponent
  ExactSum(int64_t mantissa, int exponent);

  std::array<int64_t, kPlaces> digits_{};  // digit i counts units of 2^(32 * (top_ - i))
  int16_t top_ = INT16_MIN / 2;
  bool has_terms_ = false;
  float not_finite_ = 0;  // the sum of the infinite and NaN terms
};

}  // namespace maptile
