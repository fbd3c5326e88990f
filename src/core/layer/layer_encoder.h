// Writes stored features as one layer of a vector tile, version 2.1. Layers join by concatenation.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/layer/feature_store.h"

namespace maptile {

class LayerEncoder {
 public:
  // The store may gain keys and values meanwhile.
  LayerEncoder(const FeatureStore& store, std::string_view name, int32_t extent);

  // Makes room for so many features.
  void reserve(size_t count);

  // Lists the store's first keys in the layer, even if no feature has them.
  void list_keys(uint32_t count);

  // Writes a feature with this geometry, and these attributes after its own.
  void add(const StoredFeature& feature, std::string_view geometry,
           const std::vector<Tag>& more_tags = {});

  // Writes nothing, but counts in size() what add() would write.
  void count(const StoredFeature& feature, size_t geometry_size);

  // The bytes of a feature's values that the layer does not have yet.
  size_t new_bytes(const StoredFeature& feature) const;

  // What finish() would return so far, or a few bytes more.
  size_t size() const { return size_; }

  // Empty if no feature was added.
  std::string finish();

 private:
  // Keys and values are numbered by their first use, so that the store's order leaves no trace.
  uint32_t place_of(uint32_t key);
  uint32_t place_of(const Value& value);
  size_t pack_tags(const StoredFeature& feature, const std::vector<Tag>& more_tags);

  const FeatureStore& store_;
  int32_t extent_;
  std::vector<uint32_t> key_places_;  // by the store's number; 0 if unused, and else 1 + the place
  std::vector<uint32_t> keys_;
  std::vector<Value> values_;
  HashIndex value_places_;
  size_t size_;
  std::string layer_;
  std::vector<char> tags_;
  bool has_features_ = false;
};

// A bytea holds little more.
constexpr size_t kLargestLayer = 1000000000;
void check_layer_size(size_t bytes);

}  // namespace maptile
