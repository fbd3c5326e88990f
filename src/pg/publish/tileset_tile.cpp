#include "pg/publish/tileset_tile.h"

#include "pg/render/table_layer.h"
#include "pg/support/datum.h"
#include "pg/support/spatial_ref.h"

namespace maptile::pg {
namespace {

// An error if the tileset's grid has no such tile.
TileAddress address_in(const Tileset& tileset, TileNumbers numbers) {
  if (!tileset.grid) return {checked_tile(numbers.z, numbers.x, numbers.y)};
  blame_source([&] { find_tile_grid(*tileset.grid); });
  return find_tile_address(*tileset.grid, numbers.z, numbers.x, numbers.y);
}

}  // namespace

// A vector tile is its layers, one after another.
RenderedTile render_tile(const Tileset& tileset, TileNumbers numbers,
                         const std::function<OpenLayer(const TilesetLayer&)>& open) {
  const TileAddress address = address_in(tileset, numbers);
  std::string mvt;
  std::vector<std::string> thinned;
  for (const TilesetLayer& shown : tileset.layers) {
    if (!shown.shows_at(numbers.z)) continue;
    const OpenLayer layer = open(shown);
    layer.read([&] {
      const RenderedLayer rendered = render_layer(layer.source(), address, layer.options());
      mvt += rendered.bytes;
      if (rendered.is_thinned) thinned.push_back(shown.name());
    });
  }
  return {varlena_of(mvt), std::move(thinned)};
}

std::vector<Bounds> reach_of_tile(const Tileset& tileset, TileNumbers numbers, int32_t srid) {
  double margin = 0;
  for (const TilesetLayer& layer : tileset.layers) {
    if (layer.shows_at(numbers.z)) margin = std::max(margin, margin_of(layer.options));
  }
  const TileAddress address = address_in(tileset, numbers);
  SearchArea area = SearchArea::everywhere();
  try {
    area = find_search_area(id_of(address.tile), margin, srid, address.matrix.get());
  } catch (const NoPlace&) {  // NOLINT(bugprone-empty-catch): an unknown SRID may be anywhere
  }
  return {area.begin(), area.end()};
}

}  // namespace maptile::pg
