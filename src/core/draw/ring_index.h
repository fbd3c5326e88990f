// Finds which edges of a drawing are in contact, and which rings lie inside which.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/interrupt.h"
#include "core/draw/drawing.h"

namespace maptile {

// Touching makes polygons invalid. An edge also grazes a vertex that it passes within half a unit
// of, each way: PostGIS reroutes it through that vertex, which makes slivers vanish.
enum class Contact { kTouching, kGrazing };

// From one of a drawing's points to another.
struct Edge {
  GridPoint a;
  GridPoint b;
  uint32_t start;
  uint32_t end;
  uint32_t ring;
  int32_t west;

  static Edge between(const Drawing& rings, size_t start, size_t end, size_t ring) {
    const GridPoint a = rings.points[start];
    const GridPoint b = rings.points[end];
    return {a,
            b,
            static_cast<uint32_t>(start),
            static_cast<uint32_t>(end),
            static_cast<uint32_t>(ring),
            std::min(a.x, b.x)};
  }
};

// For edges whose boxes overlap. The point at which one leads into the other is no contact.
bool in_contact(const Edge& first, const Edge& second, Contact contact);

// Edges are filed by the bands of rows that they cross, and within a band from west to east.
class RingIndex {
 public:
  // Takes the edges of some rings, and any others between their points.
  void build(const Drawing& rings, const std::vector<Edge>& others = {});

  // Calls back with each pair of edges whose boxes overlap, perhaps more than once, for as long as
  // it returns true. Returns whether it came to the end; it gives up if there are too many pairs.
  template <typename Visit>
  bool visit_close_pairs(Visit visit);

  // Marks each ring that is in contact with itself or another, leaving out contacts among the first
  // `trusted`. If that takes too long it marks them all. Returns how many are marked.
  size_t mark_contacts(Contact contact, size_t trusted, std::vector<bool>& marks);

  // The other rings around a point of a ring, which must be on none of those that matter. Only
  // after mark_contacts() has left some ring unmarked.
  const std::vector<uint32_t>& containers(size_t ring, GridPoint p);

 private:
  size_t band_of(int32_t y) const { return static_cast<size_t>(y - top_) >> shift_; }
  void sort_band(size_t band);

  int32_t top_ = 0;
  int shift_ = 0;
  std::vector<size_t> bands_;  // where each begins in edges_, and where the last ends
  std::vector<Edge> edges_;
  std::vector<uint32_t> crossed_;
  std::vector<uint8_t> odd_;  // by ring; all zero between calls
};

template <typename Visit>
bool RingIndex::visit_close_pairs(Visit visit) {
  size_t budget = std::max(64 * edges_.size(), size_t{1} << 20);
  for (size_t band = 0; band + 1 < bands_.size(); band++) {
    sort_band(band);
    const Edge* const end = edges_.data() + bands_[band + 1];
    for (const Edge* first = edges_.data() + bands_[band]; first < end; first++) {
      const auto box = Box<int32_t>::around(first->a, first->b);
      for (const Edge* second = first + 1; second < end && second->west <= box.max_x; second++) {
        if (--budget == 0) return false;
        poll_interrupt_at(budget);
        const auto [top, bottom] = std::minmax(second->a.y, second->b.y);
        if (top <= box.max_y && bottom >= box.min_y && !visit(*first, *second)) return false;
      }
    }
  }
  return true;
}

}  // namespace maptile
