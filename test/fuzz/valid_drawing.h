// What every drawing must be, checked by brute force. ST_IsValid has the last word, in
// sql/draw.sql.
#pragma once

#include "core/draw/tile_frame.h"

namespace maptile::fuzz {

// By the even-odd rule.
template <typename T>
bool encloses(const Paths<T>& rings, const typename Paths<T>::Path& ring, Vertex p) {
  bool inside = false;
  for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
    const Point<T> a = rings.points[from];
    const Point<T> b = rings.points[to];
    const double rise = b.y - a.y;
    if ((a.y > p.y) != (b.y > p.y) && a.x + (p.y - a.y) / rise * (b.x - a.x) < p.x)
      inside = !inside;
  }
  return inside;
}

// How many of the polygons hold a point.
template <typename T, typename Place = Vertex>
int count_holders(const Paths<T>& rings, Place p) {
  int holders = 0;
  for (size_t first = 0, end = 0; first < rings.paths.size(); first = end) {
    end = polygon_end(rings.paths, first);
    bool inside = false;
    for (size_t i = first; i < end; i++) inside ^= encloses(rings, rings.paths[i], p);
    holders += inside ? 1 : 0;
  }
  return holders;
}

// What is wrong with it, or null.
const char* find_fault(const Drawing& drawing, const TileFrame& frame);

}  // namespace maptile::fuzz
