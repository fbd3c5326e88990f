#include "core/draw/polygon_filler.h"

#include <tuple>

#include "core/draw/raster.h"

namespace maptile {
namespace {

constexpr uint32_t kNone = Arrangement::kNone;

// Enough for some 100,000 crossings, and for any number of vertices that are not in a tangle.
constexpr size_t kWorkForAny = 32'000'000;
constexpr size_t kWorkPerVertex = 1000;

// Whether a ring is small and convex, with nothing for snap rounding to move.
bool is_plain(const std::vector<GridPoint>& ring) {
  const size_t size = ring.size();
  if (size > 8) return false;
  const int64_t sign = sign_of(turn(ring[0], ring[1], ring[2]));
  for (size_t from = size - 1, to = 0; to < size; from = to++) {
    const GridPoint a = ring[from];
    const GridPoint b = ring[to];
    const int64_t reach = std::abs(b.x - a.x) + std::abs(b.y - a.y);
    for (size_t n = 2, i = to; n < size; n++) {
      i = i + 1 < size ? i + 1 : 0;
      const int64_t height = sign * turn(a, b, ring[i]);
      if (2 * height <= reach && (height <= 0 || grazes(a, b, ring[i]))) return false;
    }
  }
  return true;
}

void wind_as_shell(Drawing& ring) {
  if (twice_area(ring, ring.paths[0]) < 0) std::reverse(ring.points.begin(), ring.points.end());
}

}  // namespace

template <typename Round>
void PolygonFiller::fill_rounded(Drawing& rings, Round round) {
  if (rings.paths.empty()) return;
  try {
    WorkLimit limit(kWorkForAny + kWorkPerVertex * rings.points.size());
    round(limit);
    outline(rings, limit);
  } catch (const TooTangled&) {
    rings = rasterize(rings);
    if (rings.paths.empty()) return;
    WorkLimit no_limit(SIZE_MAX);
    rounder_.round(rings, no_limit);
    outline(rings, no_limit);
  }
}

void PolygonFiller::fill(Drawing& rings) {
  if (rings.paths.size() == 1 && is_plain(rings.points)) return wind_as_shell(rings);
  fill_rounded(rings, [&](WorkLimit& limit) { rounder_.round(rings, limit); });
}

// Rounding would close up a strait or a spit that simplifying has narrowed, and however long it was
// it would be gone. So the shortcuts that rounding would disturb are taken back.
void PolygonFiller::fill(Drawing& rings, double tolerance, const GridBox& tile) {
  if (!simplifier_.simplify(rings, tolerance, tile)) return fill(rings);
  fill_rounded(rings, [&](WorkLimit& limit) {
    for (bool changed = true; changed;) {
      rounder_.round(rings, limit);
      walk_.clear();
      for (const SnapRounder::Stop& stop : rounder_.stops()) walk_.push_back(stop.edge);
      changed = simplifier_.refine(rings, walk_);
    }
  });
}

// Leaves the rings as they are if it throws.
void PolygonFiller::outline(Drawing& rings, WorkLimit& limit) {
  if (rings.paths.size() == 1 && rounder_.stops().empty()) return wind_as_shell(rings);
  arrangement_.build(rings, rounder_, limit);
  const size_t most_polygons = rings.paths.size();
  rings.clear();
  if (arrangement_.outside() == kNone) return;
  mark_faces(most_polygons);
  trace_loops();
  std::sort(loops_.begin(), loops_.end(), interruptible([](const Loop& a, const Loop& b) {
              return std::tie(a.region, a.is_hole, a.path) < std::tie(b.region, b.is_hole, b.path);
            }));
  for (const Loop& loop : loops_)
    rings.add(scratch_, scratch_.paths[loop.path],
              loop.is_hole ? PartKind::kHole : PartKind::kShell);
}

// Goes round the outside face, and from each face into any neighbour that is new, and back by the
// same chain. On the way it counts the polygons whose rings it has crossed an odd number of times.
void PolygonFiller::mark_faces(size_t polygons) {
  const std::vector<Arrangement::Chain>& chains = arrangement_.chains();
  faces_.assign(2 * chains.size(), kNone);
  marks_.assign(2 * chains.size(), 0);
  odd_.assign(polygons, 0);
  filled_.clear();
  int64_t holders = 0;
  const auto enter = [&](uint32_t side) {
    for (; faces_[side] == kNone; side = arrangement_.next_of_face(side))
      faces_[side] = static_cast<uint32_t>(filled_.size());
    filled_.push_back(holders > 0 ? 1 : 0);
  };

  uint32_t side = arrangement_.outside();
  enter(side);
  size_t steps = 0;
  do {
    poll_interrupt_at(steps++);
    const bool is_new = faces_[side ^ 1] == kNone;
    if (is_new || marks_[side] != 0) {
      for (uint32_t chain = side / 2; chain != kNone; chain = chains[chain].next_copy)
        holders += (odd_[chains[chain].polygon] ^= 1) != 0 ? 1 : -1;
      side ^= 1;
    }
    if (is_new) {
      enter(side);
      marks_[side] = 1;  // the way back
    }
    side = arrangement_.next_of_face(side);
  } while (side != arrangement_.outside());

  regions_.reset(filled_.size());
  for (side = 0; side < faces_.size(); side += 2) {
    if (faces_[side] != kNone && is_filled(side) && is_filled(side + 1))
      regions_.join(regions_.root(faces_[side]), regions_.root(faces_[side + 1]));
  }
}

// A walk round a region keeps to it at every junction, so regions that only touch stay apart. Where
// the walk touches itself it is cut, which gives the region one shell and any number of holes.
void PolygonFiller::trace_loops() {
  scratch_.clear();
  loops_.clear();
  walk_.clear();
  marks_.assign(faces_.size(), 0);
  places_.assign(arrangement_.junction_count(), kNone);
  size_t steps = 0;
  for (uint32_t first = 0; first < faces_.size(); first++) {
    if (faces_[first] == kNone || !is_filled(first) || is_filled(first ^ 1)) continue;
    for (uint32_t side = first; marks_[side] == 0;) {
      poll_interrupt_at(steps++);
      marks_[side] = 1;
      places_[arrangement_.start(side)] = static_cast<uint32_t>(walk_.size());
      walk_.push_back(side);
      if (const uint32_t place = places_[arrangement_.start(side ^ 1)]; place != kNone)
        close_loop(place);
      side = arrangement_.next(side);
      while (is_filled(side ^ 1)) side = arrangement_.next(side ^ 1);
    }
  }
}

void PolygonFiller::close_loop(size_t first) {
  const std::vector<GridPoint>& points = arrangement_.points();
  for (size_t at = first; at < walk_.size(); at++) {
    const uint32_t side = walk_[at];
    places_[arrangement_.start(side)] = kNone;
    const Arrangement::Chain& chain = arrangement_.chains()[side / 2];
    for (size_t i = 0; i + 1 < chain.end - chain.begin; i++)
      extend_ring(scratch_, points[side % 2 == 0 ? chain.begin + i : chain.end - 1 - i]);
  }
  end_ring(scratch_, PartKind::kShell);
  loops_.push_back({regions_.root(faces_[walk_[first]]),
                    twice_area(scratch_, scratch_.paths.back()) < 0,
                    static_cast<uint32_t>(loops_.size())});
  walk_.resize(first);
}

}  // namespace maptile
