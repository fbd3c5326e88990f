// Reads the options that users write as a JSON object.
//
//   const OptionReader reader(json, {"layer", "extent"});
//   const int64_t extent = reader.integer("extent", 1, 65536).value_or(4096);
//
// An unknown key, or a value of the wrong type or out of range, is an Error that names it. A null,
// like a missing key, gives nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/json.h"

namespace maptile {

class OptionReader {
 public:
  // The object must outlive the reader.
  OptionReader(const Json& object, const std::vector<std::string_view>& known_keys);

  std::optional<bool> boolean(const char* key) const;
  std::optional<double> number(const char* key, double least, double most) const;
  std::optional<int64_t> integer(const char* key, int64_t least, int64_t most) const;
  std::optional<std::string> text(const char* key) const;
  std::optional<std::vector<std::string>> texts(const char* key) const;

 private:
  const Json* find(const char* key, Json::Kind kind, const char* expected) const;

  const Json& object_;
};

// The word that takes the fewest edits to reach from a misspelt one. There must be some.
std::string_view nearest_word(std::string_view misspelt,
                              const std::vector<std::string_view>& words);

// A value for a message: a scalar as it is written, or else "an array" or "an object".
std::string show(const Json& value);

}  // namespace maptile
