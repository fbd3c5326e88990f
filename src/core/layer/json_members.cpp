#include "core/layer/json_members.h"

#include <charconv>
#include <cstdint>

#include "core/base/ascii.h"
#include "core/base/interrupt.h"

namespace maptile {
namespace {

// The number of an escape \uXXXX at the start of a text, or 0.
uint32_t code_unit(std::string_view text) {
  uint32_t unit = 0;
  if (text.size() >= 6 && text.substr(0, 2) == "\\u")
    std::from_chars(text.data() + 2, text.data() + 6, unit, 16);
  return unit;
}

void append_utf8(uint32_t code, std::string& out) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>((more == 0 ? 0 : 0xFF80 >> more) | code >> 6 * more);
  for (int i = more - 1; i >= 0; i--) out += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

}  // namespace

bool split_json_object(std::string_view text, std::vector<JsonMember>& members) {
  members.clear();
  text = trimmed(text);
  if (text.empty() || text[0] != '{') return false;
  std::string_view key;
  size_t start = 1;
  size_t depth = 0;
  bool is_quoted = false;
  for (size_t at = 0; at < text.size(); at++) {
    poll_interrupt_at(at);
    const char c = text[at];
    if (is_quoted || c == '"') {
      is_quoted = is_quoted != (c == '"');
      if (c == '\\') at++;
    } else if (c == '{' || c == '[') {
      depth++;
    } else if (depth == 1 && (c == ':' || c == ',' || c == '}')) {
      const std::string_view piece = trimmed(text.substr(start, at - start));
      if (c == ':') key = piece;
      if (c != ':' && !piece.empty()) members.push_back({key, piece});
      start = at + 1;
    } else if (c == '}' || c == ']') {
      depth--;
    }
  }
  return true;
}

std::string unquote_json(std::string_view quoted) {
  std::string out;
  std::string_view rest = quoted.size() < 2 ? "" : quoted.substr(1, quoted.size() - 2);
  for (size_t slash = 0; (slash = rest.find('\\')) != std::string_view::npos;) {
    poll_interrupt_at(out.size());
    out += rest.substr(0, slash);
    rest.remove_prefix(slash);
    size_t length = 2;
    if (rest.substr(0, 2) == "\\u") {
      uint32_t code = code_unit(rest);
      length = 6;
      const uint32_t low = code >> 10 == 0x36 ? code_unit(rest.substr(length)) : 0;
      if (low >> 10 == 0x37) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        length = 12;
      }
      append_utf8(code >> 11 == 0x1B ? 0xFFFD : code, out);
    } else if (rest.size() > 1) {
      const size_t control = std::string_view("bfnrt").find(rest[1]);
      out += control == std::string_view::npos ? rest[1] : "\b\f\n\r\t"[control];
    }
    rest.remove_prefix(std::min(length, rest.size()));
  }
  return out += rest;
}

}  // namespace maptile
