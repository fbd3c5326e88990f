// A JSON value that the host has parsed, so that options and definitions can be checked in the
// core.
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

}  // namespace maptile
