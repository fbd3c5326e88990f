#include "core/draw/clip.h"

#include <array>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

constexpr size_t kRunLength = 32;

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

// A bit for each side of the window that a box lies wholly beyond.
unsigned sides_beyond(const Bounds& box, const Bounds& window) {
  return (box.max_x < window.min_x ? 1U : 0U) | (box.min_x > window.max_x ? 2U : 0U) |
         (box.max_y < window.min_y ? 4U : 0U) | (box.min_y > window.max_y ? 8U : 0U);
}

bool clip_segment(Vertex& a, Vertex& b, const Bounds& box) {
  if (sides_beyond(Bounds::around(a, b), box) != 0) return false;
  for (const Side& side : sides_of(box)) {
    if (!side.keeps(a) && !side.keeps(b)) return false;
    if (!side.keeps(a)) a = side.cut(a, b);
    if (!side.keeps(b)) b = side.cut(a, b);
  }
  return true;
}

// An x and a y in one vector register, which every 64-bit processor has.
using Pair = double __attribute__((vector_size(16)));

// The box of some vertices, with NaN in it if any is not finite.
Bounds run_bounds(const Part& part, size_t begin, size_t end) {
  const char* at = part.coordinates + begin * part.stride;
  Pair low = load<Pair>(at);
  Pair high = low;
  Pair poison{};
  for (size_t i = begin; i < end; i++, at += part.stride) {
    const auto v = load<Pair>(at);
    low = low < v ? low : v;
    high = high > v ? high : v;
    poison += v * 0;
  }
  low += poison;
  return {low[0], low[1], high[0], high[1]};
}

}  // namespace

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

const Part* RunIndex::scan(const Geometry& geometry, const Bounds& reach) {
  bounds_ = {};
  parts_.clear();
  runs_.clear();
  for (const Part& part : geometry.parts) {
    Summary summary{{}, runs_.size()};
    for (size_t begin = 0; begin < part.size; begin += kRunLength) {
      poll_interrupt_at(runs_.size());
      const Bounds run = run_bounds(part, begin, std::min<size_t>(begin + kRunLength, part.size));
      if (!reach.holds(run)) return &part;
      summary.bounds.add(run);
      runs_.push_back(run);
    }
    bounds_.add(summary.bounds);
    parts_.push_back(summary);
  }
  return nullptr;
}

void RunIndex::cull(const Part& part, size_t index, const Bounds& window,
                    std::vector<Vertex>& out) const {
  out.clear();
  if (!window.overlaps(parts_[index].bounds)) return;
  const Bounds* run = &runs_[parts_[index].first_run];
  unsigned stretch = 0;  // the sides that the current stretch is beyond
  for (size_t begin = 0; begin < part.size; begin += kRunLength, run++) {
    const size_t end = std::min<size_t>(begin + kRunLength, part.size);
    const unsigned beyond = sides_beyond(*run, window);
    if ((stretch &= beyond) != 0) {
      out.back() = part[end - 1];
    } else if ((stretch = beyond) != 0) {
      out.push_back(part[begin]);
      out.push_back(part[end - 1]);
    } else {
      for (size_t i = begin; i < end; i++) out.push_back(part[i]);
    }
  }
}

}  // namespace maptile
