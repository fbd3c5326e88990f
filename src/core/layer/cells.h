// The cells in which features compete. At depth d they are the tiles d zooms below the one that is
// drawn, so neighbours and other zooms have the same cells.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/draw/tile_frame.h"

namespace maptile {

// A feature's dimension, and then its finest cell along a Z curve. So features compete only with
// their own dimension, and those of any one cell sort side by side.
using CellKey = uint64_t;

constexpr int kFinestDepth = 20;

// Past the finest cells: the depth at which no feature competes.
constexpr int kFullDepth = kFinestDepth + 1;

// A cell of this depth is a pixel of a 256-pixel tile. What is larger can be seen.
constexpr int kPixelDepth = 8;

constexpr CellKey cell_at(CellKey key, int depth) {
  return key >> 2 * std::max(kFinestDepth - depth, 0);
}
constexpr int dimension_of(CellKey key) { return static_cast<int>(key >> 62); }

class Cells {
 public:
  Cells() = default;
  explicit Cells(const TileFrame& frame)
      : origin_(map_box(frame.tile).low()),
        side_bits_(kWorldBits - frame.tile.z),
        extent_(frame.extent) {}

  CellKey key_of(MapPoint p, int dimension) const {
    const auto spread = [this](int64_t offset) {
      const int64_t index = offset >> (side_bits_ - kFinestDepth);
      return bits::spread(std::clamp(index, -kReach, kReach - 1) + kReach);
    };
    return static_cast<uint64_t>(dimension) << 62 | spread(p.x - origin_.x) |
           spread(p.y - origin_.y) << 1;
  }

  // The least depth at which a box is larger than a cell.
  int depth_outgrown(const MapBox& box) const {
    const auto side = static_cast<uint64_t>(std::max(box.width(), box.height()));
    if (side <= 1) return kFullDepth;
    return std::clamp(side_bits_ + 1 - (64 - __builtin_clzll(side - 1)), 0, kFullDepth);
  }

  // A cell's column and row, from the tile's corner.
  static Point<int64_t> index_of(CellKey key, int depth) {
    const uint64_t curve = key << 2 >> 2;
    return {(bits::gather(curve) - kReach) >> (kFinestDepth - depth),
            (bits::gather(curve >> 1) - kReach) >> (kFinestDepth - depth)};
  }

  // In grid units, with sides rounded to the grid.
  Box<int64_t> box_of(Point<int64_t> index, int depth) const {
    const auto edge = [&](int64_t i) {
      return (2 * i * extent_ + tiles_across(depth)) >> (depth + 1);
    };
    return {edge(index.x), edge(index.y), edge(index.x + 1), edge(index.y + 1)};
  }
  Vertex position_of(CellKey key) const {
    const Point<int64_t> index = index_of(key, kFinestDepth);
    return {static_cast<double>(index.x) * side(kFinestDepth),
            static_cast<double>(index.y) * side(kFinestDepth)};
  }
  double side(int depth) const {
    return static_cast<double>(extent_) / static_cast<double>(tiles_across(depth));
  }

  // The finest depth whose cells have at least this side, or 0.
  int depth_of_side(double least) const {
    int depth = 0;
    while (depth < kFinestDepth && side(depth + 1) >= least) depth++;
    return depth;
  }

 private:
  static constexpr int64_t kReach = int64_t{1} << 30;  // in finest cells, each way

  MapPoint origin_{};
  int side_bits_ = 0;
  int64_t extent_ = 1;
};

}  // namespace maptile
