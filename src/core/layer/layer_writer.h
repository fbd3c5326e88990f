// Writes some of a thinner's candidates as a layer, each with what it stands for.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/layer/layer_spec.h"

namespace maptile {

// The candidates that are to be written, and the tallies that they have by then.
struct Selection {
  std::vector<uint32_t> kept;
  std::vector<Tally> tallies;  // by candidate
  std::vector<ExactSum> sums;  // the same, a spec's sums for each
  int depth;                   // the finest at which every cell has kept a feature

  // All that the thinner holds.
  static Selection of_all(const Thinner& thinner);
};

// `geometry` has the commands of each candidate. One with none is left out.
std::string write_layer(const LayerSpec& spec, Thinner& thinner, Selection selection,
                        const std::vector<std::string_view>& geometry);

}  // namespace maptile
