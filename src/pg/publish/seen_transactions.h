// Which transactions a snapshot saw, by numbers that do not wrap around.
#pragma once

#include <string_view>
#include <vector>

#include "pg/support/server.h"

namespace maptile::pg {

class SeenTransactions {
 public:
  SeenTransactions() = default;

  // The current transaction counts as unseen, since it may yet edit more.
  explicit SeenTransactions(Snapshot snapshot);

  explicit SeenTransactions(std::string_view stored);
  std::string_view store() const;

  // All before the first had ended, and none from the second on.
  uint64_t xmin() const { return xids_[0]; }
  uint64_t xmax() const { return xids_[1]; }

  // The unseen ones between them, in order.
  const uint64_t* begin() const { return xids_.data() + 2; }
  const uint64_t* end() const { return xids_.data() + xids_.size(); }

  bool saw(uint64_t xid) const { return xid < xmax() && !std::binary_search(begin(), end(), xid); }

  bool operator==(const SeenTransactions& other) const { return xids_ == other.xids_; }

 private:
  std::vector<uint64_t> xids_{0, 0};
};

// Numbers as a bytea holds them.
template <typename T>
std::string_view as_bytes(const std::vector<T>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

template <typename T>
std::vector<T> from_bytes(std::string_view bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
  return items;
}

}  // namespace maptile::pg
