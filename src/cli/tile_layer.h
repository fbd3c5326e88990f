// One layer of a vector tile that the server has just written, taken apart no further than the
// command needs. VectorTileReader would check and decode all of it, and refuse a very large tile.
#pragma once

#include <protozero/pbf_reader.hpp>
#include <string_view>
#include <vector>

#include "core/layer/vector_tile_format.h"

namespace maptile::cli {

// It points into the tile's bytes.
struct TileLayer {
  std::string_view name;
  uint32_t extent = 4096;
  std::vector<std::string_view> keys;
  std::vector<protozero::data_view> values;
  std::vector<protozero::data_view> features;
};

// Takes a tile that is not compressed.
inline std::vector<TileLayer> read_layers(std::string_view tile) {
  const auto text = [](protozero::data_view view) {
    return std::string_view(view.data(), view.size());
  };
  std::vector<TileLayer> layers;
  for (protozero::pbf_reader whole(tile.data(), tile.size()); whole.next(mvt::kLayer);) {
    TileLayer& layer = layers.emplace_back();
    for (protozero::pbf_reader message = whole.get_message(); message.next();) {
      switch (message.tag()) {
        case mvt::kName:
          layer.name = text(message.get_view());
          break;
        case mvt::kExtent:
          layer.extent = message.get_uint32();
          break;
        case mvt::kKey:
          layer.keys.push_back(text(message.get_view()));
          break;
        case mvt::kValue:
          layer.values.push_back(message.get_view());
          break;
        case mvt::kFeature:
          layer.features.push_back(message.get_view());
          break;
        default:
          message.skip();
      }
    }
  }
  return layers;
}

}  // namespace maptile::cli
