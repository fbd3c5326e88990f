// The coordinate systems of spatial_ref_sys. Safe to call with C++ objects alive.
#pragma once

#include "core/geometry/crs.h"
#include "core/geometry/search_area.h"

namespace maptile::pg {

const Projection* find_projection(int32_t srid);

// Throws NoPlace for an SRID that is not defined. The result lasts until the next SQL function
// call.
inline Crs find_crs(int32_t srid, bool geodetic = false) {
  return {srid, geodetic, Crs::is_native(srid) ? nullptr : find_projection(srid)};
}

// search_area(), remembered for the tiles that were asked for lately.
const SearchArea& find_search_area(TileId tile, double margin, int32_t srid);

// An SRID as an argument.
inline int32_t check_srid(int32_t srid) { return check_range("SRID", srid, 0, 999999); }

}  // namespace maptile::pg
