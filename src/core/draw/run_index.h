// The boxes of a geometry's runs of vertices, by which most of a large one is dropped unread.
#pragma once

#include <array>
#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

class RunIndex {
 public:
  // Reads every vertex.
  void build(const Geometry& geometry);

  // Whether all the vertices are finite and in a box. Unless they are finite, the rest is no use.
  bool lies_within(const Bounds& box) const;

  const Bounds& bounds(int dimension) const { return bounds_[dimension]; }
  const Bounds& part_bounds(size_t index) const { return parts_[index].bounds; }

  // The vertices of the geometry's `index`th part, where each stretch that stays beyond one side of
  // the window has shrunk to its ends. Within the window nothing changes.
  void cull(const Part& part, size_t index, const Bounds& window, std::vector<Vertex>& out) const;

  size_t memory() const;

 private:
  struct Summary {
    Bounds bounds;
    size_t first_run;
    size_t first_group;
  };

  bool is_finite_ = true;
  std::array<Bounds, 3> bounds_;
  std::vector<Summary> parts_;
  std::vector<Bounds> runs_;
  std::vector<Bounds> groups_;  // of runs
};

}  // namespace maptile
