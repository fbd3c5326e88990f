#include "core/map/tile_matrix.h"

#include <cfloat>

namespace maptile {
namespace {

uint64_t next_serial() {
  static uint64_t last = 0;
  return ++last;
}

MapBox corner_for(const MatrixLayout& layout, int zoom) {
  const int64_t height = layout.tiles.y * tile_side(zoom);
  const int64_t top = layout.counts_from_bottom ? kWorld - height : 0;
  return {0, top, layout.tiles.x * tile_side(zoom), top + height};
}

}  // namespace

TileMatrix::Axis::Axis(double origin_value, double tile, int zoom, int64_t origin_position,
                       int64_t last)
    : origin(origin_value),
      side(tile),
      step(tile_side(zoom)),
      scale(static_cast<double>(step) / side),
      anchor(origin_position),
      end(last) {
  const double rounding = 4 * DBL_EPSILON * (std::abs(origin * scale) + 0x1p53);
  if (!(rounding < static_cast<double>(step) / 0x1p14)) {
    throw Error(ErrorCode::kOutOfRange, "tiles of side " + show(std::abs(side)) +
                                            " are too small for an origin at " + show(origin));
  }
  error = static_cast<int64_t>(rounding) + 2;
}

int64_t TileMatrix::Axis::settle(int64_t estimate, double value) const {
  const int64_t edge = (estimate + step / 2) & -step;
  const double at_edge = value_at(static_cast<double>(edge));
  if (value == at_edge) return edge == end ? edge - 1 : edge;
  return (value < at_edge) == (side > 0) ? std::min(estimate, edge - 1)
                                         : std::max(estimate, edge + 1);
}

TileMatrix::TileMatrix(int32_t srid, const MatrixLayout& layout, int zoom, bool repeats)
    : srid_(srid),
      layout_(layout),
      zoom_(zoom),
      repeats_(repeats),
      serial_(next_serial()),
      box_(corner_for(layout, zoom)),
      x_(layout.origin.x, layout.cell_size * layout.pixels.x, zoom, 0, box_.max_x),
      y_(layout.origin.y, -layout.cell_size * layout.pixels.y, zoom,
         layout.counts_from_bottom ? kWorld : 0, box_.max_y) {
  reach_ = unproject(MapBox{0, 0, kWorld, kWorld}.grown(kReach - 2 * kWorld));
  if (!repeats) return;

  // As on Web Mercator: one turn each way from the prime meridian.
  const double centre = std::clamp(0.0, layout.origin.x, layout.origin.x + map_width());
  reach_.min_x = centre - map_width() / 360 * kMaxLongitude;
  reach_.max_x = centre + map_width() / 360 * kMaxLongitude;
}

Tile TileMatrix::embed(int64_t column, int64_t row) const {
  check_range("tile x", column, 0, static_cast<double>(layout_.tiles.x - 1));
  check_range("tile y", row, 0, static_cast<double>(layout_.tiles.y - 1));
  return {zoom_, column, layout_.counts_from_bottom ? tiles_across(zoom_) - 1 - row : row};
}

std::optional<Point<int32_t>> TileMatrix::column_and_row(Tile tile) const {
  const int64_t row = layout_.counts_from_bottom ? tiles_across(zoom_) - 1 - tile.y : tile.y;
  if (tile.z != zoom_ || tile.x >= layout_.tiles.x || row >= layout_.tiles.y) return std::nullopt;
  return Point<int32_t>{static_cast<int32_t>(tile.x), static_cast<int32_t>(row)};
}

std::optional<Tile> TileMatrix::owner(MapPoint p) const {
  if (repeats_) p.x &= kWorld - 1;
  if (!box_.holds(p) || p.x == box_.max_x || p.y == box_.max_y) return std::nullopt;
  return maptile::owner(p, zoom_);
}

Bounds TileMatrix::unproject(const MapBox& box) const {
  const auto at = [this](MapPoint p) {
    return unproject(Point<double>{static_cast<double>(p.x), static_cast<double>(p.y)});
  };
  return Bounds::around(at(box.low()), at(box.high()));
}

Bounds TileMatrix::bounds(Tile tile, double margin) const {
  const Bounds own = unproject(map_box(tile));
  const double tiles = std::ldexp(margin, zoom_ - tile.z);
  return {own.min_x - tiles * x_.side, own.min_y + tiles * y_.side, own.max_x + tiles * x_.side,
          own.max_y - tiles * y_.side};
}

}  // namespace maptile
