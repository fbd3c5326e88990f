// Where to look for a tile's features, in the features' own coordinates.
#pragma once

#include <array>

#include "core/geometry/crs.h"
#include "core/geometry/gserialized.h"

namespace maptile {

// Every feature with a part in the tile has a bounding box that overlaps one of these boxes.
struct SearchArea {
  static constexpr int kMaxBoxes = 3;

  std::array<Bounds, kMaxBoxes> boxes;  // the first is the tile; the others are a world away
  int size = 0;                         // none for a tile that is off the Earth
  bool widened = false;  // the projection misbehaves here, so the one box is the whole plane

  const Bounds* begin() const { return boxes.data(); }
  const Bounds* end() const { return boxes.data() + size; }

  bool overlaps(const Bounds& box) const {
    return std::any_of(begin(), end(), [&](const Bounds& own) { return own.overlaps(box); });
  }

  static SearchArea everywhere();
};

// A tile and its margin in direct coordinates, or else in metres for 3857 and degrees for the rest.
// Web Mercator's first and last rows reach the poles. Empty for a tile that is off the Earth.
Bounds native_bounds(Tile tile, double margin, const Crs& crs);

// The area of a tile and its margin, which may be any size. It never fails: in doubt, it widens.
SearchArea search_area(Tile tile, double margin, const Crs& crs);

// The box in space around part of the unit sphere, which is how geography is indexed.
gserialized::GeocentricBox geocentric_box(const Bounds& degrees, double padding_metres);

}  // namespace maptile
