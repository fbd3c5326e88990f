#include "core/tile/hierarchy.h"

#include <algorithm>
#include <functional>

#include "core/base/interrupt.h"

namespace maptile {
namespace {

// The zoom-31 quadkey at which a tile begins.
uint64_t start_of(Quadkey key) { return key.digits << 2 * (kMaxZoom - key.z); }

}  // namespace

std::optional<Tile> offset(Tile tile, int64_t dx, int64_t dy) {
  const int64_t across = tiles_across(tile.z);
  if (tile.y + dy < 0 || tile.y + dy >= across) return std::nullopt;
  return Tile{tile.z, (tile.x + dx) & (across - 1), tile.y + dy};
}

int64_t distance(Tile a, Tile b) {
  if (a.z != b.z) {
    throw Error(
        ErrorCode::kOutOfRange,
        "tiles must have the same zoom, not " + std::to_string(a.z) + " and " + std::to_string(b.z),
        "Use tile_parent() to bring them to one zoom.");
  }
  const int64_t dx = std::abs(a.x - b.x);
  return std::max(std::min(dx, tiles_across(a.z) - dx), std::abs(a.y - b.y));
}

Surroundings::Surroundings(Tile tile, int zoom, int64_t steps) : zoom_(zoom) {
  const int64_t side = tiles_across(zoom - tile.z);
  first_column_ = tile.x * side - steps;
  columns_ = std::min(side + 2 * steps, tiles_across(zoom));
  first_row_ = std::max<int64_t>(tile.y * side - steps, 0);
  last_row_ = std::min((tile.y + 1) * side + steps, tiles_across(zoom)) - 1;
}

bool Surroundings::reaches(Tile tile) const {
  if (tile.z > zoom_) tile = ancestor(tile, zoom_);
  const int64_t side = tiles_across(zoom_ - tile.z);
  const int64_t east = (tile.x * side - first_column_) & (tiles_across(zoom_) - 1);
  return tile.y * side <= last_row_ && (tile.y + 1) * side > first_row_ &&
         (east < columns_ || east + side > tiles_across(zoom_));
}

std::optional<TileId> Surroundings::first_from(TileId start, int zoom) const {
  if (start > kLastId) return std::nullopt;
  const Tile tile = tile_of(start);
  if (tile.z >= zoom && reaches(tile)) return start;
  return first_below({0, 0, 0}, 0, start, zoom);
}

std::optional<TileId> Surroundings::first_below(Tile tile, TileId id, TileId start,
                                                int zoom) const {
  if (id + descendant_count(tile.z) < start || !reaches(tile)) return std::nullopt;
  if (id >= start && tile.z >= zoom) return id;
  for (int digit = 0; digit < 4; digit++) {
    const TileId child_id = id + 1 + digit * (descendant_count(tile.z + 1) + 1);
    if (const auto found = first_below(child(tile, digit), child_id, start, zoom)) return found;
  }
  return std::nullopt;
}

Neighbors::Neighbors(Tile tile, int64_t steps)
    : tile_(tile), around_(tile, tile.z, check_range("distance", steps, 0, INT32_MAX)) {}

std::optional<TileId> Neighbors::next() {
  for (;;) {
    const std::optional<TileId> id = around_.first_from(start_, tile_.z);
    if (!id) return id;
    start_ = *id + descendant_count(tile_.z) + 1;
    if (*id != id_of(tile_)) return id;
  }
}

// The tiles that wait are contiguous, and each is a sibling of the last one or of an ancestor of
// it.
void Compactor::add(Quadkey key) {
  if (taken_ > 0) {
    std::copy(keys_.begin() + taken_, keys_.begin() + held_, keys_.begin());
    held_ -= taken_;
    settled_ = taken_ = 0;
  }
  const bool follows =
      held_ > 0 && start_of({keys_[held_ - 1].z, keys_[held_ - 1].digits + 1}) == start_of(key);
  if (!follows) settled_ = held_;

  for (;;) {
    const size_t elders = key.digits % 4;
    const bool can_merge =
        elders == 0 || (held_ - settled_ >= elders && keys_[held_ - elders].z == key.z);
    if (!can_merge || elders < 3) {
      keys_[held_++] = key;
      if (!can_merge) settled_ = held_;
      return;
    }
    held_ -= 3;
    key = ancestor(key, key.z - 1);
  }
}

std::optional<TileId> Compactor::take() {
  if (taken_ == settled_) return std::nullopt;
  return id_of(keys_[taken_++]);
}

CompactSet::CompactSet(std::vector<TileId> ids) : ids_(std::move(ids)) {
  std::sort(ids_.begin(), ids_.end(), interruptible(std::less<>()));
  Compactor compactor;
  size_t kept = 0;
  const auto drain = [&] {
    while (const auto id = compactor.take()) ids_[kept++] = *id;
  };
  TileId covered = -1;
  for (size_t i = 0; i < ids_.size(); i++) {
    poll_interrupt_at(i);
    if (ids_[i] <= covered) continue;
    covered = last_descendant(ids_[i]);
    compactor.add(quadkey_of(ids_[i]));
    drain();
  }
  compactor.finish();
  drain();
  ids_.resize(kept);
}

}  // namespace maptile
