// Counts the tiles along one straight piece without visiting them, which keeps counting, and so
// refusing a cover that is too large, quick at any zoom.
#pragma once

#include <cstdint>

#include "core/cover/shape_index.h"

namespace maptile {

// The tiles (i, j) of a square block that lie in a rectangle and between two parallel lines.
class SegmentTiles {
 public:
  // The block has 2^depth tiles a side, and `first` is its north-west tile, grown by the margin.
  // At first, all of them.
  SegmentTiles(const Segment& line, const MapBox& first, int64_t side, int depth);

  // Keeps the tiles in which a point, given for the first tile, has line.cross() within a bound.
  void keep_at_least(MapPoint p, int bound);
  void keep_at_most(MapPoint p, int bound);

  // Keeps the tiles that the line, as a stroke, reaches.
  void keep_reached(Sides sides);

  // How many tiles `level` zooms up are wholly made of its tiles.
  uint64_t count(int level) const;

 private:
  Segment line_;
  MapBox first_;
  int64_t side_;
  Box<int64_t> tiles_;
  // Bounds on j * dx - i * dy.
  Int128 least_ = -(Int128{1} << 100);
  Int128 most_ = Int128{1} << 100;
};

}  // namespace maptile
