#include "core/ring_index.h"

#include <numeric>

#include "core/interrupt.h"

namespace maptile {
namespace {

template <typename Visit>
void for_each_edge(const Drawing& rings, Visit visit) {
  for (size_t ring = 0; ring < rings.paths.size(); ring++) {
    const Drawing::Path& path = rings.paths[ring];
    for (size_t from = path.end - 1, to = path.begin; to < path.end; from = to++) {
      visit(rings.points[from], rings.points[to], ring, from);
    }
  }
}

// Whether an edge passes through the unit square around a point.
bool grazes(GridPoint a, GridPoint b, GridPoint p) {
  return Box<int32_t>::around(a, b).holds(p) &&
         2 * std::abs(turn(a, b, p)) <= std::abs(b.x - a.x) + std::abs(b.y - a.y);
}

}  // namespace

void RingIndex::build(const Drawing& rings) {
  rings_ = &rings;
  odd_.assign(rings.paths.size(), 0);
  const Box<int32_t> box = rings.bounds();
  top_ = box.min_y;

  // Bands are as low as they can be while an edge is in about two, and a band has several edges.
  const auto count = static_cast<int64_t>(rings.points.size());
  int64_t rise = 0;
  for_each_edge(rings,
                [&](GridPoint a, GridPoint b, size_t, size_t) { rise += std::abs(b.y - a.y); });
  for (shift_ = 0; rise >> shift_ > count / 2 || box.height() >> shift_ > count / 8;) shift_++;

  bands_.assign(band_of(box.max_y) + 2, 0);
  const auto for_each_band = [this](GridPoint a, GridPoint b, auto visit) {
    const size_t last = band_of(std::max(a.y, b.y));
    for (size_t band = band_of(std::min(a.y, b.y)); band <= last; band++) visit(bands_[band]);
  };
  for_each_edge(rings, [&](GridPoint a, GridPoint b, size_t, size_t) {
    for_each_band(a, b, [](size_t& size) { size++; });
  });
  std::partial_sum(bands_.begin(), bands_.end(), bands_.begin());
  edges_.resize(bands_.back());
  for_each_edge(rings, [&](GridPoint a, GridPoint b, size_t ring, size_t start) {
    const Edge edge{a, b, std::min(a.x, b.x), static_cast<uint32_t>(ring),
                    static_cast<uint32_t>(start)};
    for_each_band(a, b, [&](size_t& end) { edges_[--end] = edge; });
  });
  for (size_t band = 0; band + 1 < bands_.size(); band++) {
    std::sort(edges_.data() + bands_[band], edges_.data() + bands_[band + 1],
              interruptible([](const Edge& a, const Edge& b) { return a.west < b.west; }));
  }
}

// For edges whose columns overlap.
bool RingIndex::in_contact(const Edge& first, const Edge& second, Contact contact) const {
  if (std::max(first.a.y, first.b.y) < std::min(second.a.y, second.b.y) ||
      std::min(first.a.y, first.b.y) > std::max(second.a.y, second.b.y)) {
    return false;
  }
  const size_t size = rings_->paths[first.ring].size();
  const auto leads_to = [&](const Edge& from, const Edge& to) {
    return from.ring == to.ring &&
           (to.start == from.start + 1 || from.start == to.start + size - 1);
  };
  const bool first_leads = leads_to(first, second);
  const bool second_leads = leads_to(second, first);
  if (contact == Contact::kGrazing && ((!first_leads && grazes(second.a, second.b, first.b)) ||
                                       (!second_leads && grazes(second.a, second.b, first.a)) ||
                                       (!first_leads && grazes(first.a, first.b, second.a)) ||
                                       (!second_leads && grazes(first.a, first.b, second.b)))) {
    return true;
  }
  const auto straddles = [](const Edge& line, const Edge& edge) {
    return sign_of(turn(line.a, line.b, edge.a)) * sign_of(turn(line.a, line.b, edge.b)) <= 0;
  };
  return !first_leads && !second_leads && straddles(first, second) && straddles(second, first);
}

void RingIndex::mark_contacts(Contact contact, size_t trusted, std::vector<bool>& marks) const {
  marks.assign(rings_->paths.size(), false);
  size_t budget = 64 * edges_.size();
  for (size_t band = 0; band + 1 < bands_.size(); band++) {
    const Edge* const end = edges_.data() + bands_[band + 1];
    for (const Edge* first = edges_.data() + bands_[band]; first < end; first++) {
      const int32_t east = std::max(first->a.x, first->b.x);
      for (const Edge* second = first + 1; second < end && second->west <= east; second++) {
        if (--budget == 0) return marks.assign(marks.size(), true);
        poll_interrupt_at(budget);
        if (std::max(first->ring, second->ring) >= trusted &&
            in_contact(*first, *second, contact)) {
          marks[first->ring] = marks[second->ring] = true;
        }
      }
    }
  }
}

const std::vector<uint32_t>& RingIndex::containers(size_t ring) {
  poll_interrupt();
  crossed_.clear();
  const GridPoint p = rings_->points[rings_->paths[ring].begin];
  const size_t band = band_of(p.y);
  for (size_t i = bands_[band]; i < bands_[band + 1] && edges_[i].west <= p.x; i++) {
    const Edge& edge = edges_[i];
    if (edge.ring != ring && (edge.a.y > p.y) != (edge.b.y > p.y) &&
        (turn(edge.a, edge.b, p) < 0) == (edge.b.y > edge.a.y)) {
      odd_[edge.ring] ^= 1;
      crossed_.push_back(edge.ring);
    }
  }
  size_t kept = 0;
  for (const uint32_t other : crossed_) {
    if (odd_[other] != 0) crossed_[kept++] = other;
    odd_[other] = 0;
  }
  crossed_.resize(kept);
  return crossed_;
}

}  // namespace maptile
