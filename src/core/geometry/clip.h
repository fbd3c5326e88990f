// Cutting lines and rings to a box.
#pragma once

#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

// Returns whether any of it lies in the box.
bool clip_segment(Vertex& a, Vertex& b, const Bounds& box);

// Appends the stretches of a line that lie in a box, each as a path.
void clip_line(const std::vector<Vertex>& line, const Bounds& box, Paths<double>& out);

// Sutherland and Hodgman's method. By the even-odd rule the ring then holds what it held of the
// box; where it left the box it runs along the sides, perhaps doubling back.
void clip_ring(std::vector<Vertex>& ring, const Bounds& box, std::vector<Vertex>& scratch);

}  // namespace maptile
