// Gives a store's last feature its attributes, and stops as soon as they cannot fit a layer.
#pragma once

#include <string_view>

#include "core/layer/feature_store.h"

namespace maptile {

// It counts only bytes that any layer with this feature must have. So it stops none that fits,
// except for one with more than kMostNullMembers.
class AttributeWriter {
 public:
  // What each method throws once the attributes are known to take more than most_bytes().
  struct TooLarge {};

  AttributeWriter(FeatureStore& store, size_t most_bytes)
      : store_(store), most_bytes_(most_bytes), earlier_values_(store.long_values.bytes()) {}

  size_t most_bytes() const { return most_bytes_; }

  // Call it before making a key or a value that will have at least so many bytes.
  void expect(size_t bytes) const {
    if (bytes > most_bytes_) throw TooLarge{};
  }

  Value text(std::string_view utf8) {
    expect(utf8.size());
    const Value value = store_.text(utf8);
    expect(store_.long_values.bytes() - earlier_values_);
    return value;
  }

  // Adds an attribute, unless the feature has claimed that key. Only then does it call
  // `make_value`.
  template <typename MakeValue>
  void add_member(std::string_view utf8_key, MakeValue make_value) {
    expect(utf8_key.size());
    const uint32_t key = store_.keys.intern(utf8_key);
    if (!store_.claim_key(key)) return;
    expect(member_bytes_ += utf8_key.size() + kLeastTagBytes);
    store_.add_attribute(key, make_value());
  }

  // Claims a key and gives it no value, so that no later member can have it.
  void add_null_member(std::string_view utf8_key) {
    if (++null_members_ > kMostNullMembers) throw TooLarge{};
    store_.claim_key(store_.keys.intern(utf8_key));
  }

 private:
  static constexpr size_t kLeastTagBytes = 2;

  // Each takes memory, though no room in the layer.
  static constexpr size_t kMostNullMembers = 1000000;

  FeatureStore& store_;
  size_t most_bytes_;
  size_t earlier_values_;  // the bytes of other features' values in the store
  size_t member_bytes_ = 0;
  size_t null_members_ = 0;
};

}  // namespace maptile
