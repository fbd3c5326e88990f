// Which transactions a snapshot saw, by numbers that do not wrap around.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "core/cache/stored_list.h"

namespace maptile {

class SeenTransactions {
 public:
  // It saw those below `xmax` that were not running.
  explicit SeenTransactions(uint64_t xmax = 0, std::vector<uint64_t> running = {})
      : xids_(std::move(running)) {
    std::sort(xids_.begin(), xids_.end());
    xids_.erase(std::lower_bound(xids_.begin(), xids_.end(), xmax), xids_.end());
    xids_.push_back(xmax);
  }

  explicit SeenTransactions(std::string_view stored) : xids_(from_bytes<uint64_t>(stored)) {
    if (xids_.empty()) xids_.push_back(0);
  }
  std::string_view store() const { return as_bytes(xids_); }

  uint64_t xmin() const { return xids_.front(); }
  uint64_t xmax() const { return xids_.back(); }

  // Those that were running, in order.
  const uint64_t* begin() const { return xids_.data(); }
  const uint64_t* end() const { return &xids_.back(); }

  bool saw_all(uint64_t first, uint64_t last) const {
    return last < xmax() && *std::lower_bound(begin(), end(), first) > last;
  }
  bool saw(uint64_t xid) const { return saw_all(xid, xid); }

  bool saw_as_much_as(const SeenTransactions& other) const {
    return other.xmax() <= xmax() &&
           std::none_of(begin(), end(), [&other](uint64_t xid) { return other.saw(xid); });
  }

  bool operator==(const SeenTransactions& other) const { return xids_ == other.xids_; }

 private:
  std::vector<uint64_t> xids_;  // the running ones, and then xmax
};

}  // namespace maptile
