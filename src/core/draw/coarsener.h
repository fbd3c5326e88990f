// Takes detail from a drawing, for a tile that would be too large.
#pragma once

#include "core/draw/polygon_filler.h"
#include "core/draw/tile_frame.h"

namespace maptile {

class Coarsener {
 public:
  // `step` is a power of two, in grid units. Points and polygons snap to a grid of that step, so
  // that shared borders stay shared; what is on the buffer's rim stays there. Lines stay within a
  // step. Nothing is emptied, and all is brought down to a few points by a step that is large
  // enough.
  void coarsen(Drawing& drawing, int32_t step, const TileFrame& frame);

 private:
  PolygonFiller filler_;
  Simplifier simplifier_;
  Drawing coarse_;
};

}  // namespace maptile
