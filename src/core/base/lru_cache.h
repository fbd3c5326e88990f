// A map that knows which of its entries was used longest ago, and drops those first.
#pragma once

#include <cstddef>
#include <functional>
#include <list>
#include <map>
#include <utility>

namespace maptile {

// A value stays at its address until it is dropped. Each entry has a cost, such as its bytes.
template <typename Key, typename Value>
class LruCache {
 public:
  // Null if there is none. The entry becomes the most recently used.
  template <typename Wanted>
  Value* find(const Wanted& key) {
    if (entries_.empty()) return nullptr;
    if (entries_.front().place->first == key) return &entries_.front().value;
    const auto found = index_.find(key);
    if (found == index_.end()) return nullptr;
    entries_.splice(entries_.begin(), entries_, found->second);
    return &found->second->value;
  }

  // The most recently used value, or null if there is none.
  Value* latest() { return entries_.empty() ? nullptr : &entries_.front().value; }

  // Replaces any entry of that key, and drops no other.
  Value& insert(Key key, Value value, size_t cost = 1) {
    erase(key);
    Entries added;  // apart until nothing more can throw
    added.push_back({{}, std::move(value), cost});
    added.front().place = index_.emplace(std::move(key), added.begin()).first;
    entries_.splice(entries_.begin(), added);
    total_cost_ += cost;
    return entries_.front().value;
  }

  void erase(const Key& key) {
    if (const auto found = index_.find(key); found != index_.end()) drop(found->second);
  }

  // Drops the least recently used entries until the rest cost no more than this.
  void shrink_to(size_t cost) noexcept {
    while (total_cost_ > cost) drop(std::prev(entries_.end()));
  }

  // Visits each value, without counting that as a use.
  template <typename Visit>
  void for_each(Visit visit) {
    for (Entry& entry : entries_) visit(entry.value);
  }

 private:
  struct Entry;
  using Entries = std::list<Entry>;
  using Index = std::map<Key, typename Entries::iterator, std::less<>>;

  struct Entry {
    typename Index::iterator place;
    Value value;
    size_t cost;
  };

  void drop(typename Entries::iterator entry) noexcept {
    total_cost_ -= entry->cost;
    index_.erase(entry->place);
    entries_.erase(entry);
  }

  Entries entries_;  // the most recently used comes first
  Index index_;
  size_t total_cost_ = 0;
};

}  // namespace maptile
