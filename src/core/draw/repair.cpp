#include "core/draw/repair.h"

#include <cmath>
#include <numeric>

#include "core/draw/clip.h"
#include "core/draw/shortcuts.h"

namespace maptile {
namespace {

// These keep one repair to a fraction of a second. Work is contacts times the points that result.
constexpr size_t kFewPoints = 128;
constexpr size_t kMostPoints = 1 << 15;
constexpr size_t kMostWork = 1 << 26;

constexpr int32_t kMostSeamsTried = 1024;
constexpr int32_t kSliverMargin = 2;

// Parts are cut from unrounded rings, so that errors do not add up from cut to cut.
using Rings = Paths<double>;

struct Seam {
  bool upright;
  int32_t at;
};

bool is_quick_to_repair(const Drawing& rings, RingIndex& index) {
  const size_t points = rings.points.size();
  if (points <= kFewPoints || points > kMostPoints) return points <= kFewPoints;
  size_t contacts = 0;
  index.build(rings);
  return index.visit_close_pairs([&](const Edge& first, const Edge& second) {
    if (in_contact(first, second, Contact::kGrazing)) contacts++;
    return contacts * (points + contacts) <= kMostWork;
  });
}

// Of the grid lines across the middle half of a box, one that disturbs the least: an edge that it
// cuts may move, and a sliver that it passes may collapse otherwise than it would have.
Seam choose_seam(const Drawing& rings, const Box<int32_t>& box, RingIndex& index) {
  const bool upright = box.width() >= box.height();
  const auto across = upright ? &GridPoint::x : &GridPoint::y;
  const int32_t length = std::max(box.width(), box.height());
  const int32_t first = box.low().*across + std::max(length / 4, 1);
  const int32_t step = length / 2 / kMostSeamsTried + 1;
  const int32_t lines = std::max(length / 2 / step, 1);
  const auto first_past = [&](int32_t at) {
    return std::clamp(floor_div(at - first, step) + 1, 0, lines);
  };

  std::vector<int64_t> harm(lines + 1);
  const auto add_harm = [&](GridPoint a, GridPoint b, int32_t margin) {
    const auto [low, high] = std::minmax(a.*across, b.*across);
    harm[first_past(low - margin)]++;
    harm[first_past(std::max(high + margin - 1, low))]--;
  };
  for (const Drawing::Path& ring : rings.paths) {
    for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
      poll_interrupt_at(to);
      add_harm(rings.points[from], rings.points[to], 0);
    }
  }
  index.build(rings);
  index.visit_close_pairs([&](const Edge& one, const Edge& other) {
    if (in_contact(one, other, Contact::kGrazing)) {
      for (const Edge* edge : {&one, &other}) add_harm(edge->a, edge->b, kSliverMargin);
    }
    return true;
  });
  std::partial_sum(harm.begin(), harm.end(), harm.begin());
  const auto best = std::min_element(harm.begin(), harm.end() - 1) - harm.begin();
  return {upright, first + step * static_cast<int32_t>(best)};
}

Rings side_of(const Rings& rings, Seam seam, bool before) {
  Bounds half = rings.bounds();
  if (before) {
    (seam.upright ? half.max_x : half.max_y) = seam.at;
  } else {
    (seam.upright ? half.min_x : half.min_y) = seam.at;
  }
  Rings out;
  std::vector<Vertex> ring;
  std::vector<Vertex> scratch;
  for (const Rings::Path& path : rings.paths) {
    poll_interrupt();
    ring.assign(rings.points.data() + path.begin, rings.points.data() + path.end);
    clip_ring(ring, half, scratch);
    out.points.insert(out.points.end(), ring.begin(), ring.end());
    out.end_path(PartKind::kShell, 3);
  }
  return out;
}

Drawing rounded(const Rings& rings) {
  Drawing out;
  for (const Rings::Path& ring : rings.paths) {
    for (size_t i = ring.begin; i < ring.end; i++) {
      poll_interrupt_at(i);
      extend_ring(out, {static_cast<int32_t>(std::lrint(rings.points[i].x)),
                        static_cast<int32_t>(std::lrint(rings.points[i].y))});
    }
    end_ring(out);
  }
  return out;
}

// Rings within one square of the grid get all of it or none, as they hold its west side or not.
Drawing repair_square(const Drawing& rings, const Box<int32_t>& box) {
  bool inside = false;
  for (const Drawing::Path& ring : rings.paths) {
    for (size_t from = ring.end - 1, to = ring.begin; to < ring.end; from = to++) {
      const auto edge = Box<int32_t>::around(rings.points[from], rings.points[to]);
      inside ^= edge.height() > 0 && edge.max_x == box.min_x;
    }
  }
  if (!inside) return {};
  return {{box.low(), {box.max_x, box.min_y}, box.high(), {box.min_x, box.max_y}},
          {{0, 4, PartKind::kShell}}};
}

// Moves the polygons that keep clear of a seam to `out`, and returns the rest.
Drawing take_at_seam(const Drawing& polygons, Seam seam, Drawing& out) {
  Drawing taken;
  bool is_at_seam = false;
  for (const Drawing::Path& ring : polygons.paths) {
    if (ring.kind == PartKind::kShell) {
      const Box<int32_t> box = polygons.bounds(ring);
      is_at_seam =
          box.holds(seam.upright ? GridPoint{seam.at, box.min_y} : GridPoint{box.min_x, seam.at});
    }
    (is_at_seam ? taken : out).add(polygons, ring, ring.kind);
  }
  return taken;
}

class Mender {
 public:
  Mender(Repairer& repairer, RingIndex& index) : repairer_(repairer), index_(index) {}

