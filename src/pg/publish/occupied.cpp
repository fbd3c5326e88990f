#include "pg/publish/occupied.h"

#include <map>

#include "core/cover/cover.h"
#include "core/cover/occupancy.h"
#include "core/draw/snapper.h"
#include "pg/publish/occupied_sort.h"
#include "pg/publish/statements.h"
#include "pg/render/table_layer.h"
#include "pg/support/catalog.h"
#include "pg/support/geometry_io.h"
#include "pg/support/row_stream.h"

namespace maptile::pg {
namespace {

constexpr uint64_t kMostSearchTiles = 4;

// A feature too small to draw becomes a line or a square of one unit, which may stand this far off.
constexpr double kStrayUnits = 1;

double margin_of(const RenderOptions& options) {
  return TileFrame{{}, options.extent, options.buffer}.margin() + kStrayUnits / options.extent;
}

// A condition by which an index finds all that reaches the area's tiles: that it is in one of the
// few tiles above them.
std::string search_condition(const LayerDescription& layer, const ShapeIndex& area,
                             const Occupancy::Reach& reach) {
  int zoom = reach.min_zoom;
  const auto margin = [&] { return std::ldexp(reach.margin, zoom - reach.min_zoom); };
  while (zoom > 0 &&
         (margin() > 1 || Cover(area, {zoom}).count(kMostSearchTiles) > kMostSearchTiles)) {
    zoom--;
  }
  if (zoom == 0) return "true";

  const std::string ours = guarded(maptile_schema);
  const std::string call = ours +
                           (layer.is_geography ? ".tile_bbox_intersects(" : "._tile_may_draw(") +
                           sql_identifier(layer.geom_column) + "::" + guarded(postgis_schema) +
                           (layer.is_geography ? ".geography, " : ".geometry, ") + ours + ".tile(";
  std::string condition = "false";
  Cover cover(area, {zoom});
  while (const std::optional<TileId> id = cover.next()) {
    const Tile tile = tile_of(*id);
    condition += " OR " + call + std::to_string(zoom) + ", " + std::to_string(tile.x) + ", " +
                 std::to_string(tile.y) + "), " + show(margin()) + "::pg_catalog.float8, " +
                 std::to_string(layer.srid) + ")";
  }
  return condition;
}

// Some zooms of a grid whose tiles nest on one map.
struct Pyramid {
  const TileMatrix* matrix;  // that of the first zoom; null for Web Mercator
  int min_zoom;
  int max_zoom;

  // How much deeper on the map a tile is than its zoom says.
  int offset() const { return matrix != nullptr ? matrix->zoom() - matrix->layout().level : 0; }
};

std::vector<Pyramid> pyramids_of(const StoredGrid* stored, const OccupiedRequest& request) {
  if (stored == nullptr) return {{nullptr, request.min_zoom, request.max_zoom}};
  std::vector<Pyramid> pyramids;
  for (const TileMatrix& matrix : stored->grid.matrices()) {
    const int zoom = matrix.layout().level;
    if (zoom < request.min_zoom || zoom > request.max_zoom) continue;
    if (pyramids.empty() || !stored->grid.halves()) pyramids.push_back({&matrix, zoom, zoom});
    pyramids.back().max_zoom = zoom;
  }
  return pyramids;
}

std::optional<ShapeIndex> read_area(const OccupiedRequest& request, const TileMatrix* matrix) {
  if (!request.area) return std::nullopt;
  return ShapeIndex(read_on_map(*request.area, kNoSrid, matrix));
}

// Finds the occupied tiles of a pyramid, as they are on its map.
class Survey {
 public:
  Survey(const Pyramid& pyramid, const OccupiedRequest& request)
      : pyramid_(pyramid),
        area_(read_area(request, pyramid.matrix)),
        occupancy_(pyramid.matrix, area_ ? &*area_ : nullptr,
                   [this](int depth, Tile block) { note(depth, block); }) {
    for (int zoom = pyramid.min_zoom; zoom <= pyramid.max_zoom; zoom++)
      sorts_.try_emplace(zoom + pyramid.offset(), zoom + pyramid.offset(), request.order);
  }

  void scan(const TilesetLayer& layer) {
    const int min_zoom = std::max(pyramid_.min_zoom, layer.min_zoom);
    const int max_zoom = std::min(pyramid_.max_zoom, layer.max_zoom.value_or(pyramid_.max_zoom));
    if (min_zoom > max_zoom) return;
    const Occupancy::Reach reach{min_zoom + pyramid_.offset(), max_zoom + pyramid_.offset(),
                                 margin_of(layer.options)};
    const Oid source = layer.open_source();
    const LayerDescription description = describe_layer(source, layer.options);
    std::string query =
        "SELECT " + sql_identifier(description.geom_column) + " FROM " + sql_relation(source);
    if (area_ && pyramid_.matrix == nullptr)
      query += " WHERE " + search_condition(description, *area_, reach);
    for_each_geometry(query, [&](Datum datum) {
      guard_.attempt([&] { return add(datum, layer.options.srid, reach), true; });
    });
  }

  void drain(const std::function<void(Tile)>& visit) {
    for (auto& [depth, sort] : sorts_) sort.drain(visit);
  }

 private:
  void add(Datum datum, int32_t assumed_srid, const Occupancy::Reach& reach) {
    tiles_of_feature_ = 0;
    if (const auto point = read_lone_point(datum)) {
      const int32_t srid = point->srid != kNoSrid ? point->srid : assumed_srid;
      occupancy_.add(find_crs(srid, false, pyramid_.matrix).locate(point->vertex), reach);
    } else {
      occupancy_.add(read_on_map(datum, assumed_srid, pyramid_.matrix), reach);
    }
  }

  void note(int depth, Tile block) {
    // So that a zoom far too deep is refused soon.
    check_row_count(tiles_of_feature_ += tiles_at_depth(depth - block.z));
    sorts_.at(depth).add(block);
  }

  Pyramid pyramid_;
  std::optional<ShapeIndex> area_;
  Occupancy occupancy_;
  std::map<int, BlockSort> sorts_;
  BadFeatureGuard guard_;
  uint64_t tiles_of_feature_ = 0;
};

}  // namespace

void find_occupied(const Tileset& tileset, const OccupiedRequest& request,
                   const std::function<void(Tile)>& visit) {
  const std::shared_ptr<const StoredGrid> stored =
      tileset.grid ? find_tile_grid(*tileset.grid) : nullptr;
  uint64_t count = 0;
  for (const Pyramid& pyramid : pyramids_of(stored.get(), request)) {
    Survey survey(pyramid, request);
    with_rights_of(tileset, [&] {
      for (const TilesetLayer& layer : tileset.layers) survey.scan(layer);
    });
    survey.drain([&](Tile tile) {
      const int zoom = tile.z - pyramid.offset();
      const auto place = column_and_row(tile, stored ? &stored->grid.matrix(zoom) : nullptr);
      if (!place) return;
      check_row_count(++count);
      visit({zoom, place->x, place->y});
    });
  }
}

}  // namespace maptile::pg
