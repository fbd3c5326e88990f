// Cutting lines and rings to a box.
#pragma once

#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

// Appends the stretches of a line that lie in a box, each as a path.
void clip_line(const std::vector<Vertex>& line, const Bounds& box, Paths<double>& out);

// Sutherland and Hodgman's method. By the even-odd rule the ring then holds what it held of the
// box; where it left the box it runs along the sides, perhaps doubling back.
void clip_ring(std::vector<Vertex>& ring, const Bounds& box, std::vector<Vertex>& scratch);

// The boxes of a geometry's runs of vertices, by which most of a large one is dropped unread.
class RunIndex {
 public:
  // Reads every vertex. Returns the first part with one that is outside `reach` or NaN, if any.
  const Part* scan(const Geometry& geometry, const Bounds& reach);

  const Bounds& bounds() const { return bounds_; }

  // The vertices of the geometry's `index`th part, where each stretch that stays beyond one side of
  // the window has shrunk to its ends. Within the window nothing changes. None if all is beyond.
  void cull(const Part& part, size_t index, const Bounds& window, std::vector<Vertex>& out) const;

 private:
  struct Summary {
    Bounds bounds;
    size_t first_run;
  };

  Bounds bounds_;
  std::vector<Summary> parts_;
  std::vector<Bounds> runs_;
};

}  // namespace maptile
