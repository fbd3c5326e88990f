#include "fuzz/json_input.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

constexpr int kDeepest = 4;

std::string take_text(std::string_view& input, const Words& words) {
  const unsigned choice = take_byte(input);
  if (choice < 240 && !words.empty()) return std::string(words[choice % words.size()]);
  std::string text(input.substr(0, take_byte(input)));
  input.remove_prefix(text.size());
  text.erase(std::remove(text.begin(), text.end(), '\0'), text.end());  // jsonb holds none
  return text;
}

double take_number(std::string_view& input) {
  const unsigned form = take_byte(input);
  const int n = static_cast<int>(take_byte(input));
  // jsonb holds numbers that overflow a double, but no NaN.
  const std::array<double, 7> sizes{n * 1.0,
                                    n / 16.0,
                                    std::ldexp(1, n % 66),
                                    std::ldexp(1, n % 66) - 1,
                                    std::ldexp(1, n % 66) + 1,
                                    std::pow(10, n % 20),
                                    std::ldexp(1, 9 * (n - 128))};
  return (form < 224 ? 1 : -1) * sizes[form % sizes.size()];
}

Json take_value(std::string_view& input, const Words& words, Json::Kind kind, int depth);

Json take_any(std::string_view& input, const Words& words, int depth) {
  const auto kind = static_cast<Json::Kind>(take_byte(input) % (depth < kDeepest ? 6 : 4));
  return take_value(input, words, kind, depth);
}

Json take_value(std::string_view& input, const Words& words, Json::Kind kind, int depth) {
  Json json;
  json.kind = kind;
  if (kind == Json::Kind::kBoolean) json.number = take_byte(input) % 2;
  if (kind == Json::Kind::kNumber) json.number = take_number(input);
  if (kind == Json::Kind::kString) json.text = take_text(input, words);
  if (kind != Json::Kind::kArray && kind != Json::Kind::kObject) return json;
  for (unsigned left = take_byte(input) % 12; left > 0 && !input.empty(); left--) {
    if (kind == Json::Kind::kObject) {
      std::string key = take_text(input, words);
      if (std::count(json.keys.begin(), json.keys.end(), key) != 0) continue;
      json.keys.push_back(std::move(key));
    }
    json.items.push_back(take_any(input, words, depth + 1));
  }
  return json;
}

void damage_once(Json& value, std::string_view& input, const Words& words) {
  const unsigned action = take_byte(input) % 8;
  if (value.items.empty() || action == 7) {
    value = action < 4 ? take_value(input, words, value.kind, 0) : take_json(input, words);
    return;
  }
  const auto member = static_cast<ptrdiff_t>(take_byte(input) % value.items.size());
  if (action != 6) return damage_once(value.items[member], input, words);
  value.items.erase(value.items.begin() + member);
  if (!value.keys.empty()) value.keys.erase(value.keys.begin() + member);
}

}  // namespace

Json take_json(std::string_view& input, const Words& words) { return take_any(input, words, 0); }

Json take_json_object(std::string_view& input, const Words& words) {
  return take_value(input, words, Json::Kind::kObject, 0);
}

void damage_json(Json& value, std::string_view& input, const Words& words) {
  for (unsigned left = take_byte(input) % 5; left > 0; left--) damage_once(value, input, words);
}

}  // namespace maptile::fuzz
