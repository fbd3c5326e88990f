// Text from outside the database, which claims to be UTF-8.
#pragma once

#include <string_view>

namespace maptile::pg {

// The text in the database's encoding: itself, or a copy in the current memory context. A NUL, a
// byte that is not UTF-8 and a character that the encoding lacks each become U+FFFD, or "?" if the
// database is not UTF-8. May raise a server error.
std::string_view from_foreign_utf8(std::string_view utf8);

}  // namespace maptile::pg
