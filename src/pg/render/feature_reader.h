// From a stored geometry or geography to a feature that can be drawn.
// Safe to call with C++ objects alive.
#pragma once

#include <memory>

#include "core/draw/feature_drawer.h"
#include "pg/render/geometry_cache.h"

namespace maptile::pg {

class FeatureReader {
 public:
  // The result lasts until the next call, and may point into the datum or the current memory
  // context. With no SRID it takes `assumed_srid`. `matrix` is null for Web Mercator. Throws
  // NoPlace, as Feature::check_place() does.
  const Feature& read(Datum datum, int32_t assumed_srid, const TileMatrix* matrix);

 private:
  Feature feature_;
  std::shared_ptr<CachedGeometry> cached_;
};

std::unique_ptr<FeatureDrawer> make_drawer();

}  // namespace maptile::pg
