// How one layer of one tile is to be made, in the core's terms.
#pragma once

#include <string>
#include <vector>

#include "core/draw/tile_frame.h"
#include "core/layer/thinner.h"

namespace maptile {

struct LayerSpec {
  enum class SumType : uint8_t { kNumber, kReal };  // a number is an integer if it is whole

  TileFrame frame{};
  std::string name;  // in UTF-8

  // Every row as tile_mvtgeom draws it, in the order given. Only the frame and the name then count.
  bool verbatim = false;

  double tolerance = 0;
  double spacing = 0;
  size_t max_bytes = 0;
  bool labels = false;
  bool cluster = false;
  bool has_output_order = false;

  // The keys that are known beforehand: the columns', then the sums', and then point_count.
  StringPool keys;
  uint32_t column_count = 0;
  std::vector<SumType> sums;

  // Whether features carry counts or sums, in which each point must be in one tile only.
  bool has_totals() const { return cluster || !sums.empty(); }

  int finest_depth() const {
    return spacing > 0 ? Cells(frame).depth_of_side(spacing) : kFullDepth;
  }

  template <typename Archive>
  void transfer(Archive& archive) {
    archive(frame, name, verbatim, tolerance, spacing, max_bytes, labels, cluster, has_output_order,
            column_count, sums);
    keys.transfer(archive);
  }
};

}  // namespace maptile
