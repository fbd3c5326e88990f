#include "core/base/error.h"

#include <array>
#include <charconv>
#include <cmath>

namespace maptile {

std::string show(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-Infinity" : "Infinity";
  const bool plain = value == 0 || (std::abs(value) >= 1e-4 && std::abs(value) < 1e15);
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.begin(), text.end(), value,
                                     plain ? std::chars_format::fixed : std::chars_format::general);
  return {text.data(), written.ptr};
}

std::string quote(std::string_view text) {
  constexpr size_t kLongest = 100;
  if (text.size() <= kLongest) return '"' + std::string(text) + '"';
  size_t length = kLongest;
  while (length > 0 && static_cast<unsigned char>(text[length - 1]) >= 0x80) length--;
  return '"' + std::string(text.substr(0, length)) + "...\"";
}

void throw_out_of_range(const char* name, double value, const std::string& allowed,
                        const std::string& hint) {
  throw Error(ErrorCode::kOutOfRange,
              std::string(name) + " " + show(value) + " is out of range: must be " + allowed, hint);
}

void throw_outside(const char* name, double value, double least, double most) {
  throw_out_of_range(name, value, "between " + show(least) + " and " + show(most));
}

double check_finite(const char* name, double value) {
  if (!std::isfinite(value)) throw_out_of_range(name, value, "a finite number");
  return value;
}

double check_positive(const char* name, double value) {
  if (!(std::isfinite(value) && value > 0)) throw_out_of_range(name, value, "finite and above 0");
  return value;
}

void check_length(const char* name, std::string_view text, size_t most) {
  if (text.size() <= most) return;
  throw Error(ErrorCode::kPastLimit, std::string(name) + " " + quote(text) +
                                         " is too long: " + std::to_string(text.size()) +
                                         " bytes, and the limit is " + std::to_string(most));
}

}  // namespace maptile