  std::optional<Drawing> repair_whole(const Drawing& rings) {
    return repair_with_shortcuts(rings, index_, [this](const Drawing& job) {
      return is_quick_to_repair(job, index_) ? std::optional(repairer_.repair(job)) : std::nullopt;
    });
  }

  // The drawing is the rings, rounded.
  Drawing repair_halves(const Rings& rings, const Drawing& drawing) {
    const Box<int32_t> box = drawing.bounds();
    if (box.width() <= 1 && box.height() <= 1) return repair_square(drawing, box);
    const Seam seam = choose_seam(drawing, box, index_);
    Drawing out;
    const Drawing before = take_at_seam(repair(side_of(rings, seam, true)), seam, out);
    const Drawing after = take_at_seam(repair(side_of(rings, seam, false)), seam, out);

    // The halves meet only along the seam, so their union has no new points to round.
    Drawing joined = before.paths.empty()  ? after
                     : after.paths.empty() ? before
                                           : repairer_.unite(before, after);
    for (const Drawing::Path& ring : joined.paths) {
      wind(joined, ring, twice_area(joined, ring), ring.kind);
      out.add(joined, ring, ring.kind);
    }
    return out;
  }

 private:
  Drawing repair(const Rings& rings) {
    const Drawing drawing = rounded(rings);
    std::optional<Drawing> whole = repair_whole(drawing);
    return whole ? std::move(*whole) : repair_halves(rings, drawing);
  }

  Repairer& repairer_;
  RingIndex& index_;
};

}  // namespace

Drawing repair_in_parts(const Drawing& rings, Repairer& repairer, RingIndex& index) {
  Mender mender(repairer, index);
  if (std::optional<Drawing> whole = mender.repair_whole(rings)) return std::move(*whole);
  Rings exact;
  for (const Drawing::Path& ring : rings.paths) {
    for (size_t i = ring.begin; i < ring.end; i++) {
      exact.points.push_back(
          {static_cast<double>(rings.points[i].x), static_cast<double>(rings.points[i].y)});
    }
    exact.end_path(ring.kind);
  }
  return mender.repair_halves(exact, rings);
}

}  // namespace maptile
