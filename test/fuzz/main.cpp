// libFuzzer's entry point, for the target that FUZZ_TARGET names.
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "fuzz/targets.h"

namespace {

const maptile::fuzz::Target& chosen_target() {
  const char* const name = std::getenv("FUZZ_TARGET");
  for (const auto& target : maptile::fuzz::kTargets) {
    if (name != nullptr && target.name == name) return target;
  }
  throw std::invalid_argument("FUZZ_TARGET names no target");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const maptile::fuzz::Target& target = chosen_target();
  maptile::fuzz::run(target, {reinterpret_cast<const char*>(data), size});
  return 0;
}
