// The tiles to render, zoom by zoom. Neighbours take about a byte each.
#pragma once

#include <map>
#include <vector>

#include "cli/varint_queue.h"
#include "core/tile/tile.h"

namespace maptile::cli {

// How many tiles each zoom has, if any.
using ZoomCounts = std::map<int, uint64_t>;

// In another grid than Web Mercator, a Tile here holds that grid's three numbers.
class Plan {
 public:
  // Zooms must not fall.
  void add(Tile tile) {
    const uint64_t dx = protozero::encode_zigzag32(static_cast<int32_t>(tile.x - added_.x));
    const uint64_t dy = protozero::encode_zigzag32(static_cast<int32_t>(tile.y - added_.y));
    steps_.push(bits::spread(dx) | bits::spread(dy) << 1);
    added_ = tile;
    counts_[tile.z]++;
    size_++;
  }

  // Removes up to `most` tiles of one zoom from the front.
  std::vector<Tile> take(uint64_t most) {
    std::vector<Tile> tiles;
    if (counts_.empty()) return tiles;
    auto& [zoom, left] = *counts_.begin();
    for (; left > 0 && tiles.size() < most; left--, size_--) {
      const uint64_t step = steps_.pop();
      taken_ = {zoom, taken_.x + distance(step), taken_.y + distance(step >> 1)};
      tiles.push_back(taken_);
    }
    if (left == 0) counts_.erase(counts_.begin());
    return tiles;
  }

  // Of the tiles that are left.
  const ZoomCounts& counts() const { return counts_; }
  uint64_t size() const { return size_; }

 private:
  static int64_t distance(uint64_t step) {
    return protozero::decode_zigzag32(static_cast<uint32_t>(bits::gather(step)));
  }

  VarintQueue steps_;
  ZoomCounts counts_;
  uint64_t size_ = 0;
  Tile added_{};
  Tile taken_{};
};

}  // namespace maptile::cli
