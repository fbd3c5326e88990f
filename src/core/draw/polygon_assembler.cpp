#include "core/draw/polygon_assembler.h"

#include <algorithm>

#include "core/draw/repair.h"

namespace maptile {

void PolygonAssembler::assemble(Drawing& rings) {
  if (rings.paths.empty()) return;
  index_.build(rings);
  const size_t marked = index_.mark_contacts(Contact::kGrazing, 0, marks_);
  size_t repaired = 0;
  if (marked == 0 || (marked < marks_.size() && repair_marked(rings, repaired))) {
    if (repaired < rings.paths.size()) nest(rings, repaired);
  } else {
    rings = repair_in_parts(rings, repairer_, index_);
  }
}

// Replaces the marked rings with valid polygons, which come first, and indexes the result.
// Repair rounds new points to the grid; if that disturbs the other rings, it changes nothing.
bool PolygonAssembler::repair_marked(Drawing& rings, size_t& repaired) {
  // A ring around a tangle decides which of its parts are holes, so it goes too.
  const std::vector<bool> touching = marks_;
  for (size_t ring = 0; ring < touching.size(); ring++) {
    if (!touching[ring]) continue;
    for (const uint32_t container : containers(rings, ring)) marks_[container] = true;
  }
  const auto append = [&](Drawing& to, bool marked) {
    for (size_t ring = 0; ring < marks_.size(); ring++) {
      if (marks_[ring] == marked) to.add(rings, rings.paths[ring], PartKind::kShell);
    }
  };
  Drawing mended;
  append(mended, true);
  mended = repair_in_parts(mended, repairer_, index_);
  const size_t count = mended.paths.size();
  append(mended, false);

  if (count < mended.paths.size()) {
    index_.build(mended);
    if (index_.mark_contacts(Contact::kTouching, count, marks_) > 0) return false;
    for (size_t ring = 0; ring < count; ring++) {
      const std::vector<uint32_t>& around = containers(mended, ring);
      if (std::any_of(around.begin(), around.end(), [&](size_t other) { return other >= count; }))
        return false;
    }
  }
  rings = std::move(mended);
  repaired = count;
  return true;
}

void PolygonAssembler::nest(Drawing& rings, size_t repaired) {
  areas_.clear();
  for (const Drawing::Path& ring : rings.paths) areas_.push_back(twice_area(rings, ring));

  order_.clear();
  size_t shell = 0;
  for (size_t ring = 0; ring < rings.paths.size(); ring++) {
    if (ring < repaired) {
      if (rings.paths[ring].kind == PartKind::kShell) shell = ring;
    } else if (const auto& around = containers(rings, ring); around.size() % 2 == 0) {
      shell = ring;
    } else {
      shell = *std::min_element(around.begin(), around.end(), [this](size_t a, size_t b) {
        return std::abs(areas_[a]) < std::abs(areas_[b]);
      });
    }
    order_.emplace_back(shell, shell == ring ? 0 : ring + 1);
  }
  std::sort(order_.begin(), order_.end());

  sorted_.clear();
  for (const auto& [own_shell, hole] : order_) {
    const size_t ring = hole == 0 ? own_shell : hole - 1;
    const Drawing::Path& path = rings.paths[ring];
    const PartKind kind = hole == 0 ? PartKind::kShell : PartKind::kHole;
    wind(rings, path, areas_[ring], kind);
    sorted_.add(rings, path, kind);
  }
  std::swap(rings, sorted_);
}

}  // namespace maptile
