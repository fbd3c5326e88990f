// Turns a bag of rings into valid polygons, by the even-odd rule.
#pragma once

#include <vector>

#include "core/draw/ring_index.h"

namespace maptile {

// Rings that touch nothing only need to be nested and wound. Just the rest go to be repaired.
class PolygonAssembler {
 public:
  explicit PolygonAssembler(Repairer& repairer) : repairer_(repairer) {}

  // No ring may have three successive points in a line. Shells come out with a positive area, as
  // the vector tile format asks.
  void assemble(Drawing& rings);

 private:
  const std::vector<uint32_t>& containers(const Drawing& rings, size_t ring) {
    return index_.containers(ring, rings.points[rings.paths[ring].begin]);
  }
  bool repair_marked(Drawing& rings, size_t& repaired);
  void nest(Drawing& rings, size_t repaired);

  Repairer& repairer_;
  RingIndex index_;
  std::vector<bool> marks_;
  std::vector<double> areas_;
  std::vector<std::pair<size_t, size_t>> order_;  // (shell, ring + 1, or 0 for the shell itself)
  Drawing sorted_;
};

}  // namespace maptile
