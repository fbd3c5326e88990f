#include "pg/support/white_space.h"

#include "core/names/tile_text.h"
#include "pg/support/foreign_text.h"
#include "pg/support/server.h"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace maptile::pg {
namespace {

// Each is followed by a comma. The marks of direction are among them, being as hard to see.
constexpr std::string_view kSpaces =
    u8"\u00A0,\uFEFF,\u0085,\u1680,\u2000,\u2001,\u2002,\u2003,\u2004,\u2005,\u2006,\u2007,\u2008,"
    u8"\u2009,\u200A,\u200B,\u200C,\u200D,\u200E,\u200F,\u2028,\u2029,\u202F,\u205F,\u2060,\u3000,";

// The length of the space that starts a text, or 0.
size_t space_length(std::string_view text, std::string_view spaces) {
  if (!IS_HIGHBIT_SET(text[0])) return trim(text.substr(0, 1)).empty() ? 1 : 0;
  while (!spaces.empty()) {
    const std::string_view space = spaces.substr(0, spaces.find(','));
    if (text.substr(0, space.size()) == space) return space.size();
    spaces.remove_prefix(space.size() + 1);
  }
  return 0;
}

}  // namespace

std::string_view trim_unicode(std::string_view text) {
  if (text.size() > kLongestText) return text;
  const std::string_view body = trim(text);
  if (body.empty() || !(IS_HIGHBIT_SET(body.front()) || IS_HIGHBIT_SET(body.back()))) return text;

  // Not every encoding can be read backwards.
  const std::string_view spaces = from_foreign_utf8(kSpaces);
  size_t begin = 0;
  size_t end = 0;
  for (size_t at = 0; at < body.size();) {
    CHECK_FOR_INTERRUPTS();
    if (const size_t length = space_length(body.substr(at), spaces)) {
      at += length;
    } else {
      if (end == 0) begin = at;
      end = at += pg_encoding_mblen(GetDatabaseEncoding(), &body[at]);
    }
  }
  return body.substr(begin, end - begin);
}

}  // namespace maptile::pg
