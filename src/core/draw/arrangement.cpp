#include "core/draw/arrangement.h"

#include <utility>

namespace maptile {
namespace {

// By their angle from the x axis towards the y axis.
bool turns_less(GridPoint a, GridPoint b) {
  const bool a_is_late = comes_before(a, {0, 0});
  const bool b_is_late = comes_before(b, {0, 0});
  return a_is_late != b_is_late ? b_is_late : turn({0, 0}, a, b) > 0;
}

// Whether the edge from a down to b lies east of that from c down to d, just below row y.
bool is_east(GridPoint a, GridPoint b, GridPoint c, GridPoint d, int32_t y) {
  const auto scaled_x = [y](GridPoint upper, GridPoint lower) {
    return 2 * int64_t{upper.x} * (lower.y - upper.y) +
           int64_t{lower.x - upper.x} * (2 * (y - upper.y) + 1);
  };
  return Int128{scaled_x(a, b)} * (d.y - c.y) > Int128{scaled_x(c, d)} * (b.y - a.y);
}

}  // namespace

void Arrangement::build(const Drawing& rings, const SnapRounder& rounder, WorkLimit& limit) {
  cut_chains(rings, rounder);
  link_sides();
  find_islands();
  next_of_face_ = next_;
  if (islands_.size() < 2) return;
  look_west(limit);
  // Swapping two successors makes one cycle of two.
  for (size_t i = 1; i < islands_.size(); i++) {
    const Island& island = islands_[i];
    const uint32_t if_clear =
        island.top.y == islands_[i - 1].top.y ? islands_[i - 1].outside : outside();
    std::swap(next_of_face_[island.outside],
              next_of_face_[island.facing != kNone ? island.facing : if_clear]);
  }
}

// Each ring's top is made a junction too, so that every island's is one.
void Arrangement::cut_chains(const Drawing& rings, const SnapRounder& rounder) {
  junctions_ = rounder.junctions();
  points_.clear();
  chains_.clear();
  const GridPoint* const vertices = rings.points.data();
  const SnapRounder::Stop* first = rounder.stops().data();
  const SnapRounder::Stop* const all_end = first + rounder.stops().size();
  uint32_t polygon = 0;
  for (const Drawing::Path& ring : rings.paths) {
    if (ring.kind == PartKind::kShell && ring.begin > 0) polygon++;
    const auto top = static_cast<size_t>(
        std::min_element(vertices + ring.begin, vertices + ring.end, comes_before) - vertices);
    const SnapRounder::Stop* stop = first;
    while (stop < all_end && stop->edge < top) stop++;
    auto origin = static_cast<uint32_t>(junctions_.size());
    if (stop < all_end && stop->edge == top && stop->distance == 0) {
      origin = (stop++)->junction;
    } else {
      junctions_.push_back(vertices[top]);
    }

    uint32_t from = origin;
    auto begin = static_cast<uint32_t>(points_.size());
    points_.push_back(vertices[top]);
    const auto arrive = [&](uint32_t junction) {
      points_.push_back(junctions_[junction]);
      const auto end = static_cast<uint32_t>(points_.size());
      const bool is_spike = from == junction && end - begin <= 3;
      if (!is_spike) chains_.push_back({begin, end, {from, junction}, polygon, kNone});
      from = junction;
      begin = end - 1;
    };
    const auto follow = [&](size_t edge, size_t end_edge) {
      for (; edge < end_edge; edge++) {
        poll_interrupt_at(edge);
        const bool has_stop = stop < all_end && stop->edge == edge;
        if (edge != top && !(has_stop && stop->distance == 0)) points_.push_back(vertices[edge]);
        for (; stop < all_end && stop->edge == edge; stop++) arrive(stop->junction);
      }
    };
    follow(top, ring.end);
    std::swap(first, stop);
    follow(ring.begin, top);
    arrive(origin);
  }
}

void Arrangement::link_sides() {
  const auto sides = static_cast<uint32_t>(2 * chains_.size());
  first_spokes_.assign(junctions_.size() + 1, 0);
  for (uint32_t side = 0; side < sides; side++) first_spokes_[start(side)]++;
  std::partial_sum(first_spokes_.begin(), first_spokes_.end(), first_spokes_.begin());
  spokes_.resize(sides);
  for (uint32_t side = 0; side < sides; side++) {
    const Chain& chain = chains_[side / 2];
    const GridPoint from = junctions_[start(side)];
    const GridPoint to = points_[side % 2 == 0 ? chain.begin + 1 : chain.end - 2];
    spokes_[--first_spokes_[start(side)]] = {{to.x - from.x, to.y - from.y}, side};
  }

  // No junction lies within an edge, so spokes that point the same way are equal.
  const auto in_order = [](const Spoke& a, const Spoke& b) {
    return a.direction == b.direction ? a.side < b.side : turns_less(a.direction, b.direction);
  };
  next_.assign(sides, kNone);
  for (size_t junction = 0; junction < junctions_.size(); junction++) {
    poll_interrupt_at(junction);
    Spoke* const begin = spokes_.data() + first_spokes_[junction];
    Spoke* const end = spokes_.data() + first_spokes_[junction + 1];
    if (begin == end) continue;
    std::sort(begin, end, in_order);
    const Spoke* last = begin;
    for (const Spoke* spoke = begin + 1; spoke < end; spoke++) {
      if (spoke->direction != last->direction) {
        next_[spoke->side ^ 1] = last->side;
        last = spoke;
      } else if (spoke->side % 2 == 0) {  // at only one of its ends
        chains_[spoke->side / 2].next_copy =
            std::exchange(chains_[last->side / 2].next_copy, spoke->side / 2);
      }
    }
    next_[begin->side ^ 1] = last->side;
  }
}

void Arrangement::find_islands() {
  joined_.reset(junctions_.size());
  for (const Chain& chain : chains_) {
    uint32_t a = joined_.root(chain.junctions[0]);
    uint32_t b = joined_.root(chain.junctions[1]);
    if (comes_before(junctions_[b], junctions_[a])) std::swap(a, b);
    joined_.join(a, b);
  }
  islands_.clear();
  for (uint32_t junction = 0; junction < junctions_.size(); junction++) {
    const uint32_t spoke = first_spokes_[junction];
    // Nothing points up from a top, so the outside lies between its last spoke and its first.
    if (spoke < first_spokes_[junction + 1] && joined_.root(junction) == junction)
      islands_.push_back({junctions_[junction], next_[spokes_[spoke].side ^ 1]});
  }
  std::sort(islands_.begin(), islands_.end(), interruptible([](const Island& a, const Island& b) {
              return comes_before(a.top, b.top);
            }));
}

// In each row that it crosses, an edge is offered only to the first top to its east. An island that
// is offered none lies in the same face as the one before it in its row.
void Arrangement::look_west(WorkLimit& limit) {
  rows_.clear();
  for (uint32_t i = 0; i < islands_.size(); i++) {
    if (i == 0 || islands_[i].top.y != islands_[i - 1].top.y) rows_.push_back(i);
  }
  const size_t row_count = rows_.size();
  rows_.push_back(static_cast<uint32_t>(islands_.size()));
  const auto y_of = [&](size_t row) { return islands_[rows_[row]].top.y; };

  const auto offer = [&](size_t row, GridPoint upper, GridPoint lower, uint32_t side) {
    limit.spend(4);
    Island* const end = islands_.data() + rows_[row + 1];
    Island* const island =
        std::partition_point(islands_.data() + rows_[row], end,
                             [&](const Island& own) { return turn(upper, lower, own.top) >= 0; });
    if (island == end) return;
    if (island->facing == kNone ||
        is_east(upper, lower, island->upper, island->lower, island->top.y))
      *island = {island->top, island->outside, side, upper, lower};
  };
  for (uint32_t side = 0; side < next_.size(); side += 2) {
    if (next_[side] == kNone) continue;
    const Chain& chain = chains_[side / 2];
    auto row = static_cast<size_t>(  // the first that is not above the current point
        std::partition_point(
            rows_.begin(), rows_.end() - 1,
            [&](uint32_t i) { return islands_[i].top.y < points_[chain.begin].y; }) -
        rows_.begin());
    for (size_t i = chain.begin + 1; i < chain.end; i++) {
      const GridPoint a = points_[i - 1];
      const GridPoint b = points_[i];
      while (row < row_count && y_of(row) < b.y) offer(row++, a, b, side + 1);
      while (row > 0 && y_of(row - 1) >= b.y) offer(--row, b, a, side);
    }
  }
}

}  // namespace maptile
