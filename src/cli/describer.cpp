#include "cli/describer.h"

#include "cli/progress.h"

namespace maptile::cli {
namespace {

void list_fields(const FieldCensus& census, Metadata& metadata) {
  for (VectorLayer& layer : metadata.layers) {
    if (census.complete(layer)) continue;
    warn("the metadata lists only " + show_count(layer.fields.keys.size()) +
             " of the attributes of layer " + in_quotes(layer.id) +
             ", though the tiles hold them all",
         "GDAL reads no others. Leave out a json or hstore column with the option \"columns\", or "
         "cast it to text in a view.");
  }
}

}  // namespace

Describer::Describer(Metadata of_source, const Options& options)
    : metadata_(std::move(of_source)), census_(metadata_.layers), bounds_(metadata_, options.bbox) {
  metadata_.tile_url = options.tile_url;
}

void Describer::add(Tile tile, std::string_view bytes) {
  ranges_[tile.z].add(Point<int64_t>{tile.x, tile.y});
  for (const TileLayer& layer : read_layers(bytes)) {
    census_.add(layer);
    bounds_.add(tile, layer);
  }
}

Metadata Describer::finish(Connection& connection, const Source& source) const {
  Metadata metadata = metadata_;
  fit_zooms(metadata, ranges_.begin()->first, ranges_.rbegin()->first);
  list_fields(census_, metadata);
  bounds_.settle(metadata);
  if (!metadata.grid.empty()) describe_grid(connection, source.schema(), ranges_, metadata);
  return metadata;
}

}  // namespace maptile::cli
