#include "core/draw/snap_rounder.h"

#include <array>
#include <numeric>

namespace maptile {
namespace {

// Trying all pairs of this many is quicker than dividing them.
constexpr size_t kFewEdges = 32;

// What a stop costs, here and later, in steps of work. It bounds memory too.
constexpr size_t kStopCost = 64;

// Whether the line through a and b touches a box of pixels.
bool line_touches(GridPoint a, GridPoint b, const GridBox& box) {
  return std::abs(turn(a, b, box.low()) + turn(a, b, box.high())) <=
         int64_t{std::abs(b.x - a.x)} * (box.height() + 1) +
             int64_t{std::abs(b.y - a.y)} * (box.width() + 1);
}

// The pixel of the point that lies `part` of `whole` of the way from a to b. Halves round up.
GridPoint pixel_between(GridPoint a, GridPoint b, int64_t part, int64_t whole) {
  const auto round = [&](int32_t length) {
    if (whole < int64_t{1} << 34)
      return static_cast<int32_t>(floor_div(2 * part * length + whole, 2 * whole));
    return static_cast<int32_t>(floor_div<Int128>(Int128{2} * part * length + whole, 2 * whole));
  };
  return {a.x + round(b.x - a.x), a.y + round(b.y - a.y)};
}

bool are_opposite(int64_t a, int64_t b) { return (a ^ b) < 0 && a != 0 && b != 0; }

}  // namespace

void SnapRounder::round(const Drawing& rings, WorkLimit& limit) {
  const size_t count = rings.points.size();
  edges_.resize(count);
  successors_.resize(count);
  for (const Drawing::Path& ring : rings.paths) {
    for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
      edges_[from] = {rings.points[from], rings.points[to]};
      successors_[from] = static_cast<uint32_t>(to);
    }
  }
  if (lists_.size() < count) lists_.resize(count);
  std::iota(lists_.data(), lists_.data() + count, 0);
  junctions_.clear();
  stops_.clear();
  crossed_corners_.clear();
  search(rings.bounds(), 0, count, count, limit);
  if (stops_.empty()) return;
  order_stops();
  untie_corners();
}

void SnapRounder::search(const GridBox& box, size_t begin, size_t count, size_t top,
                         WorkLimit& limit) {
  if (count <= kFewEdges || box.low() == box.high())
    return find_junctions(box, &lists_[begin], count, limit);

  limit.spend(2 * count);
  const GridPoint middle = box.centre();
  const std::array<GridBox, 4> parts{{{box.min_x, box.min_y, middle.x, middle.y},
                                      {middle.x + 1, box.min_y, box.max_x, middle.y},
                                      {box.min_x, middle.y + 1, middle.x, box.max_y},
                                      {middle.x + 1, middle.y + 1, box.max_x, box.max_y}}};
  const unsigned present =
      (box.width() > 0 ? 0b1111 : 0b0101) & (box.height() > 0 ? 0b1111 : 0b0011);
  if (quadrants_.size() < count) quadrants_.resize(count);
  uint8_t* const quadrants = quadrants_.data();
  std::array<size_t, 4> sizes{};
  for (size_t i = 0; i < count; i++) {
    const auto [a, b] = edges_[lists_[begin + i]];
    const auto columns = [&](GridPoint p) { return 0b0101U << (p.x > middle.x ? 1 : 0); };
    const auto rows = [&](GridPoint p) { return 0b0011U << (p.y > middle.y ? 2 : 0); };
    unsigned touched = (columns(a) | columns(b)) & (rows(a) | rows(b)) & present;
    if ((touched & (touched - 1)) != 0) {
      for (unsigned q = 0; q < 4; q++) {
        if (!line_touches(a, b, parts[q])) touched &= ~(1U << q);
      }
    }
    quadrants[i] = static_cast<uint8_t>(touched);
    for (unsigned q = 0; q < 4; q++) sizes[q] += touched >> q & 1;
  }

  // Edges that run side by side would only be tried again and again.
  if (2 * std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), size_t{0}) >
      3 * count * count)
    return find_junctions(box, &lists_[begin], count, limit);

  // Each list has a spare place at its end, so that it can be filled without a jump.
  std::array<size_t, 5> begins{top};
  for (unsigned q = 0; q < 4; q++) begins[q + 1] = begins[q] + sizes[q] + 1;
  if (lists_.size() < begins[4]) lists_.resize(begins[4]);
  uint32_t* const lists = lists_.data();
  std::array<size_t, 5> ends = begins;
  for (size_t i = 0; i < count; i++) {
    const uint32_t edge = lists[begin + i];
    for (unsigned q = 0; q < 4; q++) {
      lists[ends[q]] = edge;
      ends[q] += quadrants[i] >> q & 1;
    }
  }
  for (unsigned q = 0; q < 4; q++) {
    if (sizes[q] > 1) search(parts[q], begins[q], sizes[q], begins[4], limit);
  }
}

