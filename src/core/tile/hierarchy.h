// Sets of tiles that follow from the pyramid alone. Each streams in tile order through next().
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/tile/tile.h"

namespace maptile {

// Wraps east and west; nothing off the top or bottom.
std::optional<Tile> offset(Tile tile, int64_t dx, int64_t dy);

// King's moves between tiles of one zoom, wrapping.
int64_t distance(Tile a, Tile b);

// The descendants of a tile at one zoom, which is not above its own.
class Descendants {
 public:
  Descendants() = default;
  Descendants(Quadkey key, int zoom)
      : next_{zoom, key.digits << 2 * (zoom - key.z)}, left_(tiles_at_depth(zoom - key.z)) {}

  uint64_t count() const { return left_; }

  std::optional<TileId> next() {
    if (left_ == 0) return std::nullopt;
    left_--;
    return id_of(Quadkey{next_.z, next_.digits++});
  }

 private:
  Quadkey next_{};
  uint64_t left_ = 0;
};

// The tiles above a tile, root first.
class Ancestors {
 public:
  explicit Ancestors(Quadkey key) : key_(key) {}

  uint64_t count() const { return key_.z - zoom_; }

  std::optional<TileId> next() {
    if (zoom_ == key_.z) return std::nullopt;
    return id_of(ancestor(key_, zoom_++));
  }

 private:
  Quadkey key_;
  int zoom_ = 0;
};

// A tile grown by some columns and rows of a zoom not above its own. It wraps east and west.
class Surroundings {
 public:
  Surroundings(Tile tile, int zoom, int64_t steps);

  // How many tiles of that zoom it has.
  uint64_t count() const { return static_cast<uint64_t>(columns_ * (last_row_ - first_row_ + 1)); }

  // Whether it shares any area with a tile.
  bool reaches(Tile tile) const;

  // The least id from `start` on whose tile it reaches, at `zoom` or deeper.
  std::optional<TileId> first_from(TileId start, int zoom) const;

 private:
  std::optional<TileId> first_below(Tile tile, TileId id, TileId start, int zoom) const;

  int zoom_;
  int64_t first_column_;
  int64_t columns_;
  int64_t first_row_;
  int64_t last_row_;
};

// The other tiles of a tile's zoom within some steps of it.
class Neighbors {
 public:
  Neighbors(Tile tile, int64_t steps);

  uint64_t count() const { return around_.count() - 1; }
  std::optional<TileId> next();

 private:
  Tile tile_;
  Surroundings around_;
  TileId start_ = 0;
};

// Merges four siblings into their parent, all the way up, in a stream of disjoint tiles in order.
class Compactor {
 public:
  // Call only when take() has nothing.
  void add(Quadkey key);
  void finish() { settled_ = held_; }

  // The next tile that can no longer merge.
  std::optional<TileId> take();

 private:
  std::array<Quadkey, 3 * kMaxZoom + 2> keys_{};  // at most three siblings wait at each zoom
  size_t held_ = 0;
  size_t settled_ = 0;
  size_t taken_ = 0;
};

// The fewest tiles with the same area as these, which may overlap and come in any order.
class CompactSet {
 public:
  explicit CompactSet(std::vector<TileId> ids);

  uint64_t count() const { return ids_.size(); }
  std::optional<TileId> next() {
    return at_ < ids_.size() ? std::optional(ids_[at_++]) : std::nullopt;
  }

 private:
  std::vector<TileId> ids_;
  size_t at_ = 0;
};

}  // namespace maptile
