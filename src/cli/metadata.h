// What an export says of itself, and the JSON in which its forms say it.
#pragma once

#include <string>
#include <vector>

#include "cli/options.h"
#include "core/base/json.h"
#include "core/base/plane.h"

namespace maptile::cli {

// All of Web Mercator, rounded outwards.
constexpr Bbox kWholeMap{-180, -85.0511288, 180, 85.0511288};

struct VectorLayer {
  std::string id;
  Json fields;  // an object from each attribute's name to its type
  int min_zoom;
  int max_zoom;
};

// A text is empty where there is none.
struct Metadata {
  std::string name;
  std::string description;
  std::string attribution;
  std::string grid;  // empty for Web Mercator
  int min_zoom = 0;
  int max_zoom = 0;
  Bbox bounds = kWholeMap;  // west <= east
  Vertex centre{};          // in degrees; it means nothing in another grid
  std::vector<VectorLayer> layers;

  // These are for a folder alone.
  std::string tile_url;            // without one, the tiles are named relative to metadata.json
  Json gdal_keys = json_object();  // where another grid's tiles are
  bool bounds_mislead = false;     // whether GDAL would skip tiles if it were given the bounds
};

// Narrows a tileset's zooms to an export's, and drops the layers that are left with none.
void fit_zooms(Metadata& metadata, int min_zoom, int max_zoom);

// Adds the name, the description and the attribution to an object.
void add_texts(Json& object, const Metadata& metadata);

// Adds "vector_layers" to an object.
void add_layers(Json& object, const Metadata& metadata);

}  // namespace maptile::cli
