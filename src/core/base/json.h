// A JSON value. The host parses text into one, so that options and definitions can be checked in
// the core. All JSON that maptile writes is built as one, and goes through json_text().
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace maptile {

struct Json {
  enum class Kind { kNull, kBoolean, kNumber, kString, kArray, kObject };

  Kind kind = Kind::kNull;
  double number = 0;              // of a number; of a boolean, 0 or 1
  std::string text;               // of a string
  std::vector<Json> items;        // of an array; of an object, its values
  std::vector<std::string> keys;  // of an object, one for each item

  // An object's member, unless it is missing or null.
  const Json* find(std::string_view key) const {
    for (size_t i = 0; i < keys.size(); i++) {
      if (keys[i] == key) return items[i].kind == Kind::kNull ? nullptr : &items[i];
    }
    return nullptr;
  }
};

Json json_of(double number);
Json json_of(const std::string& text);
Json json_array(std::vector<Json> items = {});
Json json_object();

// Replaces the member of that key, or adds one at the end.
void set_member(Json& object, const std::string& key, Json value);

// Numbers must be finite. Bytes beyond ASCII are copied, so the text keeps its strings' encoding.
std::string json_text(const Json& json);

// A string as JSON, with its quotes.
std::string json_string(std::string_view text);

}  // namespace maptile
