// Finds our objects and PostGIS's, in whatever schemas they are, and whatever the search path.
// Each function may raise a server error. Results are cached until the catalog changes.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

enum class Extension { kMaptile, kPostgis, kCount };

enum class Type { kTile, kGeometry, kGeography, kBox2d, kCount };

enum class Function {
  // Ours.
  kLastDescendant,
  kLineage,
  kWithinRange,
  kGeometrySearchBox,
  kGeographySearchBox,
  // PostGIS's.
  kCurveToLine,
  kAsMvtGeom,
  kProtobufVersion,
  kBox2d,
  kGeographyOverlaps,
  kCount
};

enum class Operator {
  kTileEqual,
  kTileAtLeast,
  kTileAtMost,
  kTileWithin,
  kGeometryOverlaps,
  kGeographyOverlaps,
  kCount
};

Oid oid_of(Type type);
Oid oid_of(Function function);
Oid oid_of(Operator op);

// Geometry, geography, or a domain over one.
bool is_spatial_type(Oid type);

Oid schema_of(Extension extension);

// For a function that is needed too seldom to be worth caching.
Oid find_function(Extension extension, const char* name, std::initializer_list<Oid> types);

// Quoted, for use in a query.
const char* maptile_schema();
const char* postgis_schema();

// Calls a function that is not polymorphic, with no null argument.
NullableDatum call(Function function, std::initializer_list<Datum> arguments);

void watch_catalog();

}  // namespace maptile::pg
