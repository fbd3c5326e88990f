// Douglas and Peucker's simplification, of lines and rings on the grid.
#pragma once

#include <vector>

#include "core/draw/drawing.h"

namespace maptile {

class Simplifier {
 public:
  // Drops points, leaving each path within `tolerance` of what it was. Returns whether it did.
  //
  // A small ring is held to a part of its size, so that it keeps its area. An edge that crosses or
  // touches the side of `tile` stays, so that it meets its like in the next tile.
  bool simplify(Drawing& drawing, double tolerance, const GridBox& tile);

  // After that, brings back points where these edges of the drawing are shortcuts. Each call is
  // stricter than the last, and there are only a few. Returns whether anything changed.
  bool refine(Drawing& drawing, const std::vector<uint32_t>& edges);

 private:
  struct Span {
    uint32_t first;
    uint32_t last;
    int depth;
  };

  void mark_path(const Drawing::Path& path, const GridBox& tile);
  void mark_between(uint32_t first, uint32_t last, double tolerance);
  void write(Drawing& out);

  Drawing whole_;  // with rings that repeat their first point
  std::vector<uint8_t> kept_;
  std::vector<uint32_t> sources_;  // for each point of the result, its place in whole_
  std::vector<Span> spans_;
  double tolerance_ = 0;
  int refinements_ = 0;
};

}  // namespace maptile
