// A vector tile's grid, and where it lies on the map.
#pragma once

#include "core/draw/drawing.h"
#include "core/map/tile_matrix.h"

namespace maptile {

struct TileFrame {
  static constexpr int32_t kLargest = 1 << 24;

  Tile tile;
  int32_t extent;
  int32_t buffer;

  static TileFrame checked(Tile tile, int32_t extent, int32_t buffer) {
    return {tile, check_range("extent", extent, 1, kLargest),
            check_range("buffer", buffer, 0, kLargest)};
  }

  // How far outside the tile a feature can matter, as a share of the tile's side. Whatever is
  // wholly beyond it leaves the tile's bytes as they are, so selecting rows, listing occupied tiles
  // and expiring cached ones all go by this one number.
  //
  // Snapping moves a vertex by up to half a unit, into the buffer. Before that, on another grid, a
  // curve has been replaced by chords that stray by kChordTolerance at their middles, and by a
  // little more elsewhere. Nothing else reaches further. A shape is cut to the buffer before it is
  // simplified, a speck stands only for a shape that is in the buffer, a label lies on its feature,
  // and only what is drawn competes for a cell or counts in a cluster.
  double margin() const { return snapping_margin() + 4 * kChordTolerance; }

  // The part of that which is for snapping. It is where drawing stops following a feature, and is
  // too narrow for any other use.
  double snapping_margin() const { return (buffer + 0.5) / extent; }

  GridBox square() const { return {0, 0, extent, extent}; }
  GridBox buffered() const { return square().grown(buffer); }

  friend bool operator==(const TileFrame& a, const TileFrame& b) {
    return a.tile == b.tile && a.extent == b.extent && a.buffer == b.buffer;
  }
};

// From the map to a frame's grid units.
struct GridTransform {
  MapPoint origin{};
  double scale = 0;

  static GridTransform of(const TileFrame& frame) {
    return {map_box(frame.tile).low(), frame.extent / static_cast<double>(tile_side(frame.tile.z))};
  }

  Vertex operator()(MapPoint p) const {
    return {static_cast<double>(p.x - origin.x) * scale,
            static_cast<double>(p.y - origin.y) * scale};
  }

  // For the copy of the world that lies this far east.
  GridTransform shifted(int64_t east) const { return {{origin.x - east, origin.y}, scale}; }
};

// The nearest grid point, with ties to even as in PostGIS. It may be far outside.
inline Vertex snap(Vertex v) {
  constexpr double kRounder = 0x1.8p52;
  return {v.x + kRounder - kRounder, v.y + kRounder - kRounder};
}

inline Bounds bounds_of(const GridBox& box) {
  return {1.0 * box.min_x, 1.0 * box.min_y, 1.0 * box.max_x, 1.0 * box.max_y};
}

}  // namespace maptile
