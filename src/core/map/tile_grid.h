// A grid: the levels of an OGC Tile Matrix Set, each placed on the map.
#pragma once

#include <vector>

#include "core/map/tile_matrix.h"

namespace maptile {

// What placing a grid needs to know of its coordinate system.
struct GridSystem {
  int32_t srid;
  double metres_per_unit;
  double period;  // how far east a cylindrical one comes round again, or else 0
};

class TileGrid {
 public:
  // The layouts are at least one, by rising level, with at most 2^31 tiles each way.
  TileGrid(const GridSystem& system, const std::vector<MatrixLayout>& layouts);

  int32_t srid() const { return matrices_[0].srid(); }
  int min_zoom() const { return matrices_.front().layout().level; }
  int max_zoom() const { return matrices_.back().layout().level; }
  const std::vector<TileMatrix>& matrices() const { return matrices_; }

  // Throws if the grid has no such level.
  const TileMatrix& matrix(int64_t zoom) const;

  // Whether each level splits the last one's tiles in four. Then all share one map, on which their
  // tiles nest, and one level down is one zoom down.
  bool halves() const { return halves_; }

 private:
  std::vector<TileMatrix> matrices_;
  bool halves_;
};

}  // namespace maptile
