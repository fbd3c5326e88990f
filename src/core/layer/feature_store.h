// Drawn features with their attributes, waiting to be written. Keys and long values are held once.
//
//   const uint32_t feature = store.add(drawing);
//   store.add_attribute(key, Value::integer(7));  // to the feature that was added last
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/draw/drawing.h"
#include "core/layer/value.h"

namespace maptile {

// A row's value in the column `rank` or `order_by`.
struct SortKey {
  static constexpr uint32_t kNoBytes = UINT32_MAX;

  uint64_t number = 0;        // orders values of the types that fit in it
  uint32_t bytes = kNoBytes;  // in the store's sort_bytes, for all other types
  bool is_null = true;
};

// How the host orders the bytes of sort keys. Empty where their numbers do.
using KeyOrder = std::function<int(std::string_view, std::string_view)>;

struct Tag {
  uint32_t key;  // in the store's keys
  Value value;
};

struct StoredFeature {
  size_t geometry_begin = 0;
  size_t tags_begin = 0;
  uint32_t geometry_size = 0;  // 0 if the feature is too large for its layer
  uint32_t tag_count = 0;
  uint64_t id = 0;
  bool has_id = false;
  uint8_t dimension = 0;
  SortKey order;
};

// Grows a full array in a few long steps. Pages that are never touched cost nothing, whereas each
// move of a crowded tile's arrays would touch them all anew.
template <typename T>
void grow_boldly(std::vector<T>& items, size_t wanted = 1) {
  constexpr size_t kLongestStep = (size_t{16} << 20) / sizeof(T);
  if (items.size() + wanted > items.capacity())
    items.reserve(std::max(2 * items.size(), std::min(32 * items.size(), kLongestStep)) + wanted);
}

class FeatureStore {
 public:
  // Room is made for so many at first.
  static constexpr size_t kUsualFeatures = 256;

  // Keys that are known beforehand keep their numbers.
  explicit FeatureStore(StringPool known_keys);

  StringPool keys;  // in UTF-8
  StringPool long_values;
  StringPool sort_bytes;  // whatever a KeyOrder reads

  Value text(std::string_view utf8) { return Value::text(utf8, long_values); }

  // Each returns the new feature's number. The other store has the same known keys.
  uint32_t add(const Drawing& drawing);
  uint32_t add(const FeatureStore& other, uint32_t feature);

  // These change the feature that was added last. A key is its first claimant's.
  StoredFeature& last() { return features_.back(); }
  void redraw(const Drawing& drawing);
  void claim_known_keys() { known_keys_claimed_by_ = size(); }
  bool claim_key(uint32_t key);
  void add_attribute(uint32_t key, Value value) {
    grow_boldly(tags_);
    tags_.push_back({key, value});
    last().tag_count++;
  }

  // Leaves the known keys, and the memory for use again.
  void clear(const StringPool& known_keys);

  SortKey adopt(const FeatureStore& other, SortKey key);

  uint32_t size() const { return static_cast<uint32_t>(features_.size()); }
  const StoredFeature& operator[](uint32_t feature) const { return features_[feature]; }
  std::string_view geometry(const StoredFeature& feature) const {
    return {geometry_.data() + feature.geometry_begin, feature.geometry_size};
  }
  const Tag* tags(const StoredFeature& feature) const { return tags_.data() + feature.tags_begin; }

  // Ascending, for keys that are not null.
  int compare(const SortKey& a, const SortKey& b, const KeyOrder& order) const {
    if (a.number != b.number) return a.number < b.number ? -1 : 1;
    return a.bytes == b.bytes ? 0 : order(sort_bytes[a.bytes], sort_bytes[b.bytes]);
  }

  // An order that depends only on what the features hold. Equal ones are written alike.
  int compare_contents(uint32_t a, uint32_t b) const;

  // No layer that has all of these features is smaller.
  size_t least_bytes() const { return geometry_.size() + 2 * tags_.size() + long_values.bytes(); }

  // No layer of just this feature is larger, but for its name.
  size_t most_bytes(const StoredFeature& feature) const;

  size_t memory() const;

  template <typename Archive>
  void transfer(Archive& archive) {
    for (StringPool* pool : {&keys, &long_values, &sort_bytes}) pool->transfer(archive);
    archive(features_, tags_, geometry_);
  }

 private:
  uint32_t known_key_count_;
  std::vector<StoredFeature> features_;
  std::vector<Tag> tags_;
  std::vector<char> geometry_;
  uint32_t known_keys_claimed_by_ = 0;
  std::vector<uint32_t>
      claimed_by_;  // for each key, how many features there were at its last claim
};

}  // namespace maptile
