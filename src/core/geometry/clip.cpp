#include "core/geometry/clip.h"

#include <array>

namespace maptile {
namespace {

// One side of a box, as the half-plane that the box lies in.
struct Side {
  double Vertex::*across;
  double Vertex::*along;
  double limit;
  double sign;

  bool keeps(Vertex v) const { return sign * v.*across >= sign * limit; }

  // The same point whichever way the segment runs, so that neighbours' shared edges stay shared.
  Vertex cut(Vertex a, Vertex b) const {
    if (!keeps(a)) std::swap(a, b);
    a.*along += (b.*along - a.*along) * (limit - a.*across) / (b.*across - a.*across);
    a.*across = limit;
    return a;
  }
};

std::array<Side, 4> sides_of(const Bounds& box) {
  return {{{&Vertex::y, &Vertex::x, box.min_y, 1},
           {&Vertex::x, &Vertex::y, box.max_x, -1},
           {&Vertex::y, &Vertex::x, box.max_y, -1},
           {&Vertex::x, &Vertex::y, box.min_x, 1}}};
}

}  // namespace

bool clip_segment(Vertex& a, Vertex& b, const Bounds& box) {
  if (!box.overlaps(Bounds::around(a, b))) return false;
  for (const Side& side : sides_of(box)) {
    if (!side.keeps(a) && !side.keeps(b)) return false;
    if (!side.keeps(a)) a = side.cut(a, b);
    if (!side.keeps(b)) b = side.cut(a, b);
  }
  return true;
}

void clip_line(const std::vector<Vertex>& line, const Bounds& box, Paths<double>& out) {
  for (size_t i = 1; i < line.size(); i++) {
    Vertex a = line[i - 1];
    Vertex b = line[i];
    if (!(box.holds(a) && box.holds(b)) && !clip_segment(a, b, box)) continue;
    if (out.open_size() == 0) out.points.push_back(a);
    out.points.push_back(b);
    if (b != line[i]) out.end_path(PartKind::kLine, 2);
  }
  out.end_path(PartKind::kLine, 2);
}

void clip_ring(std::vector<Vertex>& ring, const Bounds& box, std::vector<Vertex>& scratch) {
  Bounds own;
  for (const Vertex v : ring) own.add(v);
  for (const Side& side : sides_of(box)) {
    if (ring.empty() || (side.keeps(own.low()) && side.keeps(own.high()))) continue;
    scratch.clear();
    Vertex from = ring.back();
    for (const Vertex to : ring) {
      if (side.keeps(from) != side.keeps(to)) scratch.push_back(side.cut(from, to));
      if (side.keeps(to)) scratch.push_back(to);
      from = to;
    }
    ring.swap(scratch);
  }
}

}  // namespace maptile
