// The cache's two tables, which only this code reads and writes.
//
// It goes straight to the heap, so that nobody needs rights on them, and so that it can keep out of
// the way: it never waits for a row, takes no predicate lock, and is not replicated logically.
// Each table begins with two bigints, the owner of the row and a key, which its index holds.
// Safe to call with C++ objects alive.
#pragma once

#include <functional>
#include <string_view>

#include "pg/support/server.h"

namespace maptile::pg {

// What a function or a trigger of this database is called in these tables. Transaction numbers mean
// nothing in another cluster, so rows that were copied from elsewhere must belong to nobody.
int64_t owner_key(Oid object);

class InternalTable {
 public:
  enum Name { kCache, kEdits };

  class Row {
   public:
    bool is_visible(Snapshot snapshot) const;
    Datum datum(int column) const;  // from 1
    int64_t number(int column) const { return DatumGetInt64(datum(column)); }
    std::string_view bytes(int column) const;  // perhaps only until the scan moves on
    size_t length(int column) const;
    ItemPointerData place() const { return tuple_->t_self; }

   private:
    friend InternalTable;
    Row(SysScanDesc scan, HeapTuple tuple) : scan_(scan), tuple_(tuple) {}

    SysScanDesc scan_;
    HeapTuple tuple_;
  };

  // Returns whether to go on.
  using Visitor = std::function<bool(const Row&)>;

  static Oid oid(Name name);

  // The server closes it if the transaction fails.
  InternalTable(Name name, LOCKMODE lock);
  InternalTable(const InternalTable&) = delete;
  InternalTable& operator=(const InternalTable&) = delete;
  ~InternalTable();

  // An owner's rows with keys from `first` to `last`, the greatest first. They are all those that
  // any snapshot may see, and others.
  void scan(int64_t owner, int64_t first, int64_t last, const Visitor& visit) const;

  void insert(std::initializer_list<Datum> values) const;

  // Of a row that is committed, or is from an earlier command of ours. False if another transaction
  // deletes it too.
  bool try_delete(ItemPointerData place) const;

  void delete_all(int64_t owner) const;

  // Deletes the rows of every owner that is no longer in use.
  void delete_orphans(const std::function<bool(Oid)>& is_in_use) const;

 private:
  void scan(ScanKey keys, int count, const Visitor& visit) const;

  Relation table_;
  Relation index_;
  int exceptions_;
};

}  // namespace maptile::pg
