// A tile's search area as values for PostGIS's && and its indexes.
#pragma once

#include "core/geometry/search_area.h"
#include "core/map/extent.h"
#include "pg/support/geometry_io.h"
#include "pg/support/tile_address.h"

namespace maptile::pg {

// In place of a search box's number: one box around them all, however many there are.
constexpr int kEnclosingBox = -1;

// What a filter looks for. Safe to use with C++ objects alive.
struct TileSearch {
  TileId tile;
  double margin = 0;
  int32_t srid = kNoSrid;              // of the features, if it is stated
  const TileMatrix* matrix = nullptr;  // lasts until the next look-up of a grid

  // From the argument `first` on: a tile, or else z, x, y and a grid; then a margin and an SRID.
  static TileSearch from_args(FunctionCallInfo fcinfo, int first, bool has_grid) {
    const int next = first + (has_grid ? 4 : 1);
    TileSearch search{0, check_margin(PG_GETARG_FLOAT8(next)),
                      check_srid(PG_GETARG_INT32(next + 1))};
    if (!has_grid) {
      search.tile = id_arg(fcinfo, first);
      return search;
    }
    const int32_t z = PG_GETARG_INT32(first);
    search.matrix = find_tile_matrix(text_arg(fcinfo, first + 3), z).get();
    search.tile =
        id_of(embed(z, PG_GETARG_INT32(first + 1), PG_GETARG_INT32(first + 2), search.matrix));
    return search;
  }

  TileSearch in_srid(int32_t other) const { return {tile, margin, other, matrix}; }

  // Throws NoPlace if the SRID is not defined.
  const SearchArea& area() const { return find_search_area(tile, margin, srid, matrix); }

  // The area of a geometry column. If its SRID is not stated or not defined, that is everywhere.
  SearchArea index_area() const;

  // The box of a geography column. With no SRID, it is wide enough for any datum.
  Datum geography_box() const;
};

}  // namespace maptile::pg
