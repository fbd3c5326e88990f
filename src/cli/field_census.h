// Finds the attributes that tiles really have. Only the rows know the keys of a json or hstore
// column, or whether an id had to stay an attribute, and GDAL reads none that is not listed.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cli/metadata.h"
#include "cli/tile_layer.h"

namespace maptile::cli {

class FieldCensus {
 public:
  // How many attributes a layer may have beyond those declared, and how long their names may be
  // together. Those that are met first are kept, which favours the common ones.
  static constexpr size_t kMostFields = 10000;
  static constexpr size_t kMostNameBytes = size_t{1} << 20;

  explicit FieldCensus(const std::vector<VectorLayer>& declared);

  void add(const TileLayer& layer);

  // Adds what was found to a layer's fields, by name after the declared ones. An attribute with
  // values of several types is a "String", as MBTiles asks. False if some did not fit.
  bool complete(VectorLayer& layer) const;

 private:
  using Types = unsigned;  // a bit for each type of value

  struct Layer {
    std::map<std::string, Types, std::less<>> fields;
    size_t found = 0;
    size_t name_bytes = 0;
    bool is_cut = false;

    void note(std::string_view name, Types types);
  };

  std::map<std::string, Layer, std::less<>> layers_;
};

}  // namespace maptile::cli
