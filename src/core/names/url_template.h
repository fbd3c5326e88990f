// URL templates such as https://{s}.example.com/{z}/{x}/{y}.png, in both directions, and in the
// spellings of the common map clients.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/tile/tile.h"

namespace maptile {

class UrlTemplate {
 public:
  static constexpr size_t kLongestTemplate = 1 << 16;
  static constexpr size_t kLongestUrl = 1 << 20;
  static constexpr size_t kLongestSubdomain = 255;

  // Those from kZ on tell something of the tile.
  enum class Field {
    kLiteral,
    kSubdomain,
    kRange,
    kSwitch,
    kRatio,
    kZ,
    kLegacyZ,
    kX,
    kY,
    kTmsY,
    kPrefix,
    kQuadkey,
    kKeyhole,
    kBbox
  };
  struct Piece {
    Field field;
    std::string_view text;  // of a literal, itself; of a range, "a-c"; of a switch, "a,b,c"
  };

  // The text must outlive the template.
  explicit UrlTemplate(std::string_view text);

  bool uses(Field field) const;
  bool has_placeholder() const;

  std::string fill(Tile tile, std::string_view subdomain) const;

  // The one tile for which fill() gives this URL, with any subdomain that has no slash in it. If
  // there is none, the one that the URL asks for when it is read as align_url() has it, with padded
  // numbers and rounded boxes. Throws if the template does not determine a tile.
  std::optional<Tile> match(std::string_view url) const;

 private:
  bool names_tile() const;

  std::string_view text_;
  std::vector<Piece> pieces_;
};

// What {bbox-epsg-3857} and {prefix} become, and what a range or a switch chooses from.
std::string bbox_text(Tile tile);
std::string prefix_text(Tile tile);
std::vector<std::string> choices_of(const UrlTemplate::Piece& piece);

}  // namespace maptile
