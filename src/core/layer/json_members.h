// The members of a JSON object that is held as text.
//
// The server's parser is no use here: jsonb refuses some of what json holds, such as \u0000 and
// 1e999999, and one such row must not fail a tile.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace maptile {

struct JsonMember {
  std::string_view key;    // with its quotes and escapes
  std::string_view value;  // as it is written
};

// Reads an object's members from the last to the first, since of two with one key the last counts.
// It takes no memory, however many there are.
class JsonMembers {
 public:
  // The text must be a valid JSON object, and must outlive the reader.
  explicit JsonMembers(std::string_view object);

  std::optional<JsonMember> previous();

 private:
  std::string_view unread_;  // without the object's braces
};

// What a string in quotes says, in UTF-8. Half of a surrogate pair becomes U+FFFD.
std::string unquote_json(std::string_view quoted);

}  // namespace maptile
