// UrlTemplate::match: from a URL back to its tile.
#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include "core/base/interrupt.h"
#include "core/map/extent.h"
#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"
#include "core/names/url_parts.h"
#include "core/names/url_template.h"

namespace maptile {
namespace {

using Field = UrlTemplate::Field;
using Piece = UrlTemplate::Piece;

constexpr size_t kLongestNumber = 10;
constexpr size_t kLongestBox = 200;

// Of a tile's side: a tenth of a pixel.
constexpr double kBoxTolerance = 0.1 / 256;

struct BoxText {
  Tile tile;  // judging by the first three numbers, as other digits may follow the last
  size_t length;
  bool is_close;
};

// The four numbers that start a text.
std::optional<BoxText> read_box(std::string_view text) {
  const char* at = text.data();
  const char* const end = at + std::min(text.size(), kLongestBox);
  std::array<double, 4> sides{};
  for (size_t i = 0; i < sides.size(); i++) {
    if (i > 0 && (at == end || *at++ != ',')) return std::nullopt;
    sides[i] = NAN;
    at = std::from_chars(at, end, sides[i]).ptr;
  }
  const auto [west, south, east, north] = sides;
  const double zoom = std::round(std::log2(2 * kHalfWorldMetres / (east - west)));
  const Vertex centre{west + (east - west) / 2, south + (east - west) / 2};
  if (!(zoom >= 0 && zoom <= kMaxZoom && std::abs(centre.x) <= kHalfWorldMetres &&
        std::abs(centre.y) <= kHalfWorldMetres)) {
    return std::nullopt;
  }
  const Tile tile = owner(project_metres(centre), static_cast<int>(zoom));
  const Bounds box = in_metres(grown_extent(tile, 0));
  const auto near = [&](double a, double b) {
    return std::abs(a - b) <= kBoxTolerance * box.width();
  };
  return BoxText{tile, static_cast<size_t>(at - text.data()),
                 near(west, box.min_x) && near(south, box.min_y) && near(east, box.max_x) &&
                     near(north, box.max_y)};
}

// One way to read the start of a URL.
struct Reading {
  size_t piece = 0;
  std::string_view rest;
  std::optional<int64_t> z, x, y, tms_y;
  std::optional<std::string_view> subdomain, ratio, prefix;

