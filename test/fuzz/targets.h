// What the fuzzer runs. A target throws std::logic_error when a property fails.
#pragma once

#include <array>
#include <string_view>

namespace maptile::fuzz {

struct Target {
  std::string_view name;
  void (*check)(std::string_view input);
};

extern const std::array<Target, 7> kTargets;

// Refusing the input with an Error is fine, and so is being cancelled after a fair amount of work.
void run(const Target& target, std::string_view input);

}  // namespace maptile::fuzz
