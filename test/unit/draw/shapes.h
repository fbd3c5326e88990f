// Random drawings, and distances by brute force.
#pragma once

#include <cmath>

#include "fuzz/valid_drawing.h"
#include "unit/support.h"

namespace maptile {

using fuzz::count_holders;
using fuzz::find_fault;

template <typename T>
Vertex vertex_of(Point<T> p) {
  return {static_cast<double>(p.x), static_cast<double>(p.y)};
}

// To the nearest point, line or ring.
template <typename T>
double distance(const Paths<T>& paths, Vertex p) {
  double least = HUGE_VAL;
  for (const auto& path : paths.paths) {
    for (size_t from = is_ring(path.kind) ? path.end - 1 : path.begin, to = path.begin;
         to < path.end; from = to++) {
      const Vertex a = vertex_of(paths.points[from]);
      const Vertex d{paths.points[to].x - a.x, paths.points[to].y - a.y};
      const double along = (p.x - a.x) * d.x + (p.y - a.y) * d.y;
      const double t = along > 0 ? std::min(along / (d.x * d.x + d.y * d.y), 1.0) : 0;
      const Vertex gap{p.x - a.x - t * d.x, p.y - a.y - t * d.y};
      least = std::min(least, gap.x * gap.x + gap.y * gap.y);
    }
  }
  return std::sqrt(least);
}

// The farthest that a point of one is from the other.
inline double stray(const Drawing& from, const Drawing& to) {
  double most = 0;
  for (const GridPoint p : from.points) most = std::max(most, distance(to, vertex_of(p)));
  return most;
}

// Adds a ring or a line that wanders about a square from 0 to `side`.
inline void add_walk(Drawing& out, Random& random, PartKind kind, int side, int steps, int stride) {
  GridPoint p{random.small(0, side), random.small(0, side)};
  const auto move = [&](int32_t v) {
    return random.small(std::max(v - stride, 0), std::min(v + stride, side));
  };
  for (int i = 0; i < steps; i++) {
    p = {move(p.x), move(p.y)};
    if (is_ring(kind)) {
      extend_ring(out, p);
    } else if (out.open_size() == 0 || out.points.back() != p) {
      out.points.push_back(p);
    }
  }
  if (is_ring(kind)) {
    end_ring(out, out.paths.empty() ? PartKind::kShell : kind);
  } else {
    out.end_path(kind, 2);
  }
}

}  // namespace maptile
