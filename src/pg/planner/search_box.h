// A tile's search area as values for PostGIS's && and its indexes.
#pragma once

#include "core/geometry/search_area.h"
#include "pg/support/server.h"

namespace maptile::pg {

// The area of a geometry column. If its SRID is not stated or not defined, that is everywhere.
SearchArea index_search_area(TileId tile, double margin, int32_t srid, const TileMatrix* matrix = nullptr);

// With no SRID, a box that is wide enough for any datum. It may raise a server error.
Datum search_geography(TileId tile, double margin, int32_t srid, const TileMatrix* matrix);

}  // namespace maptile::pg
