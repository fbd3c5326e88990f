// The members of a JSON object that is held as text.
//
// The server's parser is no use here: jsonb refuses some of what json holds, such as \u0000 and
// 1e999999, and one such row must not fail a tile.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace maptile {

struct JsonMember {
  std::string_view key;    // with its quotes and escapes
  std::string_view value;  // as it is written
};

// The text must be valid JSON. Returns whether it is an object.
bool split_json_object(std::string_view text, std::vector<JsonMember>& members);

// What a string in quotes says, in UTF-8. Half of a surrogate pair becomes U+FFFD.
std::string unquote_json(std::string_view quoted);

}  // namespace maptile
