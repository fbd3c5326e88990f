// libFuzzer's entry points, for the target that FUZZ_TARGET names. Without one, lists them all.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "fuzz/targets.h"

namespace {

const maptile::fuzz::Target* chosen = nullptr;

}  // namespace

// Puts the target's examples into the folder that FUZZ_CORPUS names.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* const name = std::getenv("FUZZ_TARGET");
  for (const auto& target : maptile::fuzz::targets()) {
    if (name == nullptr) std::cout << target.name << '\n';
    if (name != nullptr && target.name == name) chosen = &target;
  }
  if (name == nullptr) std::exit(0);
  if (chosen == nullptr) {
    std::cerr << "no target is named " << name << '\n';
    std::exit(1);
  }
  const char* const corpus = std::getenv("FUZZ_CORPUS");
  for (size_t i = 0; corpus != nullptr && i < chosen->examples.size(); i++) {
    std::ofstream(std::string(corpus) + "/example-" + std::to_string(i)) << chosen->examples[i];
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  maptile::fuzz::run(*chosen, {reinterpret_cast<const char*>(data), size});
  return 0;
}
