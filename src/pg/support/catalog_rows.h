// Copies of catalog rows, in the current memory context. Safe to call with C++ objects alive.
#pragma once

#include <vector>

#include "pg/support/boundary.h"

extern "C" {
#include "catalog/pg_class.h"
#include "utils/fmgroids.h"
}

namespace maptile::pg {

// Null if there is none.
inline HeapTuple catalog_row(int cache, Datum key, Datum second_key = 0) {
  return guarded([=] { return SearchSysCacheCopy(cache, key, second_key, 0, 0); });
}

template <typename Form>
const Form& form_of(HeapTuple row) {
  if (row == nullptr) throw std::runtime_error("an object was dropped while it was in use");
  return *reinterpret_cast<const Form*>(GETSTRUCT(row));
}

struct OidKey {
  AttrNumber column;
  Oid value;
};

// By the first columns of an index. With no snapshot, as they are now.
inline std::vector<HeapTuple> catalog_rows(Oid catalog, Oid index,
                                           std::initializer_list<OidKey> wanted,
                                           Snapshot snapshot = nullptr) {
  List* const found = guarded([=] {
    auto* const keys = static_cast<ScanKey>(palloc(wanted.size() * sizeof(ScanKeyData)));
    int count = 0;
    for (const OidKey& key : wanted) {
      ScanKeyInit(&keys[count++], key.column, BTEqualStrategyNumber, F_OIDEQ,
                  ObjectIdGetDatum(key.value));
    }
    Relation table = table_open(catalog, AccessShareLock);
    SysScanDesc scan = systable_beginscan(table, index, true, snapshot, count, keys);
    List* rows = NIL;
    while (HeapTuple row = systable_getnext(scan)) rows = lappend(rows, heap_copytuple(row));
    systable_endscan(scan);
    table_close(table, AccessShareLock);
    return rows;
  });
  std::vector<HeapTuple> rows(list_length(found));
  for (size_t i = 0; i < rows.size(); i++) {
    rows[i] = static_cast<HeapTuple>(list_nth(found, static_cast<int>(i)));
  }
  return rows;
}

// A relation's row as a snapshot has it, or null.
inline const FormData_pg_class* relation_in(Snapshot snapshot, Oid relation) {
  const std::vector<HeapTuple> rows =
      catalog_rows(RelationRelationId, ClassOidIndexId, {{Anum_pg_class_oid, relation}}, snapshot);
  return rows.empty() ? nullptr : &form_of<FormData_pg_class>(rows[0]);
}

// A table's partitions or children, in order, without locking them. `is_detaching` is set if one
// is half detached.
inline std::vector<Oid> children_of(Oid parent, Snapshot snapshot = nullptr,
                                    bool* is_detaching = nullptr) {
  std::vector<Oid> children;
  for (HeapTuple row : catalog_rows(InheritsRelationId, InheritsParentIndexId,
                                    {{Anum_pg_inherits_inhparent, parent}}, snapshot)) {
    const auto& link = form_of<FormData_pg_inherits>(row);
    if (link.inhdetachpending && is_detaching != nullptr) *is_detaching = true;
    children.push_back(link.inhrelid);
  }
  std::sort(children.begin(), children.end());
  return children;
}

}  // namespace maptile::pg
