// Reads the features of a Mapbox Vector Tile, version 1 or 2, compressed or not, from anywhere.
//
//   VectorTileReader reader(bytes);
//   while (const VectorTileReader::Feature* feature = reader.next()) ...
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

class VectorTileReader {
 public:
  // Before and after decompression.
  static constexpr size_t kLargestTile = 64 << 20;

  // Features share their keys and values, so a small tile can stand for huge rows. Written out, a
  // feature may take kLargestFeature bytes, and all of them that and kMostGrowth times the input.
  static constexpr size_t kLargestFeature = 64 << 20;
  static constexpr size_t kMostGrowth = 200;

  // Text is as the tile has it, which need not be UTF-8.
  using Value = std::variant<std::string_view, float, double, int64_t, uint64_t, bool>;

  struct Property {
    std::string_view key;
    Value value;
  };

  struct Feature {
    std::string_view layer;
    uint32_t extent = 0;
    std::optional<uint64_t> id;
    std::vector<Property> properties;  // a key may come more than once
    Paths<double> paths;  // in grid units, with closed rings; none if their type is unknown
  };

  static void check_size(size_t bytes);

  // Checks the whole tile, so that damage or a limit is an Error before any feature is given.
  explicit VectorTileReader(std::string_view bytes);
  VectorTileReader(const VectorTileReader&) = delete;
  VectorTileReader& operator=(const VectorTileReader&) = delete;

  // Good until the next call. Null at the end.
  const Feature* next();

 private:
  void open_layer(std::string_view layer);
  void read_feature(std::string_view feature);
  void charge(size_t bytes);

  std::string tile_;
  std::string_view rest_of_tile_;
  std::string_view rest_of_layer_;
  uint32_t version_ = 1;
  std::vector<std::string_view> keys_;
  std::vector<Value> values_;
  std::vector<uint32_t> tags_;
  std::vector<uint32_t> commands_;
  Feature feature_;
  size_t most_charged_;
  size_t charged_ = 0;
  unsigned long steps_ = 0;
};

}  // namespace maptile
