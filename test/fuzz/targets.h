// What the fuzzer runs. A file in this folder adds a target by defining one:
//
//   const Registered kTile{{"tile", check_tile_text, {"3/4/2"}}};
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace maptile::fuzz {

struct Target {
  std::string_view name;
  void (*check)(std::string_view input);
  std::vector<std::string> examples = {};  // good inputs to start from
};

// All that are registered, by name.
const std::vector<Target>& targets();

struct Registered {
  explicit Registered(Target target);
};

// How a target says that a property has failed.
inline void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(property);
}

// Takes a byte off the input, or gives 0 at its end.
inline unsigned take_byte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto value = static_cast<unsigned char>(input[0]);
  input.remove_prefix(1);
  return value;
}

// Refusing the input with an Error is fine, and so is being cancelled after a fair amount of work.
void run(const Target& target, std::string_view input);

}  // namespace maptile::fuzz
