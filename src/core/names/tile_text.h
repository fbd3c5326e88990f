// A tile as text: z/x/y, Bing's quadkeys and Google's keyhole strings.
// Parsers allow surrounding ASCII white space.
#pragma once

#include <optional>
#include <string_view>

#include "core/tile/tile.h"

namespace maptile {

// Writers fill at most this many bytes, add no terminator, and return the end of the text.
constexpr size_t kTileTextSize = 32;
char* write_tile(Tile tile, char* out);
char* write_quadkey(Quadkey key, char* out);
char* write_keyhole(Quadkey key, char* out);

constexpr size_t kLongestText = 1 << 20;
Tile parse_tile(std::string_view text);
Quadkey parse_quadkey(std::string_view text);
Quadkey parse_keyhole(std::string_view text);

// The digit that a character stands for, or -1.
int quadkey_digit(char c);
int keyhole_digit(char c);

std::string_view trim(std::string_view text);

}  // namespace maptile
