// Figures on a map that repeats sideways, and so lies on a cylinder.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/interrupt.h"
#include "core/base/plane.h"

namespace maptile {

// A ring that goes round the world ends a whole turn east or west of its start. This closes it in
// the plane, by way of the line that stands for a pole. The ring is the points from `begin` on.
inline void close_at_pole(std::vector<Vertex>& points, size_t begin, double pole_y) {
  const double first_x = points[begin].x;
  const double last_x = points.back().x;
  points.push_back({last_x, pole_y});
  points.push_back({first_x, pole_y});
}

template <typename T>
struct Span {
  T west;
  T east;
};

// The narrowest span that holds all of some spans, which is the turn less the widest gap between
// them. Each must begin within one turn east of `origin`. With no gap, the result begins there.
template <typename T>
Span<T> enclosing_span(std::vector<Span<T>> spans, T origin, T turn) {
  std::sort(spans.begin(), spans.end(),
            interruptible([](Span<T> a, Span<T> b) { return a.west < b.west; }));
  T reached = origin - turn;
  for (const Span<T> span : spans) reached = std::max(reached, span.east - turn);
  T gap = 0;
  T west = origin;
  for (const Span<T> span : spans) {
    if (span.west - reached > gap) {
      gap = span.west - reached;
      west = span.west;
    }
    reached = std::max(reached, span.east);
  }
  return {west, west + turn - gap};
}

}  // namespace maptile
