// Finds which rings of a drawing touch, and which lie inside which.
#pragma once

#include <cstdint>
#include <vector>

#include "core/drawing.h"

namespace maptile {

// Touching makes polygons invalid. An edge also grazes a vertex that it passes within half a unit
// of, each way: PostGIS reroutes it through that vertex, which makes slivers vanish.
enum class Contact { kTouching, kGrazing };

// Edges are filed by the bands of rows that they cross, and within a band from west to east.
// No ring may have three successive points in a line.
class RingIndex {
 public:
  // The rings must stay as they are while the index is used.
  void build(const Drawing& rings);
  void moved_to(const Drawing& rings) { rings_ = &rings; }

  // Marks each ring that touches itself or another, leaving out contacts among the first `trusted`.
  // Marks all of them if the search takes too long.
  void mark_contacts(Contact contact, size_t trusted, std::vector<bool>& marks) const;

  // The other rings that are around a ring's first point, which must be on none of those that
  // matter.
  const std::vector<uint32_t>& containers(size_t ring);

 private:
  struct Edge {
    GridPoint a;
    GridPoint b;
    int32_t west;
    uint32_t ring;
    uint32_t start;  // the index of a
  };

  size_t band_of(int32_t y) const { return static_cast<size_t>(y - top_) >> shift_; }
  bool in_contact(const Edge& first, const Edge& second, Contact contact) const;

  const Drawing* rings_ = nullptr;
  int32_t top_ = 0;
  int shift_ = 0;
  std::vector<size_t> bands_;  // where each begins in edges_, and where the last ends
  std::vector<Edge> edges_;
  std::vector<uint32_t> crossed_;
  std::vector<uint8_t> odd_;  // by ring; all zero between calls
};

}  // namespace maptile
