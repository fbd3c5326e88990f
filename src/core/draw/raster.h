// The way to draw polygons whose crossings are too many to find.
#pragma once

#include "core/draw/drawing.h"

namespace maptile {

// Divides the polygons' box into cells, and gives those whose centre is in any of them, as
// rectangles. The cells are as small as bounded time and a bounded result allow.
Drawing rasterize(const Drawing& polygons);

}  // namespace maptile
