#include "core/cover/shape_query.h"

#include <functional>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

// A shape that does not wrap spans under three worlds, as a window does.
constexpr int kCopies = 5;

// The y at which two segments' lines cross, if that is within a box's rows.
std::optional<int64_t> crossing_y(const Segment& first, const Segment& second, const MapBox& box) {
  const Int128 from = second.cross(first.a);
  const Int128 to = second.cross(first.b);
  if (sign_of(from) * sign_of(to) >= 0) return std::nullopt;
  const double share = static_cast<double>(from) / static_cast<double>(from - to);
  const int64_t y = first.a.y + static_cast<int64_t>(share * static_cast<double>(first.dy()));
  return y > box.min_y && y < box.max_y ? std::optional(y) : std::nullopt;
}

// Whether a test holds in the middle of every gap, wider than a sliver, between some cuts.
template <typename Test>
bool holds_between(std::vector<int64_t>& cuts, int64_t least, int64_t most, Test test) {
  cuts.push_back(most);
  std::sort(cuts.begin(), cuts.end(), interruptible(std::less<>()));
  for (const int64_t cut : cuts) {
    const int64_t next = std::clamp(cut, least, most);
    if (next - least > kTolerance && !test(least + (next - least) / 2)) return false;
    least = next;
  }
  return true;
}

}  // namespace

ShapeQuery::ShapeQuery(const ShapeIndex& shape, const MapBox& window, bool with_strokes)
    : window_{window, 0, false}, cursor_(window.centre()) {
  const int copies = shape.wraps() || !shape.repeats() ? 1 : kCopies;
  holds_cursor_.resize(shape.holds_north().size() * copies);
  for (uint32_t polygon = 0; polygon < shape.holds_north().size(); polygon++) {
    if (shape.holds_north()[polygon]) cross_into(polygon * copies);
  }

  // The cursor comes straight down from beyond every position.
  const MapPoint start{cursor_.x, -TileMatrix::kReach};
  for (const ShapeIndex::Run& run : shape.runs()) {
    poll_interrupt_at(work_++);
    if (run.bounds.min_y > window.max_y) continue;
    int64_t first = ceil_div(window.min_x - run.bounds.max_x, kWorld);
    int64_t last = floor_div(window.max_x - run.bounds.min_x, kWorld);
    if (!shape.repeats()) {
      first = std::max<int64_t>(first, 0);
      last = std::min<int64_t>(last, 0);
    }
    for (int64_t worlds = first; worlds <= last; worlds++) {
      for (size_t i = run.begin; i < run.end; i++) {
        const Piece& own = shape.pieces()[i];
        Piece copy{own.shifted(worlds * kWorld), own.polygon, static_cast<int32_t>(worlds)};
        if (!copy.is_stroke()) {
          if (copies > 1)
            copy.polygon = own.polygon * kCopies + (copy.worlds + 2 * kCopies) % kCopies;
          if (copy.separates(start, cursor_)) cross_into(copy.polygon);
        }
        if ((with_strokes || !copy.is_stroke()) && copy.reaches(window)) pieces_.push_back(copy);
      }
    }
  }
  window_.size = pieces_.size();
  window_.filled = is_filled(window_.size);
}

void ShapeQuery::cross_into(uint32_t polygon) {
  holds_cursor_[polygon] ^= 1;
  holders_ += holds_cursor_[polygon] != 0 ? 1 : -1;
}

void ShapeQuery::move_cursor(const View& within, MapPoint to) {
  work_ += within.size + 1;
  if (work_ > 1 << 14) {
    work_ = 0;
    poll_interrupt();
  }
  for (size_t i = 0; !holds_cursor_.empty() && i < within.size; i++) {
    const Piece& piece = pieces_[i];
    if (!piece.is_stroke() && piece.separates(cursor_, to)) cross_into(piece.polygon);
  }
  cursor_ = to;
}

ShapeQuery::View ShapeQuery::narrow(const View& outer, const MapBox& box) {
  move_cursor(outer, box.centre());
  size_t size = 0;
  for (size_t i = 0; i < outer.size; i++) {
    if (pieces_[i].reaches(box)) std::swap(pieces_[i], pieces_[size++]);
  }
  return {box, size, is_filled(size)};
}

