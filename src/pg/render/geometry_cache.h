// Keeps large geometries decompressed and indexed for the life of a connection, so that a tile
// costs by what is in it. Safe to call with C++ objects alive.
#pragma once

#include <memory>
#include <vector>

#include "core/draw/feature.h"
#include "pg/support/server.h"

namespace maptile::pg {

struct CachedGeometry {
  explicit CachedGeometry(Geometry source);

  std::vector<Vertex> vertices;
  Geometry geometry;
  FeatureIndex index;
};

// Null for a value that is not stored out of line, or is too large for maptile.geometry_cache.
// Throws NoPlace.
std::shared_ptr<CachedGeometry> find_cached_geometry(Datum datum);

void define_geometry_cache_setting();

}  // namespace maptile::pg
