// The one point that stands for a feature.
#pragma once

#include "core/draw/feature.h"

namespace maptile {

// Well inside its largest polygon; or else halfway along its longest line; or else a middle one of
// its points. The feature must not be empty. Throws NoPlace.
MapPoint label_point(const Feature& feature);

}  // namespace maptile
