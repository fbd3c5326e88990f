// tile_mvtgeom.
#include "pg/render/feature_reader.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

// ST_AsMVTGeom keeps the SRID of what it was given, though the coordinates are the grid's.
Datum drawing_datum(const Drawing& drawing) {
  return write_geometry(
      [&](char* out) { return gserialized::write_paths(drawing, kMercatorSrid, out); });
}

struct DrawingState {
  std::unique_ptr<FeatureDrawer> drawer = make_drawer();
  FeatureReader reader;
  BadFeatureGuard guard;
};

}  // namespace

MAPTILE_FUNCTION(tile_mvtgeom) {
  const TileFrame frame =
      TileFrame::checked(tile_arg(fcinfo, 1), PG_GETARG_INT32(2), PG_GETARG_INT32(3));
  DrawingState& state = call_state<DrawingState>(fcinfo);
  if (const auto point = read_lone_point(PG_GETARG_DATUM(0))) {
    if (const auto drawn = state.drawer->draw_point(point->vertex, point->srid, frame))
      return point_datum(*drawn, kMercatorSrid);
  }
  const auto drawing = state.guard.attempt([&] {
    return &state.drawer->draw(state.reader.read(PG_GETARG_DATUM(0), kNoSrid, nullptr), frame);
  });
  if (!drawing || (*drawing)->paths.empty()) PG_RETURN_NULL();
  return drawing_datum(**drawing);
}

}  // namespace maptile::pg
