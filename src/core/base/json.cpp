#include "core/base/json.h"

#include <algorithm>

#include "core/base/error.h"

namespace maptile {

Json json_of(double number) { return {Json::Kind::kNumber, number, {}, {}, {}}; }
Json json_of(const std::string& text) { return {Json::Kind::kString, 0, text, {}, {}}; }
Json json_array(std::vector<Json> items) {
  return {Json::Kind::kArray, 0, {}, std::move(items), {}};
}
Json json_object() { return {Json::Kind::kObject, 0, {}, {}, {}}; }

void set_member(Json& object, const std::string& key, Json value) {
  const auto found = std::find(object.keys.begin(), object.keys.end(), key);
  if (found != object.keys.end()) {
    object.items[found - object.keys.begin()] = std::move(value);
  } else {
    object.keys.push_back(key);
    object.items.push_back(std::move(value));
  }
}

std::string json_text(const Json& json) {
  switch (json.kind) {
    case Json::Kind::kNull:
      return "null";
    case Json::Kind::kBoolean:
      return json.number != 0 ? "true" : "false";
    case Json::Kind::kNumber:
      return show(json.number);
    case Json::Kind::kString:
      return json_string(json.text);
    case Json::Kind::kArray:
    case Json::Kind::kObject:
      break;
  }
  const bool is_object = json.kind == Json::Kind::kObject;
  std::string text = is_object ? "{" : "[";
  for (size_t i = 0; i < json.items.size(); i++) {
    if (i > 0) text += ", ";
    if (is_object) text += json_string(json.keys[i]) + ": ";
    text += json_text(json.items[i]);
  }
  return text + (is_object ? "}" : "]");
}

std::string json_string(std::string_view text) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::string quoted = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < ' ') {
      quoted += {'\\', 'u', '0', '0', kHexDigits[byte / 16], kHexDigits[byte % 16]};
      continue;
    }
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

}  // namespace maptile
