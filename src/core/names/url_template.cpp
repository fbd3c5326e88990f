#include "core/names/url_template.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/base/interrupt.h"
#include "core/map/extent.h"
#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"

namespace maptile {
namespace {

using Field = UrlTemplate::Field;
using Piece = UrlTemplate::Piece;

constexpr std::array<Piece, 10> kPlaceholders{{{Field::kZ, "{z}"},
                                               {Field::kX, "{x}"},
                                               {Field::kY, "{y}"},
                                               {Field::kTmsY, "{-y}"},
                                               {Field::kLegacyZ, "{legacy_z}"},
                                               {Field::kQuadkey, "{quadkey}"},
                                               {Field::kQuadkey, "{q}"},
                                               {Field::kKeyhole, "{keyhole}"},
                                               {Field::kBbox, "{bbox-epsg-3857}"},
                                               {Field::kSubdomain, "{s}"}}};

Piece placeholder(std::string_view text) {
  std::string known;
  for (const Piece& piece : kPlaceholders) {
    if (piece.text == text) return piece;
  }
  for (const Piece& piece : kPlaceholders) known.append(" ").append(piece.text);
  throw Error(ErrorCode::kOutOfRange, "unknown placeholder " + quote(text) + " in URL template",
              "The placeholders are" + known + ".");
}

std::string bbox_text(Tile tile) {
  const Bounds box = in_metres(grown_extent(tile, 0));
  return show(box.min_x) + ',' + show(box.min_y) + ',' + show(box.max_x) + ',' + show(box.max_y);
}

// The tile whose bounding box starts a text, judging by its first three numbers.
std::optional<Tile> guess_bbox_tile(std::string_view text) {
  text = text.substr(0, 100);
  std::array<double, 3> sides{};
  for (double& side : sides) {
    const size_t comma = text.find(',');
    if (comma == std::string_view::npos) return std::nullopt;
    std::from_chars(text.data(), text.data() + comma, side);
    if (!(std::abs(side) <= kHalfWorldMetres)) return std::nullopt;
    text.remove_prefix(comma + 1);
  }
  const auto [west, south, east] = sides;
  const double zoom = std::round(std::log2(2 * kHalfWorldMetres / (east - west)));
  if (!(zoom >= 0 && zoom <= kMaxZoom)) return std::nullopt;
  const double half = (east - west) / 2;
  return owner(project_metres({west + half, south + half}), static_cast<int>(zoom));
}

// One way to read the start of a URL.
struct Reading {
  size_t piece = 0;
  std::string_view rest;
  std::optional<int64_t> z, x, y, tms_y;
  std::optional<std::string_view> subdomain;

  std::optional<Tile> tile() const {
    if (*z < 0 || *z > kMaxZoom) return std::nullopt;
    const int64_t last = tiles_across(static_cast<int>(*z)) - 1;
    const int64_t row = y ? *y : last - *tms_y;
    if (std::min(*x, row) < 0 || std::max(*x, row) > last) return std::nullopt;
    if (tms_y && *tms_y != last - row) return std::nullopt;
    return Tile{static_cast<int>(*z), *x, row};
  }
};

template <typename T>
bool learn(std::optional<T>& fact, T value) {
  if (!fact) fact = value;
  return *fact == value;
}

bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

// Lists the readings that extend one by a piece. A reading branches only where it first learns a
// fact, and every fact is short, so their number is bounded whatever the URL and the template.
class Extender {
 public:
  Extender(const Reading& from, std::vector<Reading>& out) : from_(from), out_(out) {}

  void extend(const Piece& piece) {
    switch (piece.field) {
      case Field::kLiteral:
        if (starts_with(from_.rest, piece.text)) out_.push_back(after(piece.text.size()));
        return;
      case Field::kZ:
        return number(&Reading::z);
      case Field::kLegacyZ:
        return number(&Reading::z, legacy_zoom);
      case Field::kX:
        return number(&Reading::x);
      case Field::kY:
        return number(&Reading::y);
      case Field::kTmsY:
        return number(&Reading::tms_y);
      case Field::kQuadkey:
        return path(0, quadkey_digit);
      case Field::kKeyhole:
        if (starts_with(from_.rest, "t") || starts_with(from_.rest, "T")) path(1, keyhole_digit);
        return;
      case Field::kBbox:
        return bbox();
      case Field::kSubdomain:
        return subdomain();
    }
  }

