// Finds where rings on the grid meet, by snap rounding (Hobby, "Practical segment intersection with
// finite precision output"). A pixel is the unit square around a grid point, and is hot if it holds
// a vertex or a crossing. Once every edge is led through the centres of the hot pixels that it
// touches, no two cross: they meet only at those centres, or coincide between two of them.
#pragma once

#include <vector>

#include "core/draw/drawing.h"
#include "core/draw/work_limit.h"

namespace maptile {

// Whether an edge touches the pixel around p, if only at a corner.
inline bool grazes(GridPoint a, GridPoint b, GridPoint p) {
  const GridBox box = GridBox::around(a, b);
  return box.holds(p) && 2 * std::abs(turn(a, b, p)) <= box.width() + box.height();
}

class SnapRounder {
 public:
  // A junction is a hot pixel that the rings visit more than once, and a stop is one such visit.
  // An edge has the number of the point that it starts from, and no stop at its end.
  struct Stop {
    uint32_t edge;
    uint32_t junction;
    int32_t distance;  // along both axes from the edge's start
  };

  // No ring may have fewer than three points, or the same one twice in a row.
  void round(const Drawing& rings, WorkLimit& limit);

  const std::vector<GridPoint>& junctions() const { return junctions_; }

  // By edge, and then in order along it.
  const std::vector<Stop>& stops() const { return stops_; }

 private:
  struct Edge {
    GridPoint a;
    GridPoint b;
  };

  // Two stops of an edge, at pixels that it touches at their common corner.
  struct Tie {
    GridPoint corner;  // by the pixel to its north-west
    bool is_rising;    // the two lie south-west and north-east of it
    uint32_t second_stop;
  };

  // These take a list of all the edges that touch a box of pixels. lists_ is free from `top` on.
  void search(const GridBox& box, size_t begin, size_t count, size_t top, WorkLimit& limit);
  void find_junctions(const GridBox& box, const uint32_t* list, size_t count, WorkLimit& limit);
  void add_stops(const uint32_t* list, size_t count, WorkLimit& limit);
  void order_stops();
  void untie_corners();

  std::vector<Edge> edges_;
  std::vector<uint32_t> successors_;  // by edge
  std::vector<uint32_t> lists_;       // a stack, with a list for each box on the way down
  std::vector<uint8_t> quadrants_;    // a bit for each that an edge of the current list touches
  std::vector<GridBox> boxes_;        // of the current list's edges
  std::vector<GridPoint> found_;
  std::vector<GridPoint> junctions_;
  std::vector<Stop> stops_;
  std::vector<Tie> ties_;
  std::vector<GridPoint> crossed_corners_;  // named as in a Tie
};

}  // namespace maptile
