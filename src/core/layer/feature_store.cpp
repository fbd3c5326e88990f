#include "core/layer/feature_store.h"

#include <tuple>
#include <utility>

#include "core/layer/geometry_commands.h"

namespace maptile {

FeatureStore::FeatureStore(StringPool known_keys)
    : keys(std::move(known_keys)), known_key_count_(keys.size()) {
  features_.reserve(kUsualFeatures);
  tags_.reserve(4 * kUsualFeatures);
  geometry_.reserve(32 * kUsualFeatures);
}

void FeatureStore::clear(const StringPool& known_keys) {
  keys = known_keys;
  long_values = {};
  sort_bytes = {};
  features_.clear();
  tags_.clear();
  geometry_.clear();
  claimed_by_.clear();
  known_keys_claimed_by_ = 0;
}

uint32_t FeatureStore::add(const Drawing& drawing) {
  grow_boldly(features_);
  grow_boldly(geometry_, 256);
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
  grow_boldly(features_);
  grow_boldly(tags_, original.tag_count);
  grow_boldly(geometry_, original.geometry_size);
  StoredFeature& copy = features_.emplace_back(original);
  copy.geometry_begin = geometry_.size();
  copy.tags_begin = tags_.size();
  copy.order = adopt(other, original.order);
  const std::string_view commands = other.geometry(original);
  geometry_.insert(geometry_.end(), commands.begin(), commands.end());
  for (uint32_t i = 0; i < original.tag_count; i++) {
    const Tag tag = other.tags(original)[i];
    const uint32_t key = tag.key < known_key_count_ ? tag.key : keys.intern(other.keys[tag.key]);
    tags_.push_back({key, tag.value.moved(other.long_values, long_values)});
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
  if (key < known_key_count_ && known_keys_claimed_by_ == size()) return false;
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
    if (!(one.value == other.value))
      return one.value.message(long_values).compare(other.value.message(long_values));
  }
  return geometry(first).compare(geometry(second));
}

size_t FeatureStore::most_bytes(const StoredFeature& feature) const {
  size_t bytes = 64 + feature.geometry_size;
  for (size_t i = feature.tags_begin; i < feature.tags_begin + feature.tag_count; i++)
    bytes += 22 + keys[tags_[i].key].size() + tags_[i].value.message(long_values).size();
  return bytes;
}

size_t FeatureStore::memory() const {
  return keys.memory() + long_values.memory() + sort_bytes.memory() + geometry_.size() +
         features_.size() * sizeof(StoredFeature) + tags_.size() * sizeof(Tag);
}

}  // namespace maptile
