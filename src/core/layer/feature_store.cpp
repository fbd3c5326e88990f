#include "core/layer/feature_store.h"

#include <array>
#include <tuple>
#include <utility>

#include <protozero/buffer_fixed.hpp>
#include <protozero/pbf_writer.hpp>

#include "core/layer/geometry_commands.h"
#include "core/layer/vector_tile_format.h"

namespace maptile {
namespace {

template <typename Write>
uint32_t intern_number(StringPool& values, Write write) {
  std::array<char, 16> bytes{};
  protozero::fixed_size_buffer_adaptor buffer(bytes);
  protozero::basic_pbf_writer<protozero::fixed_size_buffer_adaptor> message(buffer);
  write(message);
  return values.intern({bytes.data(), buffer.size()});
}

}  // namespace

uint32_t FeatureStore::boolean(bool value) {
  return intern_number(values, [&](auto& message) { message.add_bool(mvt::kBool, value); });
}

uint32_t FeatureStore::integer(int64_t value) {
  if (value >= 0) return natural(value);
  return intern_number(values, [&](auto& message) { message.add_sint64(mvt::kSint, value); });
}

uint32_t FeatureStore::natural(uint64_t value) {
  return intern_number(values, [&](auto& message) { message.add_uint64(mvt::kUint, value); });
}

uint32_t FeatureStore::single(float value) {
  return intern_number(values, [&](auto& message) { message.add_float(mvt::kFloat, value); });
}

uint32_t FeatureStore::real(double value) {
  return intern_number(values, [&](auto& message) { message.add_double(mvt::kDouble, value); });
}

uint32_t FeatureStore::text(std::string_view utf8) {
  message_.clear();
  protozero::pbf_writer(message_).add_string(mvt::kString, utf8.data(), utf8.size());
  return values.intern(message_);
}

uint32_t FeatureStore::add(const Drawing& drawing) {
  StoredFeature& feature = features_.emplace_back();
  feature.geometry_begin = geometry_.size();
  feature.tags_begin = tags_.size();
  if (!drawing.paths.empty())
    feature.dimension = static_cast<uint8_t>(dimension_of(drawing.paths[0].kind));
  redraw(drawing);
  return size() - 1;
}

uint32_t FeatureStore::add(const FeatureStore& other, uint32_t feature) {
  const StoredFeature& original = other[feature];
  StoredFeature& copy = features_.emplace_back(original);
  copy.geometry_begin = geometry_.size();
  copy.tags_begin = tags_.size();
  copy.order = adopt(other, original.order);
  const std::string_view commands = other.geometry(original);
  geometry_.insert(geometry_.end(), commands.begin(), commands.end());
  for (uint32_t i = 0; i < original.tag_count; i++) {
    const Tag tag = other.tags(original)[i];
    tags_.push_back({keys.intern(other.keys[tag.key]), values.intern(other.values[tag.value])});
  }
  return size() - 1;
}

void FeatureStore::redraw(const Drawing& drawing) {
  StoredFeature& feature = last();
  geometry_.resize(feature.geometry_begin);
  if (!drawing.paths.empty()) append_commands(drawing, geometry_);
  feature.geometry_size = static_cast<uint32_t>(geometry_.size() - feature.geometry_begin);
}

bool FeatureStore::claim_key(uint32_t key) {
  if (key >= claimed_by_.size()) claimed_by_.resize(keys.size());
  return std::exchange(claimed_by_[key], size()) != size();
}

SortKey FeatureStore::adopt(const FeatureStore& other, SortKey key) {
  if (key.bytes != SortKey::kNoBytes) key.bytes = sort_bytes.intern(other.sort_bytes[key.bytes]);
  return key;
}

int FeatureStore::compare_contents(uint32_t a, uint32_t b) const {
  const StoredFeature& first = features_[a];
  const StoredFeature& second = features_[b];
  const auto numbers = [](const StoredFeature& f) {
    return std::tie(f.dimension, f.has_id, f.id, f.tag_count);
  };
  if (numbers(first) != numbers(second)) return numbers(first) < numbers(second) ? -1 : 1;
  for (uint32_t i = 0; i < first.tag_count; i++) {
    const Tag one = tags(first)[i];
    const Tag other = tags(second)[i];
    if (one.key != other.key) return keys[one.key].compare(keys[other.key]);
    if (one.value != other.value) return values[one.value].compare(values[other.value]);
  }
  return geometry(first).compare(geometry(second));
}

size_t FeatureStore::most_bytes_of_last() const {
  const StoredFeature& feature = features_.back();
  size_t bytes = 64 + feature.geometry_size;
  for (size_t i = feature.tags_begin; i < tags_.size(); i++)
    bytes += 22 + keys[tags_[i].key].size() + values[tags_[i].value].size();
  return bytes;
}

size_t FeatureStore::memory() const {
  return keys.memory() + values.memory() + sort_bytes.memory() + geometry_.size() +
         features_.size() * sizeof(StoredFeature) + tags_.size() * sizeof(Tag);
}

}  // namespace maptile
