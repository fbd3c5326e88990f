#include "core/draw/ring_index.h"

#include <numeric>

namespace maptile {
namespace {

// Whether an edge passes through the unit square around a point.
bool grazes(const Edge& edge, GridPoint p) {
  const auto box = Box<int32_t>::around(edge.a, edge.b);
  return box.holds(p) && 2 * std::abs(turn(edge.a, edge.b, p)) <= box.width() + box.height();
}

bool straddles(const Edge& line, const Edge& edge) {
  return sign_of(turn(line.a, line.b, edge.a)) * sign_of(turn(line.a, line.b, edge.b)) <= 0;
}

}  // namespace

bool in_contact(const Edge& first, const Edge& second, Contact contact) {
  const bool grazing = contact == Contact::kGrazing;
  if (first.end == second.start)
    return grazing && (grazes(second, first.a) || grazes(first, second.b));
  if (second.end == first.start)
    return grazing && (grazes(second, first.b) || grazes(first, second.a));
  return (straddles(first, second) && straddles(second, first)) ||
         (grazing && (grazes(second, first.a) || grazes(second, first.b) ||
                      grazes(first, second.a) || grazes(first, second.b)));
}

void RingIndex::build(const Drawing& rings, const std::vector<Edge>& others) {
  const auto for_each_edge = [&](auto visit) {
    for (size_t ring = 0; ring < rings.paths.size(); ring++) {
      const Drawing::Path& path = rings.paths[ring];
      for (size_t from = path.end - 1, to = path.begin; to < path.end; from = to++) {
        poll_interrupt_at(to);
        visit(Edge::between(rings, from, to, ring));
      }
    }
    for (const Edge& edge : others) visit(edge);
  };
  const auto for_each_band = [this](const Edge& edge, auto visit) {
    const size_t last = band_of(std::max(edge.a.y, edge.b.y));
    for (size_t band = band_of(std::min(edge.a.y, edge.b.y)); band <= last; band++)
      visit(bands_[band]);
  };
  odd_.assign(rings.paths.size(), 0);
  const Box<int32_t> box = rings.bounds();
  top_ = box.min_y;

  // Bands are as low as they can be while few edges are in two, and each has several.
  const auto count = static_cast<int64_t>(rings.points.size());
  int64_t rise = 0;
  for_each_edge([&](const Edge& edge) { rise += std::abs(edge.b.y - edge.a.y); });
  for (shift_ = 0; rise >> shift_ > count / 2 || box.height() >> shift_ > count / 8;) shift_++;

  bands_.assign(band_of(box.max_y) + 2, 0);
  for_each_edge([&](const Edge& edge) { for_each_band(edge, [](size_t& size) { size++; }); });
  std::partial_sum(bands_.begin(), bands_.end(), bands_.begin());
  edges_.resize(bands_.back());
  for_each_edge(
      [&](const Edge& edge) { for_each_band(edge, [&](size_t& end) { edges_[--end] = edge; }); });
}

void RingIndex::sort_band(size_t band) {
  const auto is_west = [](const Edge& a, const Edge& b) { return a.west < b.west; };
  Edge* const begin = edges_.data() + bands_[band];
  Edge* const end = edges_.data() + bands_[band + 1];
  if (end - begin > 1 << 16) return std::sort(begin, end, interruptible(is_west));
  poll_interrupt();
  std::sort(begin, end, is_west);
}

size_t RingIndex::mark_contacts(Contact contact, size_t trusted, std::vector<bool>& marks) {
  marks.assign(odd_.size(), false);
  size_t marked = 0;
  const bool finished = visit_close_pairs([&](const Edge& first, const Edge& second) {
    if (std::max(first.ring, second.ring) < trusted || !in_contact(first, second, contact))
      return true;
    for (const uint32_t ring : {first.ring, second.ring}) {
      if (!marks[ring]) marked++;
      marks[ring] = true;
    }
    return marked < marks.size();
  });
  if (finished) return marked;
  marks.assign(marks.size(), true);
  return marks.size();
}

const std::vector<uint32_t>& RingIndex::containers(size_t ring, GridPoint p) {
  poll_interrupt();
  crossed_.clear();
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
