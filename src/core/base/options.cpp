#include "core/base/options.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/error.h"

namespace maptile {
namespace {

// Levenshtein's distance, blind to the case of ASCII letters.
size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 0; i < to.size(); i++) {
      const size_t replaced = diagonal + ((letter | 0x20) == (to[i] | 0x20) ? 0 : 1);
      diagonal = row[i + 1];
      row[i + 1] = std::min({replaced, row[i] + 1, diagonal + 1});
    }
  }
  return row.back();
}

[[noreturn]] void throw_wrong_type(const char* key, const char* expected, const Json& value) {
  throw Error(ErrorCode::kOutOfRange,
              "option " + quote(key) + " must be " + expected + ", not " + show(value));
}

}  // namespace

OptionReader::OptionReader(const Json& object, const std::vector<std::string_view>& known_keys)
    : object_(object) {
  if (object.kind != Json::Kind::kObject && object.kind != Json::Kind::kNull) {
    throw Error(ErrorCode::kOutOfRange, "options must be a JSON object, not " + show(object));
  }
  for (const std::string& key : object.keys) {
    if (std::find(known_keys.begin(), known_keys.end(), key) != known_keys.end()) continue;
    throw Error(ErrorCode::kOutOfRange, "unknown option " + quote(key),
                "The nearest known option is " + quote(nearest_word(key, known_keys)) + ".");
  }
}

const Json* OptionReader::find(const char* key, Json::Kind kind, const char* expected) const {
  const Json* const value = object_.find(key);
  if (value != nullptr && value->kind != kind) throw_wrong_type(key, expected, *value);
  return value;
}

std::optional<bool> OptionReader::boolean(const char* key) const {
  const Json* const value = find(key, Json::Kind::kBoolean, "true or false");
  return value != nullptr ? std::optional(value->number != 0) : std::nullopt;
}

std::optional<double> OptionReader::number(const char* key, double least, double most) const {
  const Json* const value = find(key, Json::Kind::kNumber, "a number");
  if (value == nullptr) return std::nullopt;
  return check_range(key, value->number, least, most);
}

std::optional<int64_t> OptionReader::integer(const char* key, int64_t least, int64_t most) const {
  const Json* const value = find(key, Json::Kind::kNumber, "a whole number");
  if (value == nullptr) return std::nullopt;
  if (value->number != std::floor(value->number)) throw_wrong_type(key, "a whole number", *value);
  return static_cast<int64_t>(
      check_range(key, value->number, static_cast<double>(least), static_cast<double>(most)));
}

std::optional<std::string> OptionReader::text(const char* key) const {
  const Json* const value = find(key, Json::Kind::kString, "a string");
  return value != nullptr ? std::optional(value->text) : std::nullopt;
}

std::optional<std::vector<std::string>> OptionReader::texts(const char* key) const {
  const Json* const value = find(key, Json::Kind::kArray, "an array of strings");
  if (value == nullptr) return std::nullopt;
  std::vector<std::string> texts;
  for (const Json& item : value->items) {
    if (item.kind != Json::Kind::kString) throw_wrong_type(key, "an array of strings only", item);
    texts.push_back(item.text);
  }
  return texts;
}

std::string_view nearest_word(std::string_view misspelt,
                              const std::vector<std::string_view>& words) {
  misspelt = misspelt.substr(0, 100);
  return *std::min_element(words.begin(), words.end(), [&](auto a, auto b) {
    return edit_distance(misspelt, a) < edit_distance(misspelt, b);
  });
}

std::string show(const Json& value) {
  switch (value.kind) {
    case Json::Kind::kNull:
      return "null";
    case Json::Kind::kBoolean:
      return value.number != 0 ? "true" : "false";
    case Json::Kind::kNumber:
      return show(value.number);
    case Json::Kind::kString:
      return quote(value.text);
    case Json::Kind::kArray:
      return "an array";
    case Json::Kind::kObject:
      break;
  }
  return "an object";
}

}  // namespace maptile
