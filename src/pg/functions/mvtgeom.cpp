// tile_mvtgeom.
#include "pg/render/feature_reader.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

struct DrawingState {
  std::unique_ptr<FeatureDrawer> drawer = make_drawer();
  FeatureReader reader;
  BadFeatureGuard guard;

  const Drawing& draw(Datum datum, const TileFrame& frame) {
    if (const auto point = read_lone_point(datum)) {
      const Crs crs = find_crs(point->srid);
      return drawer->draw_point(crs.locate(point->vertex), crs, frame);
    }
    return drawer->draw(reader.read(datum, kNoSrid, nullptr), frame);
  }
};

}  // namespace

// ST_AsMVTGeom keeps the SRID of what it was given, though the coordinates are the grid's.
MAPTILE_FUNCTION(tile_mvtgeom) {
  const TileFrame frame =
      TileFrame::checked(tile_arg(fcinfo, 1), PG_GETARG_INT32(2), PG_GETARG_INT32(3));
  DrawingState& state = call_state<DrawingState>(fcinfo);
  const Drawing* const drawing =
      state.guard.attempt([&] { return &state.draw(PG_GETARG_DATUM(0), frame); }).value_or(nullptr);
  if (drawing == nullptr || drawing->paths.empty()) PG_RETURN_NULL();
  if (drawing->points.size() == 1) {
    const GridPoint p = drawing->points[0];
    return point_datum({1.0 * p.x, 1.0 * p.y}, kMercatorSrid);
  }
  return write_geometry(
      [&](char* out) { return gserialized::write_paths(*drawing, kMercatorSrid, out); });
}

}  // namespace maptile::pg
