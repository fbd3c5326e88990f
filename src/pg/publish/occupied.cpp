#include "pg/publish/occupied.h"

#include <map>

#include "core/cover/cover.h"
#include "core/cover/occupancy.h"
#include "pg/publish/occupied_sort.h"
#include "pg/publish/open_layer.h"
#include "pg/render/table_layer.h"
#include "pg/support/geometry_io.h"
#include "pg/support/row_stream.h"
#include "pg/support/snapshot.h"

namespace maptile::pg {
namespace {

constexpr uint64_t kMostSearchTiles = 4;

// A filter by which an index finds all that reaches the area's tiles: the few tiles above them.
TileFilter filter_around(const ShapeIndex& area, const Occupancy::Reach& reach) {
  int zoom = reach.min_zoom;
  const auto margin = [&] { return std::ldexp(reach.margin, zoom - reach.min_zoom); };
  while (zoom > 0 && Cover(area, {zoom}).count(kMostSearchTiles) > kMostSearchTiles) zoom--;
  if (zoom == 0) return {};

  TileFilter filter{{}, margin()};
  Cover cover(area, {zoom});
  while (const std::optional<TileId> id = cover.next()) filter.tiles.push_back({tile_of(*id)});
  return filter;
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
class PyramidScan {
 public:
  PyramidScan(const Pyramid& pyramid, const OccupiedRequest& request)
      : pyramid_(pyramid),
        area_(read_area(request, pyramid.matrix)),
        occupancy_(pyramid.matrix, area_ ? &*area_ : nullptr,
                   [this](int depth, Tile block) { note(depth, block); }) {
    for (int zoom = pyramid.min_zoom; zoom <= pyramid.max_zoom; zoom++)
      sorts_.try_emplace(zoom + pyramid.offset(), zoom + pyramid.offset(), request.order);
  }

  void add_layer(const Tileset& tileset, const TilesetLayer& layer) {
    const int min_zoom = std::max(pyramid_.min_zoom, layer.min_zoom);
    const int max_zoom = std::min(pyramid_.max_zoom, layer.max_zoom.value_or(pyramid_.max_zoom));
    if (min_zoom > max_zoom) return;
    const Occupancy::Reach reach{min_zoom + pyramid_.offset(), max_zoom + pyramid_.offset(),
                                 margin_of(layer.options)};
    const TileFilter filter =
        area_ && pyramid_.matrix == nullptr ? filter_around(*area_, reach) : TileFilter();
    const auto take = [&](Datum datum, int32_t srid) {
      guard_.attempt([&] { return add(datum, srid, reach), true; });
    };
    const OpenLayer open = OpenLayer::open(tileset, layer);
    open.read([&] { for_each_geometry(open.source(), layer.options, filter, take); });
  }

  void drain(const std::function<void(Tile)>& visit) {
    for (auto& [depth, sort] : sorts_) sort.drain(visit);
  }

 private:
  void add(Datum datum, int32_t srid, const Occupancy::Reach& reach) {
    tiles_of_feature_ = 0;
    if (const auto point = read_lone_point(datum)) {
      occupancy_.add(find_crs(srid, false, pyramid_.matrix).locate(point->vertex), reach);
    } else {
      occupancy_.add(read_on_map(datum, srid, pyramid_.matrix), reach);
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
    std::optional<PyramidScan> scan;
    retry_if_replaced([&] {
      scan.emplace(pyramid, request);
      for (const TilesetLayer& layer : tileset.layers) scan->add_layer(tileset, layer);
    });
    scan->drain([&](Tile tile) {
      const int zoom = tile.z - pyramid.offset();
      const auto place = column_and_row(tile, stored ? &stored->grid.matrix(zoom) : nullptr);
      if (!place) return;
      check_row_count(++count);
      visit({zoom, place->x, place->y});
    });
  }
}

}  // namespace maptile::pg
