#include "core/draw/run_index.h"

#include "core/base/interrupt.h"
#include "core/geometry/pair.h"

namespace maptile {
namespace {

constexpr size_t kRunLength = 32;
constexpr size_t kGroupLength = 32 * kRunLength;

// A bit for each side of the window that a box lies wholly beyond.
unsigned sides_beyond(const Bounds& box, const Bounds& window) {
  return (box.max_x < window.min_x ? 1U : 0U) | (box.min_x > window.max_x ? 2U : 0U) |
         (box.max_y < window.min_y ? 4U : 0U) | (box.min_y > window.max_y ? 8U : 0U);
}

}  // namespace

void RunIndex::build(const Geometry& geometry) {
  bounds_ = {};
  parts_.clear();
  runs_.clear();
  groups_.clear();
  Pair poison{};
  for (const Part& part : geometry.parts) {
    Summary summary{{}, runs_.size(), groups_.size()};
    for (size_t begin = 0; begin < part.size; begin += kRunLength) {
      poll_interrupt_at(runs_.size());
      PairBounds run;
      for (size_t i = begin; i < std::min<size_t>(begin + kRunLength, part.size); i++)
        run.add(pair_at(part, i));
      poison += run.poison;
      runs_.push_back(run.bounds());
      if (begin % kGroupLength == 0) groups_.emplace_back();
      groups_.back().add(run.bounds());
      summary.bounds.add(run.bounds());
    }
    bounds_[dimension_of(part.kind)].add(summary.bounds);
    parts_.push_back(summary);
  }
  is_finite_ = poison[0] + poison[1] == 0;
}

bool RunIndex::lies_within(const Bounds& box) const {
  return is_finite_ && std::all_of(bounds_.begin(), bounds_.end(), [&](const Bounds& own) {
           return own.empty() || box.holds(own);
         });
}

void RunIndex::cull(const Part& part, size_t index, const Bounds& window,
                    std::vector<Vertex>& out) const {
  out.clear();
  const Bounds* const runs = &runs_[parts_[index].first_run];
  const Bounds* const groups = &groups_[parts_[index].first_group];
  unsigned stretch = 0;  // the sides that the current stretch is beyond
  for (size_t begin = 0, end = 0; begin < part.size; begin = end) {
    unsigned beyond =
        begin % kGroupLength == 0 ? sides_beyond(groups[begin / kGroupLength], window) : 0;
    end = std::min<size_t>(begin + (beyond != 0 ? kGroupLength : kRunLength), part.size);
    if (beyond == 0) beyond = sides_beyond(runs[begin / kRunLength], window);
    if ((stretch &= beyond) != 0) {
      out.back() = part[end - 1];
    } else if ((stretch = beyond) != 0) {
      out.push_back(part[begin]);
      out.push_back(part[end - 1]);
    } else {
      out.resize(out.size() + end - begin);
      Vertex* const copy = out.data() + out.size() - (end - begin);
      for (size_t i = begin; i < end; i++) copy[i - begin] = part[i];
    }
  }
}

size_t RunIndex::memory() const {
  return parts_.capacity() * sizeof(Summary) +
         (runs_.capacity() + groups_.capacity()) * sizeof(Bounds);
}

}  // namespace maptile
