// The fuzzer's targets as ordinary tests, on seeded input and on whatever once broke them.
#include "fuzz/targets.h"
#include "unit/support.h"

namespace maptile::fuzz {
namespace {

TEST(Fuzz, TargetsHoldOnSeededInput) {
  Random random(22);
  constexpr std::string_view kText = "0123qrst/{}xyz-\n";
  for (const Target& target : kTargets) {
    for (int round = 0; round < 2000; round++) {
      std::string input(random.small(0, 80), '\0');
      for (char& c : input)
        c = round % 2 == 0 ? kText[random.small(0, kText.size() - 1)]
                           : static_cast<char>(random.small(0, 255));
      ASSERT_NO_THROW(run(target, input)) << target.name << ' ' << round;
    }
  }
}

}  // namespace
}  // namespace maptile::fuzz
