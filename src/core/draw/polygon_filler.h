// Turns any rings into valid polygons.
#pragma once

#include <vector>

#include "core/draw/arrangement.h"
#include "core/draw/simplifier.h"

namespace maptile {

class PolygonFiller {
 public:
  // Each shell and the holes after it hold what the even-odd rule gives them. Replaces them with
  // the outline of their union, wound as the vector tile format asks. An edge moves by at most half
  // a unit each way, unless they are too tangled: see rasterize().
  //
  // The rings must be as extend_ring() and end_ring() leave them.
  void fill(Drawing& rings);

  // The same, with the rings simplified wherever that brings them into contact with nothing.
  void fill(Drawing& rings, double tolerance, const GridBox& tile);

 private:
  struct Loop {
    uint32_t region;
    bool is_hole;
    uint32_t path;
  };

  template <typename Round>
  void fill_rounded(Drawing& rings, Round round);
  void outline(Drawing& rings, WorkLimit& limit);
  void mark_faces(size_t polygons);
  void trace_loops();
  void close_loop(size_t first);
  bool is_filled(uint32_t side) const { return filled_[faces_[side]] != 0; }

  Simplifier simplifier_;
  SnapRounder rounder_;
  Arrangement arrangement_;

  std::vector<uint32_t> faces_;  // by side
  std::vector<uint8_t> filled_;  // by face
  std::vector<uint8_t> odd_;     // by polygon
  std::vector<uint8_t> marks_;   // by side
  DisjointSets regions_;         // of faces that are filled and have a chain between them
  std::vector<uint32_t> walk_;
  std::vector<uint32_t> places_;  // by junction: where the walk leaves it
  std::vector<Loop> loops_;
  Drawing scratch_;
};

}  // namespace maptile
