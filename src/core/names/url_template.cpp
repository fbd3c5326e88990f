#include "core/names/url_template.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/map/extent.h"
#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"
#include "core/names/url_parts.h"

namespace maptile {
namespace {

using Field = UrlTemplate::Field;
using Piece = UrlTemplate::Piece;

constexpr size_t kNowhere = std::string_view::npos;

constexpr std::array<Piece, 24> kNames{{{Field::kZ, "z"},
                                        {Field::kZ, "zoom"},
                                        {Field::kZ, "tilematrix"},
                                        {Field::kZ, "level"},
                                        {Field::kX, "x"},
                                        {Field::kX, "tilecol"},
                                        {Field::kX, "col"},
                                        {Field::kY, "y"},
                                        {Field::kY, "tilerow"},
                                        {Field::kY, "row"},
                                        {Field::kTmsY, "-y"},
                                        {Field::kTmsY, "reversey"},
                                        {Field::kTmsY, "ty"},
                                        {Field::kLegacyZ, "legacy_z"},
                                        {Field::kQuadkey, "quadkey"},
                                        {Field::kQuadkey, "q"},
                                        {Field::kKeyhole, "keyhole"},
                                        {Field::kBbox, "bbox-epsg-3857"},
                                        {Field::kPrefix, "prefix"},
                                        {Field::kSubdomain, "s"},
                                        {Field::kSubdomain, "subdomain"},
                                        {Field::kRatio, "r"},
                                        {Field::kRatio, "ratio"},
                                        {Field::kRatio, "@2x"}}};

bool is_range(std::string_view name) {
  const auto within = [name](char low, char high) {
    return low <= name[0] && name[0] <= name[2] && name[2] <= high;
  };
  return name.size() == 3 && name[1] == '-' &&
         (within('0', '9') || within('a', 'z') || within('A', 'Z'));
}

// What stands between braces.
std::optional<Piece> placeholder(std::string_view name) {
  constexpr std::string_view kSwitch = "switch:";
  const std::string folded = fold(name);
  for (const Piece& known : kNames) {
    if (known.text == folded) return known;
  }
  if (is_range(name)) return Piece{Field::kRange, name};
  if (fold(name.substr(0, kSwitch.size())) == kSwitch && name.size() > kSwitch.size() &&
      name.find_first_of("{/?#&=") == kNowhere) {
    return Piece{Field::kSwitch, name.substr(kSwitch.size())};
  }
  return std::nullopt;
}

bool tells_of_tile(const Piece& piece) { return piece.field >= Field::kZ; }

std::vector<Piece> split_at_braces(std::string_view text) {
  std::vector<Piece> pieces;
  for (size_t open = text.find('{'); open != kNowhere; open = text.find('{')) {
    const size_t close = text.find('}', open);
    const std::string_view name = text.substr(open + 1, close - open - 1);
    const std::optional<Piece> piece = close != kNowhere ? placeholder(name) : std::nullopt;
    if (!piece) {
      throw Error(
          ErrorCode::kOutOfRange,
          "unknown placeholder " + quote(text.substr(open, name.size() + 2)) + " in URL template",
          "The placeholders include {z} {x} {y} {-y} {legacy_z} {quadkey} {keyhole} "
          "{bbox-epsg-3857} {prefix} {r} {s} {a-c} and {switch:a,b,c}. Put the values of "
          "any others into the template.");
    }
    pieces.insert(pieces.end(), {{Field::kLiteral, text.substr(0, open)}, *piece});
    text.remove_prefix(close + 1);
  }
  pieces.push_back({Field::kLiteral, text});
  return pieces;
}

// Finds the placeholders in a literal whose braces a browser has made %7B and %7D. Other text
// between those, such as JSON, stays as it is.
void split_at_encoded_braces(std::string_view text, std::vector<Piece>& pieces) {
  constexpr size_t kBrace = 3;
  size_t start = 0;
  size_t open = kNowhere;
  for (size_t at = text.find('%'); at != kNowhere; at = text.find('%', at + 1)) {
    const std::string brace = fold(text.substr(at, kBrace));
    if (brace == "{") open = at;
    if (brace != "}" || open == kNowhere) continue;
    if (const auto piece = placeholder(text.substr(open + kBrace, at - open - kBrace))) {
      pieces.insert(pieces.end(), {{Field::kLiteral, text.substr(start, open - start)}, *piece});
      start = at + kBrace;
    }
    open = kNowhere;
  }
  pieces.push_back({Field::kLiteral, text.substr(start)});
}

// A template is in the style ${z} if all that tells of the tile is. In any other, $ is text.
// Literals and placeholders must take turns.
void drop_dollars(std::vector<Piece>& pieces) {
  const auto dollar_before = [&](size_t i) -> size_t {
    const std::string_view text = pieces[i - 1].text;
    for (const std::string_view dollar : {"$", "%24"}) {
      if (text.substr(text.size() - std::min(text.size(), dollar.size())) == dollar) {
        return dollar.size();
      }
    }
    return 0;
  };
  for (size_t i = 1; i < pieces.size(); i += 2) {
    if (tells_of_tile(pieces[i]) && dollar_before(i) == 0) return;
  }
  for (size_t i = 1; i < pieces.size(); i += 2) pieces[i - 1].text.remove_suffix(dollar_before(i));
}

}  // namespace

std::string bbox_text(Tile tile) {
  const Bounds box = in_metres(grown_extent(tile, 0));
  return show(box.min_x) + ',' + show(box.min_y) + ',' + show(box.max_x) + ',' + show(box.max_y);
}

std::string prefix_text(Tile tile) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  return {kDigits[tile.x % 16], kDigits[tile.y % 16]};
}

