// Answers questions about a shape inside nested boxes, looking at fewer pieces as they shrink.
#pragma once

#include <cstdint>
#include <vector>

#include "core/cover/shape_index.h"

namespace maptile {

// A query keeps one list of pieces. Narrowing to a box moves the pieces that reach it to the front,
// so each of the nested boxes is a prefix of the list, and memory does not grow with depth.
//
// It also keeps a cursor, and which polygons hold the cursor. The cursor moves only within a box
// whose pieces are all looked at, so those are the only ones that it can cross.
class ShapeQuery {
 public:
  // What the shape has in a box.
  struct View {
    MapBox box;
    size_t size;  // how many pieces reach it
    bool filled;  // polygons hold all of it, and no gap needs looking for
  };

  // Takes every copy of the shape that reaches the window. The shape is not needed afterwards.
  ShapeQuery(const ShapeIndex& shape, const MapBox& window, bool with_strokes);

  const View& window() const { return window_; }

  // The box must lie within `outer`, which must be the last view or one around it.
  // Leaves the cursor at the box's centre.
  View narrow(const View& outer, const MapBox& box);

  // These are about the last view.
  bool centre_is_inside() const { return holders_ > 0; }
  const Piece& piece(size_t i) const { return pieces_[i]; }

  // Whether the first pieces are one segment over and over, as strokes or as edges.
  bool is_one_segment(size_t size) const;

  // Whether, as edges, they are also inside on both sides or on neither: a seam or a spike.
  bool edges_cancel(size_t size);

  // Whether the polygons together hold all of the last view, but for slivers within kTolerance.
  bool holds_all_of(const View& view);

 private:
  void cross_into(uint32_t polygon);
  void move_cursor(const View& within, MapPoint to);
  bool is_filled(size_t size);
  bool slabs_are_held(const View& view);
  bool scanline_is_held(const View& view, int64_t y);

  std::vector<Piece> pieces_;
  View window_;
  MapPoint cursor_;
  std::vector<uint8_t> holds_cursor_;  // by polygon
  size_t holders_ = 0;
  size_t work_ = 0;
};

}  // namespace maptile
