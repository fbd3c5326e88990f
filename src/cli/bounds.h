// Settles an export's bounds and centre.
#pragma once

#include <bitset>
#include <optional>

#include "cli/metadata.h"
#include "cli/tile_layer.h"
#include "core/tile/tile.h"

namespace maptile::cli {

// Bounds cannot cross the antimeridian, so those of data on both sides of it go round the world.
// Then only the tiles can tell where the data is.
class BoundsFinder {
 public:
  // Takes the source's metadata, and the box that the user gave, if any.
  BoundsFinder(const Metadata& metadata, const std::optional<Bbox>& given);

  void add(Tile tile, const TileLayer& layer);

  // Sets the bounds and the centre. The zooms must be the export's by now.
  void settle(Metadata& metadata) const;

 private:
  static constexpr int kDegrees = 360;

  std::optional<double> centre_of_data() const;

  Bbox box_;
  bool is_given_;
  bool reads_tiles_;
  std::bitset<kDegrees> occupied_;  // each degree of longitude that has a feature, from 180 west
};

}  // namespace maptile::cli
