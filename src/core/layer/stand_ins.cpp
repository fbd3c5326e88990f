#include "core/layer/stand_ins.h"

#include <array>
#include <cmath>
#include <unordered_map>

#include "core/layer/radix_sort.h"

namespace maptile {
namespace {

// Area is counted where a polygon's centre is, so one cell's share is rough, and its block's less.
constexpr double kSolidShareOfNine = 0.88;
constexpr double kSolidShareOfFour = 0.93;
constexpr double kLeastOwnShare = 0.25;

using Index = Point<int64_t>;
using GridBox = Box<int64_t>;
using Group = std::vector<StandIn*>::iterator;

class StandInShaper {
 public:
  StandInShaper(const TileFrame& frame, int depth)
      : cells_(frame),
        depth_(std::min(depth, cells_.depth_of_side(2))),
        buffered_(GridBox{0, 0, frame.extent, frame.extent}.grown(frame.buffer)),
        units_per_area_(cells_.side(0) * cells_.side(0) / Tally::kTileArea) {}

  void run(std::vector<StandIn>& polygons) {
    std::vector<StandIn*> small;
    for (StandIn& s : polygons) {
      // A polygon of a few cells is a neighbour, where a larger one may be the ground beneath.
      if (s.polygon->large_from >= depth_ - 1) areas_[key_of(index_of(s))] += area_of(s);
      if (s.polygon->large_from > depth_ || s.tally.rows > 1) small.push_back(&s);
    }
    const auto cell_of = [this](const StandIn* s) { return cell_at(s->polygon->cell, depth_); };
    radix_sort(small, cell_of);
    for (auto first = small.begin(); first != small.end();) {
      poll_interrupt_at(first - small.begin());
      const auto last = std::find_if(
          first, small.end(), [&](const StandIn* s) { return cell_of(s) != cell_of(*first); });
      shape_cell(first, last);
      first = last;
    }
  }

 private:
  static uint64_t key_of(Index index) {
    return static_cast<uint64_t>(index.x) << 32 | static_cast<uint32_t>(index.y);
  }
  Index index_of(const StandIn& s) const { return Cells::index_of(s.polygon->cell, depth_); }
  double area_of(const StandIn& s) const {
    return static_cast<double>(s.tally.area) * units_per_area_;
  }
  double area_of(Group first, Group last) const {
    double area = 0;
    for (; first != last; ++first) area += area_of(**first);
    return area;
  }
  double cell_area() const { return cells_.side(depth_) * cells_.side(depth_); }

  void shape_cell(Group first, Group last) {
    const Index index = index_of(**first);
    if (area_of(first, last) >= kLeastOwnShare * cell_area() && is_solid(index))
      return share_out(first, last, cells_.box_of(index, depth_));
    const int depth = std::min(last - first > 1 ? depth_ + 1 : depth_, kFinestDepth);
    for (; first != last; ++first) {
      StandIn& s = **first;
      if (s.tally.rows > 1)
        assign(s, box_of_area(s, cells_.box_of(Cells::index_of(s.polygon->cell, depth), depth)));
    }
  }

  // Of what lies past the buffer we know nothing.
  bool is_solid(Index index) const {
    std::array<std::array<std::optional<double>, 3>, 3> around;
    for (int row = 0; row < 3; row++) {
      for (int column = 0; column < 3; column++) {
        const Index other{index.x + column - 1, index.y + row - 1};
        if (other != index && !buffered_.holds(cells_.box_of(other, depth_))) continue;
        const auto found = areas_.find(key_of(other));
        around[row][column] =
            found == areas_.end() ? 0 : std::min(found->second / cell_area(), 2.0);
      }
    }
    const auto share = [&](int top, int left, int side) {
      double sum = 0;
      int known = 0;
      for (int i = 0; i < side * side; i++) {
        const std::optional<double>& cell = around[top + i / side][left + i % side];
        sum += cell.value_or(0);
        known += cell ? 1 : 0;
      }
      return sum / known;
    };
    return share(0, 0, 3) >= kSolidShareOfNine ||
           std::max({share(0, 0, 2), share(0, 1, 2), share(1, 0, 2), share(1, 1, 2)}) >=
               kSolidShareOfFour;
  }

  // Halves the box and the polygons, again and again.
  void share_out(Group first, Group last, const GridBox& box) {
    const bool across = box.width() >= box.height();
    const int64_t length = across ? box.width() : box.height();
    if (last - first == 1 || length < 2) {
      for (; first != last; ++first) assign(**first, box);
      return;
    }
    std::stable_sort(first, last, [&](const StandIn* a, const StandIn* b) {
      const Vertex one = cells_.position_of(a->polygon->cell);
      const Vertex other = cells_.position_of(b->polygon->cell);
      return across ? one.x < other.x : one.y < other.y;
    });
    const auto middle = first + (last - first) / 2;
    const double whole = area_of(first, last);
    const double share = whole > 0 ? area_of(first, middle) / whole : 0.5;
    const int64_t cut =
        std::clamp<int64_t>(std::llround(share * static_cast<double>(length)), 1, length - 1);
    GridBox before = box;
    GridBox after = box;
    if (across) {
      before.max_x = after.min_x = box.min_x + cut;
    } else {
      before.max_y = after.min_y = box.min_y + cut;
    }
    share_out(first, middle, before);
    share_out(middle, last, after);
  }

  // Around the polygon and within its cell. The height is rounded by chance, to be right on
  // average.
  GridBox box_of_area(const StandIn& s, const GridBox& cell) const {
    const double area = std::min(area_of(s), cell_area());
    const double chance = static_cast<double>(mix_bits(s.polygon->hash) >> 32) * 0x1p-32;
    const auto fit = [](double length, int64_t room) {
      return std::clamp<int64_t>(static_cast<int64_t>(length), 1, std::max<int64_t>(room, 1));
    };
    const int64_t width = fit(std::ceil(std::sqrt(area)), cell.width());
    const int64_t height = fit(area / static_cast<double>(width) + chance, cell.height());
    const int64_t narrowed = height == 1 ? fit(area + chance, width) : width;
    const auto start = [](double centre, int64_t length, int64_t least, int64_t most) {
      const int64_t wanted = std::llround(centre - static_cast<double>(length) / 2);
      return std::max(least, std::min(wanted, most - length));
    };
    const Vertex centre = cells_.position_of(s.polygon->cell);
    const int64_t x = start(centre.x, narrowed, cell.min_x, cell.max_x);
    const int64_t y = start(centre.y, height, cell.min_y, cell.max_y);
    return {x, y, x + narrowed, y + height};
  }

  void assign(StandIn& s, const GridBox& box) const {
    const auto held = [this](int64_t at) {
      return static_cast<int32_t>(std::clamp(at, buffered_.min_x, buffered_.max_x));
    };
    const Box<int32_t> cut{held(box.min_x), held(box.min_y), held(box.max_x), held(box.max_y)};
    if (cut.width() > 0 && cut.height() > 0) s.box = cut;
  }

  Cells cells_;
  int depth_;
  GridBox buffered_;
  double units_per_area_;
  std::unordered_map<uint64_t, double> areas_;  // by cell, in square units
};

}  // namespace

void shape_stand_ins(std::vector<StandIn>& polygons, const TileFrame& frame, int depth) {
  StandInShaper(frame, depth).run(polygons);
}

}  // namespace maptile
