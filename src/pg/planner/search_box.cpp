#include "pg/planner/search_box.h"

#include <cfloat>

#include "core/map/extent.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

constexpr double kWidestDatumShiftMetres = 2500;

}  // namespace

SearchArea index_search_area(TileId tile, double margin, int32_t srid, const TileMatrix* matrix) {
  if (srid == kNoSrid) return SearchArea::everywhere();
  try {
    return find_search_area(tile, margin, srid, matrix);
  } catch (const NoPlace&) {
    return SearchArea::everywhere();
  }
}

Datum search_geography(TileId tile, double margin, int32_t srid, const TileMatrix* matrix) {
  const SearchArea area = index_search_area(tile, margin, srid != kNoSrid ? srid : kDegreesSrid, matrix);
  // A tile that is off the Earth has no box, and any small one will do.
  const Bounds degrees =
      area.widened ? Bounds{-180, -90, 180, 90} : area.size > 0 ? area.boxes[0] : Bounds{0, 0, 0, 0};
  const auto box = geocentric_box(degrees, srid == kNoSrid ? kWidestDatumShiftMetres : 0);
  return write_geometry(
      [&](char* out) { return gserialized::write_search_geography(box, degrees, out); });
}

MAPTILE_FUNCTION(tile_search_geometry) {
  const int32_t srid = check_srid(PG_GETARG_INT32(2));
  const SearchArea area =
      index_search_area(id_arg(fcinfo, 0), check_margin(PG_GETARG_FLOAT8(1)), srid);
  const int box = PG_GETARG_INT32(3);
  if (box < 0 || box >= area.size) PG_RETURN_NULL();
  const auto held = [](double value) { return std::clamp<double>(value, -FLT_MAX, FLT_MAX); };
  const Bounds b = area.boxes[box].grown(gserialized::kArcOvershoot);
  return box_datum({held(b.min_x), held(b.min_y), held(b.max_x), held(b.max_y)}, srid);
}

MAPTILE_FUNCTION(tile_search_geography) {
  return search_geography(id_arg(fcinfo, 0), check_margin(PG_GETARG_FLOAT8(1)),
                          check_srid(PG_GETARG_INT32(2)), nullptr);
}

}  // namespace maptile::pg
