// Where a feature is on the map and how large, at a small part of the cost of drawing it.
#pragma once

#include "core/draw/feature.h"

namespace maptile {

struct FeatureSize {
  MapBox box;
  MapPoint anchor;  // a middle point of points or lines, or the centre of polygons' box
  double size;      // length or area in map units, near enough; 0 for points
  bool is_bounded;  // the box surely holds them, and drawing them will not throw
};

// Of its parts of one dimension, which it must have. Throws NoPlace.
FeatureSize measure(const Feature& feature, int dimension);

}  // namespace maptile
