// Text from and for the world outside the database, which is in UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace maptile::pg {

// The text in the database's encoding: itself, or a copy in the current memory context. A NUL, a
// byte that is not UTF-8 and a character that the encoding lacks each become U+FFFD, or "?" if the
// database is not UTF-8. May raise a server error.
std::string_view from_foreign_utf8(std::string_view utf8);

// The database's text as valid UTF-8, with U+FFFD for what has no such form. Safe to call with C++
// objects alive.
std::string to_utf8(std::string_view text);

}  // namespace maptile::pg