  std::optional<Tile> tile() const {
    if (*z < 0 || *z > kMaxZoom) return std::nullopt;
    const int64_t last = tiles_across(static_cast<int>(*z)) - 1;
    const int64_t row = y ? *y : last - *tms_y;
    if (std::min(*x, row) < 0 || std::max(*x, row) > last) return std::nullopt;
    if (tms_y && *tms_y != last - row) return std::nullopt;
    const Tile tile{static_cast<int>(*z), *x, row};
    if (prefix && *prefix != prefix_text(tile)) return std::nullopt;
    return tile;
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
  Extender(const Reading& from, bool loose, std::vector<Reading>& out)
      : from_(from), loose_(loose), out_(out) {}

  void extend(const Piece& piece) {
    switch (piece.field) {
      case Field::kLiteral:
        return loose_ ? literal(fold(piece.text)) : literal(piece.text);
      case Field::kRange:
      case Field::kSwitch:
        return choice(choices_of(piece));
      case Field::kRatio:
        return ratio();
      case Field::kPrefix:
        return text(&Reading::prefix, 2);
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

  void literal(std::string_view text) {
    if (starts_with(from_.rest, text)) out_.push_back(after(text.size()));
  }

  void choice(std::vector<std::string> choices) {
    if (loose_) std::transform(choices.begin(), choices.end(), choices.begin(), fold);
    for (const std::string& text : std::set(choices.begin(), choices.end())) literal(text);
  }

  void text(std::optional<std::string_view> Reading::*fact, size_t length) {
    if (length > from_.rest.size()) return;
    Reading next = after(length);
    if (learn(next.*fact, from_.rest.substr(0, length))) out_.push_back(next);
  }

  // Nothing, or the likes of @2x and @1.5x.
  void ratio() {
    text(&Reading::ratio, 0);
    const std::string_view start = from_.rest.substr(0, 8);
    const size_t end = start.find_first_not_of("0123456789.", 1);
    if (starts_with(start, "@") && end > 1 && end < start.size() && start[end] == 'x') {
      text(&Reading::ratio, end + 1);
    }
  }

  void whole_tile(size_t length, Tile tile) {
    Reading next = after(length);
    if (learn<int64_t>(next.z, tile.z) && learn(next.x, tile.x) && learn(next.y, tile.y)) {
      out_.push_back(next);
    }
  }

  void number(std::optional<int64_t> Reading::*fact, int64_t (*convert)(int64_t) = nullptr) {
    const auto read = [&](size_t length) {
      int64_t value = 0;
      std::from_chars(from_.rest.data(), from_.rest.data() + length, value);
      Reading next = after(length);
      if (!learn(next.*fact, convert != nullptr ? convert(value) : value)) return false;
      out_.push_back(next);
      return true;
    };
    const std::string_view start = from_.rest.substr(0, kLongestNumber);
    const size_t sign = starts_with(start, "-") ? 1 : 0;
    const size_t end = std::min(start.find_first_not_of("0123456789", sign), start.size());
    if (end == sign) return;
    if (start[sign] != '0') {
      for (size_t length = sign + 1; length <= end; length++) read(length);
    } else if (sign == 0) {
      const bool padded = loose_ && end > 1 && read(end);
      if (!padded || !(from_.*fact)) read(1);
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
    const std::optional<BoxText> box = read_box(from_.rest);
    if (!box) return;
    const std::string exact = bbox_text(box->tile);
    if (starts_with(from_.rest, exact)) return whole_tile(exact.size(), box->tile);
    if (loose_ && box->is_close) whole_tile(box->length, box->tile);
  }

  void subdomain() {
    if (from_.subdomain) return literal(*from_.subdomain);
    const std::string_view start = from_.rest.substr(0, UrlTemplate::kLongestSubdomain);
    for (size_t length = std::min(start.find('/'), start.size()); length > 0; length--) {
      text(&Reading::subdomain, length);
    }
  }

  const Reading& from_;
  bool loose_;
  std::vector<Reading>& out_;
};

// The tiles that a URL can be read as, up to two. A loose reading needs a folded URL.
std::vector<Tile> read_url(const std::vector<Piece>& pieces, std::string_view url, bool loose) {
  std::vector<Tile> found;
  std::vector<Reading> open(1);
  open[0].rest = url;
  for (size_t step = 0; !open.empty() && found.size() < 2; step++) {
    if (step % 256 == 255) poll_interrupt();  // a step may compare a long literal
    const Reading reading = open.back();
    open.pop_back();
    if (reading.piece < pieces.size()) {
      Extender(reading, loose, open).extend(pieces[reading.piece]);
    } else if (const auto tile = reading.rest.empty() ? reading.tile() : std::nullopt) {
      if (found.empty() || !(found[0] == *tile)) found.push_back(*tile);
    }
  }
  return found;
}

}  // namespace

std::optional<Tile> UrlTemplate::match(std::string_view url) const {
  if (!names_tile()) {
    throw Error(ErrorCode::kOutOfRange, "URL template " + quote(text_) + " does not name a tile",
                "It needs {z}, {x} and {y}, or one of {quadkey}, {keyhole} and {bbox-epsg-3857}.");
  }
  check_length("URL", url, kLongestUrl);
  url = trim(url);

  std::vector<Tile> tiles = read_url(pieces_, url, false);
  if (tiles.empty()) {
    const AlignedUrl aligned = align_url(text_, url);
    const UrlTemplate pattern(aligned.pattern);
    if (pattern.names_tile()) tiles = read_url(pattern.pieces_, aligned.url, true);
  }
  return tiles.size() == 1 ? std::optional(tiles[0]) : std::nullopt;
}

}  // namespace maptile