 private:
  Reading after(size_t length) const {
    Reading next = from_;
    next.piece++;
    next.rest.remove_prefix(length);
    return next;
  }

  void whole_tile(size_t length, Tile tile) {
    Reading next = after(length);
    if (learn<int64_t>(next.z, tile.z) && learn(next.x, tile.x) && learn(next.y, tile.y)) {
      out_.push_back(next);
    }
  }

  void number(std::optional<int64_t> Reading::*fact, int64_t (*convert)(int64_t) = nullptr) {
    const size_t sign = starts_with(from_.rest, "-") ? 1 : 0;
    int64_t size = 0;
    for (size_t i = sign; i < std::min<size_t>(from_.rest.size(), 10); i++) {
      if (from_.rest[i] < '0' || from_.rest[i] > '9') return;
      size = size * 10 + (from_.rest[i] - '0');
      if (size == 0 && sign != 0) return;
      const int64_t value = sign != 0 ? -size : size;
      Reading next = after(i + 1);
      if (learn(next.*fact, convert != nullptr ? convert(value) : value)) out_.push_back(next);
      if (size == 0) return;  // we write no leading zeros
    }
  }

  void path(size_t length, int (*digit_of)(char)) {
    for (Tile tile{0, 0, 0};; length++) {
      whole_tile(length, tile);
      const int digit = length < from_.rest.size() ? digit_of(from_.rest[length]) : -1;
      if (digit < 0 || tile.z == kMaxZoom) return;
      tile = child(tile, digit);
    }
  }

  void bbox() {
    const std::optional<Tile> tile = guess_bbox_tile(from_.rest);
    if (!tile) return;
    const std::string text = bbox_text(*tile);
    if (starts_with(from_.rest, text)) whole_tile(text.size(), *tile);
  }

  void subdomain() {
    if (from_.subdomain) return extend({Field::kLiteral, *from_.subdomain});
    const std::string_view start = from_.rest.substr(0, UrlTemplate::kLongestSubdomain);
    for (size_t length = std::min(start.find('/'), start.size()); length > 0; length--) {
      out_.push_back(after(length));
      out_.back().subdomain = start.substr(0, length);
    }
  }

  const Reading& from_;
  std::vector<Reading>& out_;
};

}  // namespace

UrlTemplate::UrlTemplate(std::string_view text) : text_(text) {
  check_length("URL template", text, kLongestTemplate);
  while (!text.empty()) {
    if (text[0] == '{') {
      pieces_.push_back(placeholder(text.substr(0, std::min(text.find('}'), text.size()) + 1)));
    } else {
      pieces_.push_back({Field::kLiteral, text.substr(0, text.find('{'))});
    }
    text.remove_prefix(pieces_.back().text.size());
  }
}

bool UrlTemplate::uses(Field field) const {
  return std::any_of(pieces_.begin(), pieces_.end(),
                     [field](const Piece& piece) { return piece.field == field; });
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
    }
  }
  return url;
}

std::optional<Tile> UrlTemplate::match(std::string_view url) const {
  const bool has_numbers = (uses(Field::kZ) || uses(Field::kLegacyZ)) && uses(Field::kX) &&
                           (uses(Field::kY) || uses(Field::kTmsY));
  if (!(has_numbers || uses(Field::kQuadkey) || uses(Field::kKeyhole) || uses(Field::kBbox))) {
    throw Error(ErrorCode::kOutOfRange, "URL template " + quote(text_) + " does not name a tile",
                "It needs {z}, {x} and {y}, or one of {quadkey}, {keyhole} and {bbox-epsg-3857}.");
  }
  check_length("URL", url, kLongestUrl);

  std::optional<Tile> found;
  std::vector<Reading> open(1);
  open[0].rest = trim(url);
  for (size_t step = 0; !open.empty(); step++) {
    poll_interrupt_at(step);
    const Reading reading = open.back();
    open.pop_back();
    if (reading.piece < pieces_.size()) {
      Extender(reading, open).extend(pieces_[reading.piece]);
    } else if (const auto tile = reading.rest.empty() ? reading.tile() : std::nullopt) {
      if (!learn(found, *tile)) return std::nullopt;
    }
  }
  return found;
}

}  // namespace maptile
