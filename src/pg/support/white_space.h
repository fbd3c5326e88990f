// White space as spreadsheets and web pages leave it around a value.
#pragma once

#include <string_view>

namespace maptile::pg {

// Takes Unicode's spaces, those without width and byte-order marks off both ends of a text in the
// database's encoding. ASCII's spaces alone, and a text too long for any parser, are left to the
// parser. May raise a server error.
std::string_view trim_unicode(std::string_view text);

}  // namespace maptile::pg
