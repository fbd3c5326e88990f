// A drawing as the vector tile format holds it: MoveTo, LineTo and ClosePath, in packed varints.
#pragma once

#include <string_view>
#include <vector>

#include "core/draw/drawing.h"

namespace maptile {

// The drawing must have a path.
void append_commands(const Drawing& drawing, std::vector<char>& out);

// The inverse, for bytes that append_commands() wrote.
void read_commands(std::string_view commands, int dimension, Drawing& out);

}  // namespace maptile
