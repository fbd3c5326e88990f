// Makes the fullest layer that fits its budget from what a thinner holds.
//
// If all of it fits, that is the layer. Otherwise the features that can be seen lose detail for as
// long as that helps them to fit, and then the layer takes level after level, the last by rank.
#pragma once

#include <string>

#include "core/draw/feature_drawer.h"
#include "core/layer/layer_spec.h"

namespace maptile {

struct FittedLayer {
  std::string bytes;
  bool is_thinned;         // features were left out to keep to max_bytes
  size_t oversized_count;  // of those, the ones that were passed over lest they crowd out the rest
};

FittedLayer fit_layer(const LayerSpec& spec, Thinner& thinner, FeatureDrawer& drawer);

}  // namespace maptile
