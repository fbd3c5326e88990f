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

// Whether an odd number of backslashes come before this place.
bool is_escaped(std::string_view text, size_t at) {
  size_t first = at;
  while (first > 0 && text[first - 1] == '\\') first--;
  return (at - first) % 2 != 0;
}

}  // namespace

JsonMembers::JsonMembers(std::string_view object) : unread_(trimmed(object)) {
  unread_ = unread_.size() < 2 ? "" : unread_.substr(1, unread_.size() - 2);
}

std::optional<JsonMember> JsonMembers::previous() {
  const std::string_view text = unread_;
  std::optional<size_t> colon;
  size_t depth = 0;
  bool is_quoted = false;
  size_t start = text.size();
  for (; start > 0; start--) {
    poll_interrupt_at(start);
    const char c = text[start - 1];
    if (c == '"' && !is_escaped(text, start - 1)) is_quoted = !is_quoted;
    if (is_quoted) continue;
    if (c == '}' || c == ']') depth++;
    if (c == '{' || c == '[') depth--;
    if (depth == 0 && c == ':') colon = start - 1;
    if (depth == 0 && c == ',') break;
  }
  unread_ = text.substr(0, start > 0 ? start - 1 : 0);
  if (!colon) return std::nullopt;
  return JsonMember{trimmed(text.substr(start, *colon - start)), trimmed(text.substr(*colon + 1))};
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
