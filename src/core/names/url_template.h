// URL templates such as https://{s}.example.com/{z}/{x}/{y}.png, in both directions.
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

  enum class Field { kLiteral, kZ, kX, kY, kTmsY, kLegacyZ, kQuadkey, kKeyhole, kBbox, kSubdomain };
  struct Piece {
    Field field;
    std::string_view text;
  };

  // The text must outlive the template.
  explicit UrlTemplate(std::string_view text);

  bool uses(Field field) const;

  std::string fill(Tile tile, std::string_view subdomain) const;

  // The one tile for which fill() gives this URL, with any subdomain that has no slash in it.
  // Throws if the template does not determine a tile.
  std::optional<Tile> match(std::string_view url) const;

 private:
  std::string_view text_;
  std::vector<Piece> pieces_;
};

}  // namespace maptile
