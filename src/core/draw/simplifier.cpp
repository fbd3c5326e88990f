#include "core/draw/simplifier.h"

#include "core/base/interrupt.h"

namespace maptile {
namespace {

// A ring may stray by this part of its size.
constexpr double kRingShare = 1.0 / 8;

// Less than this drops hardly a point.
constexpr double kLeastTolerance = 0.5;

// Past this depth a span is halved instead, which keeps the time from growing with its square.
constexpr int kMostDepth = 48;

constexpr int kMostRefinements = 3;
constexpr double kRefinementShare = 0.25;

// Which side of each of a box's sides a point is on, or on it.
int zone_of(GridPoint p, const GridBox& box) {
  const auto along = [](int32_t v, int32_t least, int32_t most) {
    return int{v >= least} + int{v > least} + int{v >= most} + int{v > most};
  };
  return 5 * along(p.x, box.min_x, box.max_x) + along(p.y, box.min_y, box.max_y);
}

struct Farthest {
  uint32_t index;
  double distance_squared;
};

// Of the points between two, from the segment that joins those.
Farthest find_farthest(const GridPoint* points, uint32_t first, uint32_t last) {
  const GridPoint a = points[first];
  const bool is_point = a == points[last];
  const double dx = is_point ? 1 : points[last].x - a.x;
  const double dy = points[last].y - a.y;
  const double length_squared = is_point ? 0 : dx * dx + dy * dy;
  Farthest farthest{first + 1, 0};
  for (uint32_t i = first + 1; i < last; i++) {
    const double x = points[i].x - a.x;
    const double y = points[i].y - a.y;
    const double across = dx * y - dy * x;
    const double along = dx * x + dy * y;
    const double beyond = std::max(-along, along - length_squared);
    const double scaled = across * across + (beyond > 0 ? beyond * beyond : 0);
    farthest.index = scaled > farthest.distance_squared ? i : farthest.index;
    farthest.distance_squared = std::max(scaled, farthest.distance_squared);
  }
  farthest.distance_squared /= std::max(length_squared, 1.0);
  return farthest;
}

}  // namespace

bool Simplifier::simplify(Drawing& drawing, double tolerance, const GridBox& tile) {
  if (tolerance <= 0 || drawing.paths.empty()) return false;
  const bool has_rings = is_ring(drawing.paths[0].kind);
  if (drawing.points.size() <= (has_rings ? 4U : 2U)) return false;
  tolerance_ = tolerance;
  refinements_ = 0;
  whole_.clear();
  for (const Drawing::Path& path : drawing.paths) {
    whole_.points.insert(whole_.points.end(), drawing.points.data() + path.begin,
                         drawing.points.data() + path.end);
    if (has_rings) whole_.points.push_back(drawing.points[path.begin]);
    whole_.end_path(path.kind);
  }
  kept_.assign(whole_.points.size(), 0);
  for (const Drawing::Path& path : whole_.paths) mark_path(path, tile);
  if (std::find(kept_.begin(), kept_.end(), 0) == kept_.end()) return false;
  write(drawing);
  return true;
}

void Simplifier::mark_path(const Drawing::Path& path, const GridBox& tile) {
  uint8_t* const kept = kept_.data();
  const auto keep_all = [&] { std::fill(kept + path.begin, kept + path.end, 1); };
  const GridBox box = whole_.bounds(path);
  double tolerance = tolerance_;
  if (is_ring(path.kind)) {
    const double share = kRingShare * std::max(box.width(), box.height());
    if (share <= kLeastTolerance) return keep_all();
    tolerance = std::min(tolerance, share);
  }

  const bool has_one_zone = zone_of(box.low(), tile) == zone_of(box.high(), tile);
  auto first = static_cast<uint32_t>(path.begin);
  const auto last = static_cast<uint32_t>(path.end - 1);
  kept[first] = kept[last] = 1;
  for (uint32_t i = first; !has_one_zone && i < last; i++) {
    if (zone_of(whole_.points[i], tile) == zone_of(whole_.points[i + 1], tile)) continue;
    mark_between(first, i, tolerance);
    kept[i] = kept[first = i + 1] = 1;
  }
  mark_between(first, last, tolerance);
  if (is_ring(path.kind) && std::count(kept + path.begin, kept + last, 1) < 3) keep_all();
}

// Never leaves a point next to its equal.
void Simplifier::mark_between(uint32_t first, uint32_t last, double tolerance) {
  const GridPoint* const points = whole_.points.data();
  spans_.clear();
  for (Span span{first, last, 0};;) {
    if (span.last > span.first + 1) {
      if (span.last - span.first > 4096) poll_interrupt();
      const Farthest farthest = find_farthest(points, span.first, span.last);
      if (farthest.distance_squared > tolerance * tolerance ||
          points[span.first] == points[span.last]) {
        const uint32_t cut =
            span.depth < kMostDepth ? farthest.index : (span.first + span.last) / 2;
        kept_[cut] = 1;
        spans_.push_back({cut, span.last, span.depth + 1});
        span = {span.first, cut, span.depth + 1};
        continue;
      }
    }
    if (spans_.empty()) return;
    span = spans_.back();
    spans_.pop_back();
  }
}

bool Simplifier::refine(Drawing& drawing, const std::vector<uint32_t>& edges) {
  if (refinements_ == kMostRefinements) return false;
  tolerance_ *= kRefinementShare;
  refinements_ = tolerance_ < kLeastTolerance ? kMostRefinements : refinements_ + 1;
  bool changed = false;
  for (size_t i = 0; i < edges.size(); i++) {
    poll_interrupt_at(i);
    if (i > 0 && edges[i] == edges[i - 1]) continue;
    const uint32_t first = sources_[edges[i]];
    uint32_t last = first + 1;
    while (kept_[last] == 0) last++;
    changed |= last > first + 1;
    if (refinements_ == kMostRefinements) {
      std::fill(&kept_[first], &kept_[last], 1);
    } else {
      mark_between(first, last, tolerance_);
    }
  }
  if (changed) write(drawing);
  return changed;
}

void Simplifier::write(Drawing& out) {
  out.points.resize(whole_.points.size());
  sources_.resize(whole_.points.size());
  size_t size = 0;
  for (size_t n = 0; n < whole_.paths.size(); n++) {
    const Drawing::Path& path = whole_.paths[n];
    out.paths[n].begin = size;
    for (size_t i = path.begin; i < path.end - (is_ring(path.kind) ? 1 : 0); i++) {
      out.points[size] = whole_.points[i];
      sources_[size] = static_cast<uint32_t>(i);
      size += kept_[i];
    }
    out.paths[n].end = size;
  }
  out.points.resize(size);
}

}  // namespace maptile
