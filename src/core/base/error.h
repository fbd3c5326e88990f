// The errors that the core throws, and the pieces their messages are made of.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace maptile {

enum class ErrorCode { kMalformedText, kMalformedBinary, kOutOfRange, kPastLimit, kUnsupported };

class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message, const std::string& hint = {})
      : std::runtime_error(message), code_(code), hint_(hint) {}

  ErrorCode code() const noexcept { return code_; }
  const char* hint() const noexcept { return hint_.what(); }

 private:
  ErrorCode code_;
  std::runtime_error hint_;  // a string that copies without throwing
};

// A feature cannot be put on the map: it has no place there, cannot be read, or is past a limit.
// Selection and rendering skip it; all else reports it.
class NoPlace : public Error {
 public:
  explicit NoPlace(const std::string& message, const std::string& hint = {})
      : Error(ErrorCode::kOutOfRange, message, hint) {}
  NoPlace(ErrorCode code, const std::string& message, const std::string& hint = {})
      : Error(code, message, hint) {}
};

// The shortest text that reads back as the same double, spelled as SQL spells it.
std::string show(double value);

// Users' text in double quotes, cut short without splitting a character of any server encoding.
std::string quote(std::string_view text);

// Throws "<name> <value> is out of range: must be <allowed>".
[[noreturn]] void throw_out_of_range(const char* name, double value, const std::string& allowed,
                                     const std::string& hint = {});
[[noreturn]] void throw_outside(const char* name, double value, double least, double most);

// Each check returns its value, and refuses NaN.
template <typename T>
T check_range(const char* name, T value, double least, double most) {
  const auto number = static_cast<double>(value);
  if (!(number >= least && number <= most)) throw_outside(name, number, least, most);
  return value;
}
double check_finite(const char* name, double value);
double check_positive(const char* name, double value);

// Refuses text of more than `most` bytes.
void check_length(const char* name, std::string_view text, size_t most);

}  // namespace maptile
