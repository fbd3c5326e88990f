// Makes the fullest layer that fits its budget from what a thinner holds.
//
// If all of it fits, that is the layer. Otherwise the features that can be seen lose detail for as
// long as that helps them to fit, and then the layer takes level after level, the last by rank.
#pragma once

#include <string>

#include "core/draw/feature_drawer.h"
#include "core/layer/layer_spec.h"

namespace maptile {

// Adds to `oversized` the features that it passes over because they would crowd out the rest.
std::string fit_layer(const LayerSpec& spec, Thinner& thinner, FeatureDrawer& drawer,
                      size_t& oversized);

}  // namespace maptile