std::vector<std::string> choices_of(const Piece& piece) {
  std::vector<std::string> choices;
  if (piece.field == Field::kRange) {
    for (char c = piece.text[0]; c <= piece.text[2]; c++) choices.emplace_back(1, c);
  } else {
    for (const std::string_view choice : split(piece.text, ',')) choices.emplace_back(choice);
  }
  return choices;
}

UrlTemplate::UrlTemplate(std::string_view text) : text_(text) {
  check_length("URL template", text, kLongestTemplate);
  pieces_ = split_at_braces(text);
  if (std::none_of(pieces_.begin(), pieces_.end(), tells_of_tile)) {
    for (const Piece& piece : std::exchange(pieces_, {})) {
      if (piece.field == Field::kLiteral) {
        split_at_encoded_braces(piece.text, pieces_);
      } else {
        pieces_.push_back(piece);
      }
    }
  }
  if (std::any_of(pieces_.begin(), pieces_.end(), tells_of_tile)) drop_dollars(pieces_);
  // Each would multiply the ways to read a URL.
  const auto is_switch = [](const Piece& piece) { return piece.field == Field::kSwitch; };
  if (std::count_if(pieces_.begin(), pieces_.end(), is_switch) > 1) {
    throw Error(ErrorCode::kOutOfRange,
                "URL template " + quote(text) + " has more than one {switch:...}");
  }
}

bool UrlTemplate::uses(Field field) const {
  return std::any_of(pieces_.begin(), pieces_.end(),
                     [field](const Piece& piece) { return piece.field == field; });
}

bool UrlTemplate::has_placeholder() const { return pieces_.size() > 1; }

bool UrlTemplate::names_tile() const {
  const bool has_numbers = (uses(Field::kZ) || uses(Field::kLegacyZ)) && uses(Field::kX) &&
                           (uses(Field::kY) || uses(Field::kTmsY));
  return has_numbers || uses(Field::kQuadkey) || uses(Field::kKeyhole) || uses(Field::kBbox);
}

std::string UrlTemplate::fill(Tile tile, std::string_view subdomain) const {
  check_length("subdomain", subdomain, kLongestSubdomain);
  std::string url;
  std::array<char, kTileTextSize> key{};
  for (const Piece& piece : pieces_) {
    switch (piece.field) {
      case Field::kLiteral:
        url += piece.text;
        break;
      case Field::kZ:
        url += std::to_string(tile.z);
        break;
      case Field::kLegacyZ:
        url += std::to_string(legacy_zoom(tile.z));
        break;
      case Field::kX:
        url += std::to_string(tile.x);
        break;
      case Field::kY:
        url += std::to_string(tile.y);
        break;
      case Field::kTmsY:
        url += std::to_string(flip_rows(tile).y);
        break;
      case Field::kQuadkey:
        url.append(key.data(), write_quadkey(quadkey_of(tile), key.data()));
        break;
      case Field::kKeyhole:
        url.append(key.data(), write_keyhole(quadkey_of(tile), key.data()));
        break;
      case Field::kBbox:
        url += bbox_text(tile);
        break;
      case Field::kSubdomain:
        url += subdomain;
        break;
      case Field::kRange:
      case Field::kSwitch: {
        const std::vector<std::string> choices = choices_of(piece);
        url += choices[(tile.x + tile.y) % choices.size()];
        break;
      }
      case Field::kPrefix:
        url += prefix_text(tile);
        break;
      case Field::kRatio:
        break;
    }
  }
  return url;
}

}  // namespace maptile
