// Targets for tiles' names: text, keys and URLs.
#include "core/names/tile_text.h"
#include "core/names/url_template.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

void check_tile_text(std::string_view input) {
  const Tile tile = parse_tile(input);
  char text[kTileTextSize];
  const std::string written(text, write_tile(tile, text));
  require(parse_tile(written) == tile && tile_of(id_of(tile)) == tile, "a tile round-trips");
}

template <Quadkey (*parse)(std::string_view), char* (*write)(Quadkey, char*)>
void check_key(std::string_view input) {
  char text[kTileTextSize];
  const std::string written(text, write(parse(input), text));
  std::string typed(trim(input));
  for (char& c : typed) c = static_cast<char>(c | 0x20);
  require(written == typed, "a key is read only as it is written");
}

// A template, a line feed, and a URL.
void check_url(std::string_view input) {
  const size_t end = std::min(input.find('\n'), input.size());
  const UrlTemplate pattern(trim(input.substr(0, end)));
  const std::optional<Tile> tile = pattern.match(input.substr(end));
  const Tile known = tile.value_or(Tile{17, 70406, 42987});
  const std::optional<Tile> again = pattern.match(pattern.fill(known, "a"));
  require(!again || *again == known, "a URL names the tile that it was made from");
}

const Registered kTile{{"tile", check_tile_text, {"17/70406/42987"}}};
const Registered kQuadkey{{"quadkey", check_key<parse_quadkey, write_quadkey>, {"1202"}}};
const Registered kKeyhole{{"keyhole", check_key<parse_keyhole, write_keyhole>, {"tqrs"}}};
const Registered kUrl{
    {"url",
     check_url,
     {"/{z}/{x}/{y}.png\n/3/4/2.png",
      "//{a-c}.{switch:p,q}/{prefix}/${z}/${x}/${y}{r}\nGET /42/03/4/2@2x?v HTTP/1.1",
      "/wms?a=1&bbox=%7Bbbox-epsg-3857%7D\nhttp://a/wms?BBOX=0%2C0,20037508.34,20037508.34&a=1"}}};

}  // namespace
}  // namespace maptile::fuzz
