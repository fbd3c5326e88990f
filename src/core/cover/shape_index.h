// A geometry made ready for covering: a bag of segments, independent of any zoom.
#pragma once

#include <cstdint>
#include <vector>

#include "core/cover/segment.h"
#include "core/geometry/trace.h"

namespace maptile {

// A stroke covers the owners of its points. An edge bounds a polygon, by the even-odd rule.
struct Piece : Segment {
  static constexpr uint32_t kStroke = UINT32_MAX;

  uint32_t polygon;
  int32_t worlds = 0;  // how far east of the geometry's own coordinates this copy lies

  bool is_stroke() const { return polygon == kStroke; }

  // The sides that count when it meets a tile's box. An edge must reach the inside. For a stroke
  // the tile has its west and north sides, except that longitude 180 goes with what is west of it.
  Sides sides(const MapBox& box) const {
    if (!is_stroke()) return {};
    const int64_t antimeridian = (worlds + 1) * kWorld;
    return {box.min_x != antimeridian, true, box.max_x == antimeridian, false};
  }

  bool reaches(const MapBox& box) const { return touches(box, sides(box)); }
};

// Three things are settled here, so that a tile is covered exactly when one of its children is:
//  - Vertices of polygons snap to zoom-31 edges, and edges that cancel along those are dropped.
//  - A polygon with no edge left becomes strokes.
//  - Whatever lies between Web Mercator's map and a pole casts a stroke on the first or last row.
class ShapeIndex {
 public:
  // Runs of neighbouring pieces, so that a tile need not look at all of a large shape.
  struct Run {
    MapBox bounds;
    size_t begin;
    size_t end;
  };

  explicit ShapeIndex(const MapGeometry& geometry);

  const std::vector<Piece>& pieces() const { return pieces_; }
  const std::vector<Run>& runs() const { return runs_; }

  // If it wraps, the copies of a polygon are one polygon on a cylinder. Otherwise they may overlap.
  bool wraps() const { return wraps_; }

  // MapGeometry's.
  bool repeats() const { return repeats_; }
  const std::optional<MapBox>& matrix_box() const { return matrix_box_; }

  // For each polygon: whether it holds what lies north of all its edges.
  const std::vector<bool>& holds_north() const { return holds_north_; }

  // The length of its pieces, in tiles of this zoom.
  double outline_tiles(int zoom) const { return length_ / static_cast<double>(tile_side(zoom)); }

  // No cover at this zoom, with any margin, has more tiles than this.
  double most_tiles(int zoom) const;

  size_t memory() const {
    return pieces_.capacity() * sizeof(Piece) + runs_.capacity() * sizeof(Run);
  }

 private:
  void add_stroke(Segment segment);
  void add_shadow(Segment segment, bool of_edge);
  void add_polygon(const MapGeometry& geometry, size_t first, size_t end);
  void add_uncancelled(std::vector<MapPoint>& ends, bool vertical);

  std::vector<Piece> pieces_;
  std::vector<Run> runs_;
  std::vector<bool> holds_north_;
  MapBox bounds_;
  double length_ = 0;  // east and west plus north and south
  bool wraps_;
  bool repeats_;
  std::optional<MapBox> matrix_box_;
};

}  // namespace maptile
