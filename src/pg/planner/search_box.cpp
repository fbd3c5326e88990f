#include "pg/planner/search_box.h"

#include <cfloat>

namespace maptile::pg {
namespace {

constexpr double kWidestDatumShiftMetres = 2500;

// The last argument tells which.
Datum geometry_box(FunctionCallInfo fcinfo, bool has_grid) {
  const TileSearch search = TileSearch::from_args(fcinfo, 0, has_grid);
  const SearchArea area = search.index_area();
  const int box = PG_GETARG_INT32(PG_NARGS() - 1);
  Bounds wanted;
  for (int i = 0; i < area.size; i++) {
    if (i == box || box == kEnclosingBox) wanted.add(area.boxes[i]);
  }
  if (wanted.empty()) PG_RETURN_NULL();
  const auto held = [](double value) { return std::clamp<double>(value, -FLT_MAX, FLT_MAX); };
  const Bounds b = wanted.grown(gserialized::kArcOvershoot);
  return box_datum({held(b.min_x), held(b.min_y), held(b.max_x), held(b.max_y)}, search.srid);
}

}  // namespace

SearchArea TileSearch::index_area() const {
  if (srid == kNoSrid) return SearchArea::everywhere();
  try {
    return area();
  } catch (const NoPlace&) {
    return SearchArea::everywhere();
  }
}

Datum TileSearch::geography_box() const {
  const SearchArea found = in_srid(srid != kNoSrid ? srid : kDegreesSrid).index_area();
  Bounds degrees{0, 0, 0, 0};  // any small box will do for a tile that is off the Earth
  if (found.size > 0) degrees = found.widened ? Bounds{-180, -90, 180, 90} : found.boxes[0];
  const auto box = geocentric_box(degrees, srid == kNoSrid ? kWidestDatumShiftMetres : 0);
  return guarded([&] {
    return write_geometry(
        [&](char* out) { return gserialized::write_search_geography(box, degrees, out); });
  });
}

MAPTILE_FUNCTION(tile_search_geometry) { return geometry_box(fcinfo, false); }
MAPTILE_FUNCTION(tile_grid_search_geometry) { return geometry_box(fcinfo, true); }

MAPTILE_FUNCTION(tile_search_geography) {
  return TileSearch::from_args(fcinfo, 0, false).geography_box();
}

MAPTILE_FUNCTION(tile_grid_search_geography) {
  return TileSearch::from_args(fcinfo, 0, true).geography_box();
}

}  // namespace maptile::pg
