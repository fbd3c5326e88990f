// From a geometry to its tiles.
#include "core/cover/cover.h"

#include "core/map/extent.h"
#include "pg/support/geometry_io.h"
#include "pg/support/row_stream.h"
#include "pg/support/tile_address.h"

namespace maptile::pg {
namespace {

struct Request {
  CoverSpec spec;
  ShapeIndex shape;
};

Request shape_request(FunctionCallInfo fcinfo, bool compact) {
  const CoverSpec spec{zoom_arg(fcinfo, 1), parse_cover_mode(text_arg(fcinfo, 2)),
                       check_margin(PG_GETARG_FLOAT8(3)), compact};
  return {spec, ShapeIndex(read_on_map(PG_GETARG_DATUM(0)))};
}

Request bbox_request(FunctionCallInfo fcinfo) {
  return {{zoom_arg(fcinfo, 4)},
          ShapeIndex(trace_bbox(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2),
                                PG_GETARG_FLOAT8(3)))};
}

std::shared_ptr<const TileMatrix> matrix_args(FunctionCallInfo fcinfo) {
  return find_tile_matrix(text_arg(fcinfo, 2), PG_GETARG_INT32(1));
}

Request grid_request(FunctionCallInfo fcinfo, const TileMatrix* matrix) {
  const std::string_view mode = guarded([fcinfo] { return text_arg(fcinfo, 3); });
  const CoverSpec spec{matrix != nullptr ? matrix->zoom() : zoom_arg(fcinfo, 1),
                       parse_cover_mode(mode), check_margin(PG_GETARG_FLOAT8(4))};
  return {spec, ShapeIndex(read_on_map(PG_GETARG_DATUM(0), kNoSrid, matrix))};
}

Cover open_cover(const Request& request) {
  Cover cover(request.shape, request.spec);
  if (request.shape.most_tiles(request.spec.zoom) > static_cast<double>(row_limit())) {
    check_row_count(cover.count(row_limit()));
  }
  return cover;
}

class GridCover {
 public:
  explicit GridCover(FunctionCallInfo fcinfo)
      : matrix_(matrix_args(fcinfo)), cover_(open_cover(grid_request(fcinfo, matrix_.get()))) {}

  std::optional<Point<int32_t>> next() {
    const std::optional<TileId> id = cover_.next();
    if (!id) return std::nullopt;
    return column_and_row(tile_of(*id), matrix_.get());
  }

 private:
  std::shared_ptr<const TileMatrix> matrix_;
  Cover cover_;
};

// To keep planning quick, counts at the zoom where the outline has a few thousand tiles, and goes
// on at the rate at which the count was growing there.
double estimate(const Request& request) {
  CoverSpec coarse = request.spec;
  while (coarse.zoom > 1 && request.shape.outline_tiles(coarse.zoom) > 2000) coarse.zoom--;
  const auto rows = static_cast<double>(Cover(request.shape, coarse).count());
  const int zooms_left = request.spec.zoom - coarse.zoom;
  if (zooms_left == 0) return rows;
  coarse.zoom--;
  const auto before = static_cast<double>(Cover(request.shape, coarse).count());
  return rows * std::pow(std::clamp(rows / std::max(before, 1.0), 1.0, 4.0), zooms_left);
}

}  // namespace

MAPTILE_FUNCTION(tile_cover) {
  return stream_checked_tiles(fcinfo,
                              [fcinfo] { return open_cover(shape_request(fcinfo, false)); });
}

MAPTILE_FUNCTION(tile_cover_compact) {
  return stream_checked_tiles(fcinfo, [fcinfo] { return open_cover(shape_request(fcinfo, true)); });
}

MAPTILE_FUNCTION(tile_cover_bbox) {
  return stream_checked_tiles(fcinfo, [fcinfo] { return open_cover(bbox_request(fcinfo)); });
}

MAPTILE_FUNCTION(tile_grid_cover) {
  const auto tile = row_source(fcinfo, [fcinfo] { return GridCover(fcinfo); }).next();
  if (!tile) return return_row(fcinfo, std::nullopt);
  FuncCallContext* const call = SRF_PERCALL_SETUP();
  if (call->tuple_desc == nullptr)
    call->tuple_desc = result_row_type(fcinfo, call->multi_call_memory_ctx);
  return return_row(fcinfo, row_of(call->tuple_desc, PG_GETARG_DATUM(1), Int32GetDatum(tile->x),
                                   Int32GetDatum(tile->y)));
}

MAPTILE_FUNCTION(tile_grid_cover_support) {
  return estimate_rows(fcinfo, [](FunctionCallInfo known) {
    return estimate(grid_request(known, matrix_args(known).get()));
  });
}

MAPTILE_FUNCTION(tile_cover_support) {
  return estimate_rows(
      fcinfo, [](FunctionCallInfo known) { return estimate(shape_request(known, false)); });
}

MAPTILE_FUNCTION(tile_cover_compact_support) {
  return estimate_rows(fcinfo,
                       [](FunctionCallInfo known) { return estimate(shape_request(known, true)); });
}

MAPTILE_FUNCTION(tile_cover_bbox_support) {
  return estimate_rows(fcinfo,
                       [](FunctionCallInfo known) { return estimate(bbox_request(known)); });
}

MAPTILE_FUNCTION(tile_count) {
  const Request request = shape_request(fcinfo, false);
  PG_RETURN_INT64(Cover(request.shape, request.spec).count());
}

MAPTILE_FUNCTION(tile_enclosing) {
  return datum_or_null(fcinfo, enclosing_tile(ShapeIndex(read_on_map(PG_GETARG_DATUM(0)))));
}

}  // namespace maptile::pg
