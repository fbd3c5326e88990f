#include "core/names/tile_text.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace maptile {
namespace {

constexpr std::string_view kKeyholeLetters = "qrts";

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// Both ends of a text of reasonable length, without white space.
std::string_view checked_trim(const char* name, std::string_view text) {
  if (text.size() > kLongestText) check_length(name, text, kLongestText);
  return trim(text);
}

[[noreturn]] void throw_malformed(const char* name, std::string_view text, const char* hint) {
  throw Error(ErrorCode::kMalformedText,
              std::string("invalid input syntax for ") + name + ": " + quote(text), hint);
}

bool looks_like_url(std::string_view text) {
  const auto slashes = std::count(text.begin(), text.end(), '/');
  return slashes > 2 ||
         (slashes > 0 && text.find_first_of(".?", text.rfind('/')) != std::string_view::npos);
}

template <int (*digit_of)(char)>
Quadkey parse_path(std::string_view path, const char* name, std::string_view text,
                   const char* hint) {
  uint64_t digits = 0;
  for (const char c : path) {
    const int digit = digit_of(c);
    if (digit < 0) throw_malformed(name, text, hint);
    digits = digits << 2 | static_cast<uint64_t>(digit);
  }
  if (path.size() > kMaxZoom) {
    throw Error(ErrorCode::kOutOfRange, std::string(name) + " " + quote(text) + " has zoom " +
                                            std::to_string(path.size()) +
                                            ": must be between 0 and 31");
  }
  return {static_cast<int>(path.size()), digits};
}

char* write_path(Quadkey key, std::string_view alphabet, char* out) {
  for (int i = key.z - 1; i >= 0; i--, key.digits >>= 2) out[i] = alphabet[key.digits & 3];
  return out + key.z;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

int quadkey_digit(char c) { return c >= '0' && c <= '3' ? c - '0' : -1; }

int keyhole_digit(char c) {
  const size_t digit = kKeyholeLetters.find(static_cast<char>(c | 0x20));
  return digit == std::string_view::npos ? -1 : static_cast<int>(digit);
}

char* write_tile(Tile tile, char* out) {
  out = std::to_chars(out, out + 2, tile.z).ptr;
  for (const int64_t number : {tile.x, tile.y}) {
    *out++ = '/';
    out = std::to_chars(out, out + 10, static_cast<uint32_t>(number)).ptr;
  }
  return out;
}

char* write_quadkey(Quadkey key, char* out) { return write_path(key, "0123", out); }

char* write_keyhole(Quadkey key, char* out) {
  *out = 't';
  return write_path(key, kKeyholeLetters, out + 1);
}

Tile parse_tile(std::string_view text) {
  const std::string_view body = checked_trim("tile", text);
  const char* at = body.data();
  const char* const end = at + body.size();
  std::array<int64_t, 3> zxy{};
  for (size_t i = 0; i < zxy.size(); i++) {
    const auto [next, problem] = std::from_chars(at, end, zxy[i]);
    const bool last = i + 1 == zxy.size();
    const bool delimited = last ? next == end : next != end && *next == '/';
    if (problem == std::errc::invalid_argument || !delimited) {
      throw_malformed("type tile", text,
                      looks_like_url(body) ? "To read a URL or a file's name, use tile_from_url()."
                                           : "A tile is written z/x/y, as in 12/2200/1343.");
    }
    if (problem != std::errc()) zxy[i] = INT64_MAX;
    at = last ? next : next + 1;
  }

  const auto [z, x, y] = zxy;
  std::string rule = "zoom must be between 0 and 31";
  if (z >= 0 && z <= kMaxZoom) {
    const int zoom = static_cast<int>(z);
    if (std::min(x, y) >= 0 && std::max(x, y) < tiles_across(zoom)) return {zoom, x, y};
    rule = "x and y must be between 0 and " + std::to_string(tiles_across(zoom) - 1);
  }
  throw Error(ErrorCode::kOutOfRange, "tile " + quote(body) + " is out of range: " + rule);
}

Quadkey parse_quadkey(std::string_view text) {
  return parse_path<quadkey_digit>(checked_trim("quadkey", text), "quadkey", text,
                                   "A quadkey has one digit from 0 to 3 for each zoom.");
}

Quadkey parse_keyhole(std::string_view text) {
  const char* const name = "keyhole string";
  const char* const hint = "A keyhole string is t, then one of q, r, s and t for each zoom.";
  const std::string_view body = checked_trim(name, text);
  if (body.empty() || (body[0] != 't' && body[0] != 'T')) throw_malformed(name, text, hint);
  return parse_path<keyhole_digit>(body.substr(1), name, text, hint);
}

}  // namespace maptile
