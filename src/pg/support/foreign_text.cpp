#include "pg/support/foreign_text.h"

#include <array>

#include "core/base/interrupt.h"
#include "pg/support/boundary.h"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace maptile::pg {
namespace {

// The length of the valid start. pg_encoding_verifymbstr() would read it all, even past a fault.
int valid_length(std::string_view utf8) {
  const int size = static_cast<int>(utf8.size());
  int valid = 0;
  while (valid < size && utf8[valid] != '\0') {
    const int length = IS_HIGHBIT_SET(utf8[valid])
                           ? pg_encoding_verifymbchar(PG_UTF8, &utf8[valid], size - valid)
                           : 1;
    if (length < 0) break;
    valid += length;
  }
  return valid;
}

// Appends valid UTF-8 in the database's encoding.
void append_converted(StringInfo out, std::string_view utf8, Oid conversion) {
  constexpr size_t kPiece = 256;
  std::array<unsigned char, kPiece * MAX_CONVERSION_GROWTH + 1> converted{};
  while (!utf8.empty()) {
    CHECK_FOR_INTERRUPTS();
    auto* source = reinterpret_cast<unsigned char*>(const_cast<char*>(utf8.data()));
    int used = 0;
    if (OidIsValid(conversion)) {
      used = pg_do_encoding_conversion_buf(conversion, PG_UTF8, GetDatabaseEncoding(), source,
                                           valid_length(utf8.substr(0, kPiece)), converted.data(),
                                           converted.size(), true);
    }
    if (used > 0) {
      appendStringInfoString(out, reinterpret_cast<char*>(converted.data()));
    } else {
      appendStringInfoChar(out, IS_HIGHBIT_SET(utf8[0]) ? '?' : utf8[0]);
      used = pg_utf_mblen(source);
    }
    utf8.remove_prefix(used);
  }
}

}  // namespace

std::string_view from_foreign_utf8(std::string_view utf8) {
  const int encoding = GetDatabaseEncoding();
  const bool holds_utf8 = encoding == PG_UTF8 || encoding == PG_SQL_ASCII;
  const auto is_ascii = [](char c) { return !IS_HIGHBIT_SET(c); };
  if (static_cast<size_t>(valid_length(utf8)) == utf8.size() &&
      (holds_utf8 || std::all_of(utf8.begin(), utf8.end(), is_ascii))) {
    return utf8;
  }

  const Oid conversion = holds_utf8 ? InvalidOid : FindDefaultConversionProc(PG_UTF8, encoding);
  StringInfoData out;
  initStringInfo(&out);
  while (true) {
    CHECK_FOR_INTERRUPTS();
    const int valid = valid_length(utf8);
    if (holds_utf8) {
      appendBinaryStringInfo(&out, utf8.data(), valid);
    } else if (valid > 0) {
      append_converted(&out, utf8.substr(0, valid), conversion);
    }
    if (static_cast<size_t>(valid) == utf8.size()) break;
    appendStringInfoString(&out, encoding == PG_UTF8 ? "\xEF\xBF\xBD" : "?");
    utf8.remove_prefix(valid + 1);
  }
  // A feature may have very many short texts, so give back the buffer's spare room.
  const std::string_view text(pnstrdup(out.data, out.len), out.len);
  pfree(out.data);
  return text;
}

std::string to_utf8(std::string_view text) {
  const int encoding = GetDatabaseEncoding();
  if (std::none_of(text.begin(), text.end(), [](char c) { return IS_HIGHBIT_SET(c); }))
    return std::string(text);
  const bool holds_utf8 = encoding == PG_UTF8 || encoding == PG_SQL_ASCII;
  const Oid conversion =
      holds_utf8 ? InvalidOid
                 : guarded([&] { return FindDefaultConversionProc(encoding, PG_UTF8); });

  std::string utf8;
  std::array<unsigned char, 1024> converted{};
  while (!text.empty()) {
    poll_interrupt();
    int used = 0;
    if (holds_utf8) {
      used = valid_length(text);
      utf8 += text.substr(0, used);
    } else if (OidIsValid(conversion)) {
      used = guarded([&] {
        return pg_do_encoding_conversion_buf(
            conversion, encoding, PG_UTF8,
            reinterpret_cast<unsigned char*>(const_cast<char*>(text.data())),
            static_cast<int>(text.size()), converted.data(), converted.size(), true);
      });
      utf8 += reinterpret_cast<char*>(converted.data());
    }
    if (used == 0) {
      utf8 += IS_HIGHBIT_SET(text[0]) ? "\xEF\xBF\xBD" : text.substr(0, 1);
      used = holds_utf8 ? 1 : pg_encoding_mblen(encoding, text.data());
    }
    text.remove_prefix(std::min<size_t>(used, text.size()));
  }
  return utf8;
}

}  // namespace maptile::pg
