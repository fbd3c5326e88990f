#include "fuzz/targets.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/interrupt.h"

namespace maptile::fuzz {
namespace {

struct Cancelled {};

std::vector<Target>& registry() {
  static std::vector<Target> all;
  return all;
}

}  // namespace

const std::vector<Target>& targets() { return registry(); }

Registered::Registered(Target target) {
  std::vector<Target>& all = registry();
  const auto later = std::find_if(all.begin(), all.end(),
                                  [&](const Target& other) { return other.name > target.name; });
  all.insert(later, std::move(target));
}

void run(const Target& target, std::string_view input) {
  static int polls_left = 0;
  polls_left = 40;
  interrupt_hook = [] {
    if (--polls_left < 0) throw Cancelled{};
  };
  try {
    target.check(input);
  } catch (const Error&) {
  } catch (const Cancelled&) {
  }
  interrupt_hook = nullptr;
}

}  // namespace maptile::fuzz
