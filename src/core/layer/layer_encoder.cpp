#include "core/layer/layer_encoder.h"

#include <protozero/pbf_writer.hpp>

#include "core/base/error.h"
#include "core/base/interrupt.h"
#include "core/layer/vector_tile_format.h"

namespace maptile {
namespace {

// The tile's field around the layer, and the layer's version and extent.
constexpr size_t kFrameBytes = 6 + 2 + 5;

size_t varint_size(uint64_t number) {
  return number < 0x80 ? 1 : static_cast<size_t>(protozero::length_of_varint(number));
}

// Of a field that holds so many bytes.
size_t field_size(size_t size) { return 1 + varint_size(size) + size; }

size_t message_size(const StoredFeature& feature, size_t tag_bytes, size_t geometry_size) {
  return (feature.has_id ? 1 + varint_size(feature.id) : 0) +
         (tag_bytes > 0 ? field_size(tag_bytes) : 0) + 2 + field_size(geometry_size);
}

}  // namespace

LayerEncoder::LayerEncoder(const FeatureStore& store, std::string_view name, int32_t extent)
    : store_(store), extent_(extent), size_(kFrameBytes + field_size(name.size())) {
  protozero::pbf_writer(layer_).add_string(mvt::kName, name.data(), name.size());
}

void LayerEncoder::reserve(size_t count) {
  layer_.reserve(32 * count);
  values_.reserve(count);
  value_places_.reserve(count);
}

void LayerEncoder::list_keys(uint32_t count) {
  for (uint32_t key = 0; key < count; key++) place_of(key);
}

inline uint32_t LayerEncoder::place_of(uint32_t key) {
  if (key >= key_places_.size()) key_places_.resize(store_.keys.size());
  uint32_t& place = key_places_[key];
  if (place == 0) {
    keys_.push_back(key);
    place = static_cast<uint32_t>(keys_.size());
    size_ += field_size(store_.keys[key].size());
  }
  return place - 1;
}

inline uint32_t LayerEncoder::place_of(const Value& value) {
  const auto count = static_cast<uint32_t>(values_.size());
  const uint32_t place = value_places_.find_or_add(
      value.hash(), count, [&](uint32_t old) { return values_[old] == value; });
  if (place == count) {
    values_.push_back(value);
    size_ += field_size(value.message(store_.long_values).size());
  }
  return place;
}

size_t LayerEncoder::pack_tags(const StoredFeature& feature, const std::vector<Tag>& more_tags) {
  const size_t most = 10 * (feature.tag_count + more_tags.size());
  if (tags_.size() < most) tags_.resize(most);
  char* at = tags_.data();
  const auto pack = [&](const Tag& tag) {
    at += protozero::add_varint_to_buffer(at, place_of(tag.key));
    at += protozero::add_varint_to_buffer(at, place_of(tag.value));
  };
  std::for_each(store_.tags(feature), store_.tags(feature) + feature.tag_count, pack);
  std::for_each(more_tags.begin(), more_tags.end(), pack);
  return at - tags_.data();
}

void LayerEncoder::count(const StoredFeature& feature, size_t geometry_size) {
  const size_t tag_bytes = pack_tags(feature, {});
  size_ += field_size(message_size(feature, tag_bytes, geometry_size));
}

size_t LayerEncoder::new_bytes(const StoredFeature& feature) const {
  size_t bytes = 0;
  for (uint32_t i = 0; i < feature.tag_count; i++) {
    const Value& value = store_.tags(feature)[i].value;
    if (!value_places_.has(value.hash(), [&](uint32_t old) { return values_[old] == value; }))
      bytes += field_size(value.message(store_.long_values).size());
  }
  return bytes;
}

void LayerEncoder::add(const StoredFeature& feature, std::string_view geometry,
                       const std::vector<Tag>& more_tags) {
  const size_t tag_bytes = pack_tags(feature, more_tags);
  const size_t size = message_size(feature, tag_bytes, geometry.size());
  size_ += field_size(size);
  has_features_ = true;

  protozero::pbf_writer layer(layer_);
  protozero::pbf_writer message(layer, mvt::kFeature, size);
  if (feature.has_id) message.add_uint64(mvt::kId, feature.id);
  if (tag_bytes > 0) message.add_bytes(mvt::kTags, tags_.data(), tag_bytes);
  message.add_enum(mvt::kType, mvt::kPoints + feature.dimension);
  message.add_bytes(mvt::kGeometry, geometry.data(), geometry.size());
}

std::string LayerEncoder::finish() {
  std::string tile;
  if (!has_features_) return tile;
  check_layer_size(size_);
  layer_.reserve(size_);
  protozero::pbf_writer layer(layer_);
  size_t count = 0;
  const auto write = [&](mvt::LayerField field, std::string_view bytes) {
    poll_interrupt_at(count++);
    layer.add_bytes(field, bytes.data(), bytes.size());
  };
  for (const uint32_t key : keys_) write(mvt::kKey, store_.keys[key]);
  for (const Value& value : values_) write(mvt::kValue, value.message(store_.long_values));
  layer.add_uint32(mvt::kExtent, extent_);
  layer.add_uint32(mvt::kVersion, 2);
  protozero::pbf_writer(tile).add_message(mvt::kLayer, layer_);
  return tile;
}

void check_layer_size(size_t bytes) {
  if (bytes <= kLargestLayer) return;
  throw Error(ErrorCode::kPastLimit,
              "the layer is too large: the limit is " + std::to_string(kLargestLayer) + " bytes",
              "Use tile_render() with the option max_bytes.");
}

}  // namespace maptile
