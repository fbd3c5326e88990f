// A hash of all that a tile depends on besides its rows. A cached tile is good only while this
// stays the same, which catches what no trigger sees.
#pragma once

#include <string_view>
#include <vector>

#include "pg/support/server.h"

extern "C" {
#include "common/hashfn.h"
}

namespace maptile::pg {

class Fingerprint {
 public:
  void add(std::string_view bytes) {
    hash_ = hash_bytes_extended(reinterpret_cast<const unsigned char*>(bytes.data()),
                                static_cast<int>(bytes.size()), hash_);
  }
  void add(uint64_t number) { add({reinterpret_cast<const char*>(&number), sizeof number}); }

  // A catalog's row as it is now: any change to it, even one that is undone later, makes another.
  void add_version(HeapTuple row) {
    add(HeapTupleHeaderGetRawXmin(row->t_data));
    add_author(HeapTupleHeaderGetXmin(row->t_data));
  }

  void add(const Fingerprint& other) {
    add(other.hash_);
    for (const TransactionId xid : other.authors_) add_author(xid);
  }

  void add_author(TransactionId xid) {
    if (std::count(authors_.begin(), authors_.end(), xid) == 0) authors_.push_back(xid);
  }

  uint64_t hash() const { return hash_; }

  // Catalogs are read as they are now, and rows as a snapshot has them. A tile may be kept only if
  // the two agree: the snapshot sees the transactions that wrote those catalog rows, and none is
  // the current one, which could write them again. This may raise a server error.
  bool is_settled_in(Snapshot snapshot) const {
    return std::none_of(authors_.begin(), authors_.end(), [snapshot](TransactionId xid) {
      return TransactionIdIsCurrentTransactionId(xid) || XidInMVCCSnapshot(xid, snapshot);
    });
  }

 private:
  uint64_t hash_ = 1;
  std::vector<TransactionId> authors_;
};

}  // namespace maptile::pg
