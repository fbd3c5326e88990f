#include "core/layer/json_members.h"

#include "unit/support.h"

namespace maptile {
namespace {

// Objects are put together from known members, whose strings hold all that could mislead a reader.
TEST(JsonMembers, GivesBackTheMembersThatAnObjectWasMadeOf) {
  const std::vector<std::string> letters{"a", "\\\\", "\\\"", ":", ",", "{", "}", "[", "]", " "};
  Random random(8);
  const auto string = [&] {
    std::string text(1, '"');
    for (int i = random.small(0, 5); i > 0; i--) text += letters[random.small(0, 9)];
    return text += '"';
  };
  const auto value = [&] {
    const std::vector<std::string> values{string(), "null", "-1e5", "{}",
                                          '[' + string() + ", {" + string() + ": [1, 2]}]"};
    return values[random.small(0, 4)];
  };
  const auto space = [&] { return std::string(random.small(0, 2), '\n'); };

  for (int round = 0; round < 2000; round++) {
    std::vector<std::pair<std::string, std::string>> members(random.small(0, 4));
    std::string object = space() + '{';
    for (auto& member : members) {
      if (&member != members.data()) object += ',';
      member = {string(), value()};
      object += space() + member.first + space() + ':' + space() + member.second;
    }
    object += space() + '}' + space();

    JsonMembers reader(object);
    for (; !members.empty(); members.pop_back()) {
      const JsonMember read = reader.previous().value_or(JsonMember{});
      ASSERT_EQ(read.key, members.back().first) << object;
      ASSERT_EQ(read.value, members.back().second) << object;
    }
    ASSERT_FALSE(reader.previous()) << object;
  }
}

}  // namespace
}  // namespace maptile