bool ShapeQuery::is_one_segment(size_t size) const {
  return std::all_of(pieces_.data(), pieces_.data() + size, [this](const Piece& other) {
    const Piece& first = pieces_[0];
    return std::minmax(other.a, other.b) == std::minmax(first.a, first.b) &&
           other.is_stroke() == first.is_stroke() &&
           (!first.is_stroke() || other.worlds == first.worlds);
  });
}

bool ShapeQuery::edges_cancel(size_t size) {
  if (size < 2 || pieces_[0].is_stroke() || !is_one_segment(size)) return false;
  const auto is_inside_across = [&] {
    for (size_t i = 0; i < size; i++) cross_into(pieces_[i].polygon);
    return holders_ > 0;
  };
  const bool there = is_inside_across();
  return there == is_inside_across();
}

// Whether a polygon that holds the cursor has no edge among the first pieces, or they are a seam.
bool ShapeQuery::is_filled(size_t size) {
  if (holders_ == 0 || holders_ > size) return holders_ > 0;
  if (edges_cancel(size)) return true;
  constexpr uint8_t kSeen = 3;
  size_t seen = 0;
  size_t end = 0;
  for (; end < size && seen < holders_; end++) {
    if (pieces_[end].is_stroke() || holds_cursor_[pieces_[end].polygon] != 1) continue;
    holds_cursor_[pieces_[end].polygon] = kSeen;
    seen++;
  }
  for (size_t i = 0; i < end; i++) {
    if (!pieces_[i].is_stroke()) holds_cursor_[pieces_[i].polygon] &= 1;
  }
  return seen < holders_;
}

// Edges in a box usually mean a gap, but polygons may abut or overlap, and edges may cancel.
bool ShapeQuery::holds_all_of(const View& view) {
  if (view.filled) return true;
  const MapBox& box = view.box;
  if (view.size <= 1) return false;

  const bool divisible =
      view.size > 8 && std::min(box.width(), box.height()) > 16 * kTolerance &&
      std::any_of(pieces_.data(), pieces_.data() + view.size,
                  [&](const Piece& edge) { return box.holds(edge.a) || box.holds(edge.b); });
  if (!divisible) return slabs_are_held(view);

  const MapPoint centre = box.centre();
  for (const int64_t x : {box.min_x, box.max_x}) {
    for (const int64_t y : {box.min_y, box.max_y}) {
      if (!holds_all_of(narrow(view, MapBox::around(centre, {x, y})))) return false;
    }
  }
  return true;
}

// Cuts the box into slabs in which no edges end or cross. One scanline then speaks for each slab.
bool ShapeQuery::slabs_are_held(const View& view) {
  const MapBox& box = view.box;
  if (!scanline_is_held(view, box.centre().y)) return false;
  std::vector<int64_t> cuts;
  for (size_t i = 0; i < view.size; i++) {
    const Piece& edge = pieces_[i];
    cuts.insert(cuts.end(), {edge.a.y, edge.b.y});
    for (const int64_t x : {box.min_x, box.max_x}) {
      if ((edge.a.x > x) != (edge.b.x > x)) cuts.push_back(edge.y_at(x));
    }
    for (size_t j = 0; j < i; j++) {
      poll_interrupt_at(j);
      if (const auto y = crossing_y(edge, pieces_[j], box)) cuts.push_back(*y);
    }
    if (cuts.size() > size_t{1} << 24) {
      throw Error(ErrorCode::kPastLimit,
                  "polygons cross too often within one tile: the limit is 16777216 crossings",
                  "Merge them with ST_UnaryUnion() first.");
    }
  }
  return holds_between(cuts, box.min_y, box.max_y,
                       [&](int64_t y) { return scanline_is_held(view, y); });
}

bool ShapeQuery::scanline_is_held(const View& view, int64_t y) {
  std::vector<int64_t> cuts;
  for (size_t i = 0; i < view.size; i++) {
    const Piece& edge = pieces_[i];
    if ((edge.a.y > y) != (edge.b.y > y)) cuts.push_back(edge.x_at(y));
  }
  return holds_between(cuts, view.box.min_x, view.box.max_x, [&](int64_t x) {
    move_cursor(view, {x, y});
    return holders_ > 0;
  });
}

}  // namespace maptile
