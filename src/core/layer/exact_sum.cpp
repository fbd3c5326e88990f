#include "core/layer/exact_sum.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/numeric.h"
#include "core/layer/hash_index.h"

namespace maptile {

ExactSum::ExactSum(int64_t mantissa, int exponent) : has_terms_(true) {
  if (mantissa == 0) return;
  const int place = floor_div(exponent, 32);
  const Int128 size = (mantissa < 0 ? -Int128{mantissa} : mantissa) << (exponent - 32 * place);
  const int first = size >> 64 != 0 ? 2 : size >> 32 != 0 ? 1 : 0;
  top_ = static_cast<int16_t>(place + first);
  for (int i = 0; i <= first; i++) {
    digits_[i] = sign_of(mantissa) * int64_t{static_cast<uint32_t>(size >> 32 * (first - i))};
  }
}

ExactSum::ExactSum(double term) : has_terms_(true) {
  if (!std::isfinite(term)) {
    not_finite_ = static_cast<float>(term);
    return;
  }
  int exponent = 0;
  const double fraction = std::frexp(term, &exponent);
  *this = ExactSum(static_cast<int64_t>(fraction * 0x1p53), exponent - 53);
}

void ExactSum::add(const ExactSum& other) {
  const int16_t top = std::max(top_, other.top_);
  const auto digit_of = [top](const ExactSum& sum, int i) {
    const int own = i - (top - sum.top_);
    return own >= 0 ? static_cast<uint64_t>(sum.digits_[own]) : 0;
  };
  for (int i = kPlaces - 1; i >= 0; i--) {
    digits_[i] = static_cast<int64_t>(digit_of(*this, i) + digit_of(other, i));
  }
  top_ = top;
  has_terms_ = has_terms_ || other.has_terms_;
  not_finite_ += other.not_finite_;
}

double ExactSum::to_double() const {
  if (std::isnan(not_finite_)) return std::numeric_limits<double>::quiet_NaN();
  if (not_finite_ != 0) return not_finite_;
  Int128 high = (digits_[0] * (Int128{1} << 32) + digits_[1]) * (Int128{1} << 32) + digits_[2];
  const bool has_room = (high < 0 ? -high : high) >> 94 == 0;
  high = has_room ? high * (Int128{1} << 32) + digits_[3] : high + (digits_[3] >> 32);
  return std::ldexp(static_cast<double>(high), 32 * (top_ - (has_room ? 3 : 2)));
}

uint64_t ExactSum::hash() const {
  uint64_t hash = mix_bits(uint64_t{load<uint32_t>(&not_finite_)} << 32 |
                           load<uint16_t>(&top_) << 1 | (has_terms_ ? 1 : 0));
  for (const int64_t digit : digits_) hash = mix_bits(hash + digit);
  return hash;
}

std::optional<int64_t> ExactSum::to_integer() const {
  const double near = to_double();
  if (!(std::abs(near) <= 0x1p63) || near != std::floor(near)) return std::nullopt;
  if (std::abs(near) < 0x1p53) return static_cast<int64_t>(near);
  if (top_ > 2) return std::nullopt;
  Int128 whole = 0;
  for (int i = 0; i <= top_; i++) whole = whole * (Int128{1} << 32) + digits_[i];
  return whole >= INT64_MIN && whole <= INT64_MAX ? std::optional(static_cast<int64_t>(whole))
                                                  : std::nullopt;
}

}  // namespace maptile
