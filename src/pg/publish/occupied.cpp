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

class Survey {
 public:
  explicit Survey(const OccupiedRequest& request)
      : request_(request),
        area_(request.area ? std::optional(ShapeIndex(read_on_map(*request.area))) : std::nullopt),
        occupancy_(area_ ? &*area_ : nullptr, [this](int zoom, Tile block) { note(zoom, block); }) {
    for (int zoom = request.min_zoom; zoom <= request.max_zoom; zoom++)
      sorts_.try_emplace(zoom, zoom, request.order);
  }

  void scan(const TilesetLayer& layer) {
    const Occupancy::Reach reach{std::max(request_.min_zoom, layer.min_zoom),
                                 std::min(request_.max_zoom, layer.max_zoom.value_or(kMaxZoom)),
                                 margin_of(layer.options)};
    if (reach.min_zoom > reach.max_zoom) return;
    const Oid source = layer.open_source();
    const LayerDescription description = describe_layer(source, layer.options);
    const std::string query = "SELECT " + sql_identifier(description.geom_column) + " FROM " +
                              sql_relation(source) + " WHERE " +
                              (area_ ? search_condition(description, *area_, reach) : "true");
    for_each_geometry(query, [&](Datum datum) {
      guard_.attempt([&] { return add(datum, layer.options.srid, reach), true; });
    });
  }

  void drain(const std::function<void(Tile)>& visit) {
    uint64_t count = 0;
    for (auto& [zoom, sort] : sorts_) {
      sort.drain([&](Tile tile) {
        check_row_count(++count);
        visit(tile);
      });
    }
  }

 private:
  void add(Datum datum, int32_t assumed_srid, const Occupancy::Reach& reach) {
    tiles_of_feature_ = 0;
    if (const auto point = read_lone_point(datum)) {
      const Crs crs = find_crs(point->srid != kNoSrid ? point->srid : assumed_srid);
      occupancy_.add(crs.locate(point->vertex), reach);
    } else {
      occupancy_.add(read_on_map(datum, assumed_srid), reach);
    }
  }

  void note(int zoom, Tile block) {
    // So that a zoom far too deep is refused soon.
    check_row_count(tiles_of_feature_ += tiles_at_depth(zoom - block.z));
    sorts_.at(zoom).add(block);
  }

  const OccupiedRequest& request_;
  std::optional<ShapeIndex> area_;
  Occupancy occupancy_;
  std::map<int, BlockSort> sorts_;
  BadFeatureGuard guard_;
  uint64_t tiles_of_feature_ = 0;
};

}  // namespace

void find_occupied(const Tileset& tileset, const OccupiedRequest& request,
                   const std::function<void(Tile)>& visit) {
  Survey survey(request);
  with_rights_of(tileset, [&] {
    for (const TilesetLayer& layer : tileset.layers) survey.scan(layer);
  });
  survey.drain(visit);
}

}  // namespace maptile::pg
