#include "cli/metadata.h"

#include <utility>

namespace maptile::cli {

void fit_zooms(Metadata& metadata, int min_zoom, int max_zoom) {
  for (VectorLayer& layer : std::exchange(metadata.layers, {})) {
    // TileJSON gives a layer with no last zoom the tileset's, which the export may go beyond.
    const bool lasts = layer.max_zoom == metadata.max_zoom;
    layer.min_zoom = std::max(layer.min_zoom, min_zoom);
    layer.max_zoom = lasts ? max_zoom : std::min(layer.max_zoom, max_zoom);
    if (layer.min_zoom <= layer.max_zoom) metadata.layers.push_back(std::move(layer));
  }
  metadata.min_zoom = min_zoom;
  metadata.max_zoom = max_zoom;
}

void add_texts(Json& object, const Metadata& metadata) {
  const auto add = [&object](const char* key, const std::string& text) {
    if (!text.empty()) set_member(object, key, json_of(text));
  };
  add("name", metadata.name);
  add("description", metadata.description);
  add("attribution", metadata.attribution);
}

void add_layers(Json& object, const Metadata& metadata) {
  Json layers = json_array();
  for (const VectorLayer& layer : metadata.layers) {
    Json& described = layers.items.emplace_back(json_object());
    set_member(described, "id", json_of(layer.id));
    set_member(described, "fields", layer.fields);
    set_member(described, "minzoom", json_of(layer.min_zoom));
    set_member(described, "maxzoom", json_of(layer.max_zoom));
  }
  set_member(object, "vector_layers", std::move(layers));
}

}  // namespace maptile::cli
