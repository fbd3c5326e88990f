// The fuzzer's targets as ordinary tests, on seeded input.
#include "fuzz/targets.h"
#include "unit/support.h"

namespace maptile::fuzz {
namespace {

// By turns: the letters of names, any bytes, and an example with one byte changed.
std::string make_input(const Target& target, int round, Random& random) {
  constexpr std::string_view kText = "0123qrst/{}xyz-\n";
  const auto any_byte = [&] { return static_cast<char>(random.small(0, 255)); };
  if (round % 3 == 2 && !target.examples.empty()) {
    std::string input = target.examples[round / 3 % target.examples.size()];
    input[random.small(0, static_cast<int>(input.size()) - 1)] = any_byte();
    return input;
  }
  std::string input(random.small(0, 80), '\0');
  for (char& c : input) c = round % 3 == 0 ? kText[random.small(0, kText.size() - 1)] : any_byte();
  return input;
}

TEST(Fuzz, TargetsHoldOnSeededInput) {
  ASSERT_FALSE(targets().empty());
  for (const Target& target : targets()) {
    Random random(22);
    for (const std::string& example : target.examples) {
      ASSERT_NO_THROW(target.check(example)) << target.name;
    }
    for (int round = 0; round < 2000; round++) {
      ASSERT_NO_THROW(run(target, make_input(target, round, random)))
          << target.name << ' ' << round;
    }
  }
}

}  // namespace
}  // namespace maptile::fuzz
