// One level of a grid other than Web Mercator, placed on the map.
//
// Covers, search areas and drawing know one thing: a square quadtree on 2^53 units. A matrix of any
// shape is a corner of such a tree at some zoom, so they serve it too:
//
//   const Tile tile = matrix.embed(column, row);  // for all that takes a Tile
//   const MapPoint p = matrix.project(vertex);    // from the grid's own coordinates
//
// The corner is the one at the matrix's origin. The rest of the map is in no tile.
#pragma once

#include <optional>

#include "core/map/mercator.h"

namespace maptile {

// A segment of another SRID is curved on a matrix, and is drawn as chords that stray from it by
// this share of a tile.
constexpr double kChordTolerance = 0x1p-15;

// A level as its definition gives it.
struct MatrixLayout {
  int level;
  Vertex origin;
  bool counts_from_bottom;
  double cell_size;   // of a pixel, in the grid's units
  Point<int> pixels;  // of a tile
  Point<int64_t> tiles;
};

class TileMatrix {
 public:
  // Positions are no further than this from the origin, which leaves room for exact arithmetic.
  static constexpr int64_t kReach = 128 * kWorld;

  // The position of a point that has no image in the grid's plane.
  static constexpr MapPoint kNowhere{-kReach, -kReach};

  // The tiles must fit the zoom. Throws if doubles cannot tell their edges apart.
  TileMatrix(int32_t srid, const MatrixLayout& layout, int zoom, bool repeats);

  int32_t srid() const { return srid_; }
  const MatrixLayout& layout() const { return layout_; }

  // The zoom of its tiles on the map, which need not be its level.
  int zoom() const { return zoom_; }

  // Whether it goes once round a cylinder. Then it is as wide as the map, which repeats sideways.
  bool repeats() const { return repeats_; }
  double map_width() const { return x_.side * static_cast<double>(tiles_across(zoom_)); }

  // A key for caches: no other matrix of this process has it, and it is never 0.
  uint64_t serial() const { return serial_; }

  // The part of the map that its tiles fill.
  const MapBox& box() const { return box_; }

  // From a column and a row, which are checked, and back. Nothing for a tile outside the matrix.
  Tile embed(int64_t column, int64_t row) const;
  std::optional<Point<int32_t>> column_and_row(Tile tile) const;

  // The tile that owns a position, if any does.
  std::optional<Tile> owner(MapPoint p) const;

  // All the coordinates that have a position.
  const Bounds& reach() const { return reach_; }

  // The position of a vertex within reach. It is on the true side of every edge, taking an edge to
  // be origin + n * side in doubles; the matrix's own east and south edges count as just inside.
  MapPoint project(Vertex v) const { return {x_.position_of(v.x), y_.position_of(v.y)}; }

  // From the map to the grid's coordinates, exactly at edges.
  Vertex unproject(Point<double> p) const { return {x_.value_at(p.x), y_.value_at(p.y)}; }
  Bounds unproject(const MapBox& box) const;
  Bounds bounds(Tile tile, double margin) const;

  // The matrix and one tile all round it, beyond which nothing is looked for.
  MapBox surroundings() const { return box_.grown(tile_side(zoom_)); }

 private:
  struct Axis {
    Axis(double origin_value, double tile, int zoom, int64_t origin_position, int64_t last);

    int64_t position_of(double value) const {
      const int64_t estimate = anchor + static_cast<int64_t>((value - origin) * scale);
      return ((estimate + error) & (step - 1)) <= 2 * error ? settle(estimate, value) : estimate;
    }
    double value_at(double position) const {
      return origin + (position - static_cast<double>(anchor)) / static_cast<double>(step) * side;
    }
    [[gnu::cold]] int64_t settle(int64_t estimate, double value) const;

    double origin;
    double side;     // of a tile; negative where coordinates fall as positions grow
    int64_t step;    // the same in map units
    double scale;    // their ratio
    int64_t anchor;  // the position of the origin
    int64_t end;     // and of the matrix's east or south edge
    int64_t error;   // no estimate in the matrix is further from the truth
  };

  int32_t srid_;
  MatrixLayout layout_;
  int zoom_;
  bool repeats_;
  uint64_t serial_;
  MapBox box_;
  Axis x_;
  Axis y_;
  Bounds reach_;
};

// The same two ways where a null matrix stands for Web Mercator.
inline Tile embed(int64_t zoom, int64_t column, int64_t row, const TileMatrix* matrix) {
  return matrix != nullptr ? matrix->embed(column, row) : checked_tile(zoom, column, row);
}
inline std::optional<Point<int32_t>> column_and_row(Tile tile, const TileMatrix* matrix) {
  if (matrix != nullptr) return matrix->column_and_row(tile);
  return Point<int32_t>{static_cast<int32_t>(tile.x), static_cast<int32_t>(tile.y)};
}

}  // namespace maptile