void SnapRounder::find_junctions(const GridBox& box, const uint32_t* list, size_t count,
                                 WorkLimit& limit) {
  if (boxes_.size() < count) boxes_.resize(count);
  found_.clear();
  const auto note = [&](GridPoint p) {
    if (!box.holds(p) || (!found_.empty() && found_.back() == p)) return;
    limit.spend(kStopCost / 4);
    found_.push_back(p);
  };
  for (size_t i = 0; i < count; i++) {
    limit.spend(i);
    const auto [a, b] = edges_[list[i]];
    const GridBox own = boxes_[i] = GridBox::around(a, b);
    for (size_t j = 0; j < i; j++) {
      const GridBox& other = boxes_[j];
      if (((own.max_x - other.min_x) | (other.max_x - own.min_x) | (own.max_y - other.min_y) |
           (other.max_y - own.min_y)) < 0)
        continue;
      const auto [c, d] = edges_[list[j]];
      if (successors_[list[i]] != list[j] && grazes(a, b, c)) note(c);
      if (successors_[list[j]] != list[i] && grazes(c, d, a)) note(a);
      const int64_t from = turn(c, d, a);
      const int64_t to = turn(c, d, b);
      if (!are_opposite(from, to) || !are_opposite(turn(a, b, c), turn(a, b, d))) continue;
      const GridPoint p = pixel_between(a, b, std::abs(from), std::abs(from - to));
      note(p);
      const GridPoint corner{p.x - 1, p.y - 1};
      if (turn(a, b, p) == -turn(a, b, corner) && turn(c, d, p) == -turn(c, d, corner) &&
          box.holds(p) && (crossed_corners_.empty() || crossed_corners_.back() != corner))
        crossed_corners_.push_back(corner);
    }
  }
  if (!found_.empty()) add_stops(list, count, limit);
}

void SnapRounder::add_stops(const uint32_t* list, size_t count, WorkLimit& limit) {
  std::sort(found_.begin(), found_.end(), interruptible(std::less<>()));
  found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
  for (const GridPoint p : found_) {
    limit.spend(count);
    const auto junction = static_cast<uint32_t>(junctions_.size());
    junctions_.push_back(p);
    for (size_t i = 0; i < count; i++) {
      const auto [a, b] = edges_[list[i]];
      if (!grazes(a, b, p) || b == p) continue;
      limit.spend(kStopCost);
      stops_.push_back({list[i], junction, std::abs(p.x - a.x) + std::abs(p.y - a.y)});
    }
  }
}

// An edge through a corner touches two pixels at once. Like PostGIS, it takes them row by row.
void SnapRounder::order_stops() {
  const auto row = [&](const Stop& stop) {
    return std::abs(junctions_[stop.junction].y - edges_[stop.edge].a.y);
  };
  std::sort(stops_.begin(), stops_.end(), interruptible([&](const Stop& a, const Stop& b) {
              if (a.edge != b.edge) return a.edge < b.edge;
              return a.distance != b.distance ? a.distance < b.distance : row(a) < row(b);
            }));
}

// Where two edges cross at a corner between four hot pixels, their steps from one pixel to the
// opposite one would cross again. There the corner belongs to the north-east pixel alone.
// At other corners where edges cross, the crossing is rounded to the south-east, and as in PostGIS
// they make no detour from there to the north-west.
void SnapRounder::untie_corners() {
  ties_.clear();
  for (size_t i = 1; i < stops_.size(); i++) {
    if (stops_[i].edge != stops_[i - 1].edge || stops_[i].distance != stops_[i - 1].distance)
      continue;
    const GridPoint a = junctions_[stops_[i - 1].junction];
    const GridPoint b = junctions_[stops_[i].junction];
    ties_.push_back(
        {GridBox::around(a, b).low(), (a.x < b.x) != (a.y < b.y), static_cast<uint32_t>(i)});
  }
  if (ties_.empty()) return;
  std::sort(crossed_corners_.begin(), crossed_corners_.end(), interruptible(std::less<>()));
  const auto by_corner = [](const Tie& a, const Tie& b) { return a.corner < b.corner; };
  std::sort(ties_.begin(), ties_.end(), interruptible(by_corner));
  constexpr int32_t kDropped = -1;
  for (auto first = ties_.begin(), end = first; first != ties_.end(); first = end) {
    end = std::upper_bound(first, ties_.end(), *first, by_corner);
    GridPoint owner{first->corner.x + 1, first->corner.y};
    if (std::all_of(first, end,
                    [&](const Tie& tie) { return tie.is_rising == first->is_rising; })) {
      if (first->is_rising ||
          !std::binary_search(crossed_corners_.begin(), crossed_corners_.end(), first->corner))
        continue;
      owner.y++;
    }
    for (auto tie = first; tie != end; ++tie) {
      for (const uint32_t i : {tie->second_stop - 1, tie->second_stop}) {
        if (junctions_[stops_[i].junction] != owner) stops_[i].distance = kDropped;
      }
    }
  }
  stops_.erase(std::remove_if(stops_.begin(), stops_.end(),
                              [](const Stop& stop) { return stop.distance == kDropped; }),
               stops_.end());
}

}  // namespace maptile
