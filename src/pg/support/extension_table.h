// Reads a table of an extension's that every role may read, such as spatial_ref_sys, without SQL.
// That plans no query, needs no right on the table's schema, and looks up no name that another
// role could take. It may raise a server error.
#pragma once

#include "pg/support/catalog.h"

namespace maptile::pg {

// Its rows are those that the active snapshot sees. It has no destructor, since an error may skip
// one; the server then closes it.
class ExtensionTable {
 public:
  ExtensionTable(Extension extension, const char* name);

  // Begins to read the row whose primary key is `column`, and has this value by the function
  // `equals`. The column must be of that type.
  void find(const char* column, Oid type, RegProcedure equals, Datum value);

  // Moves to the next row, and tells whether there is one. Without find(), it goes through all.
  bool next();

  // Of that row, until the next. The column must be of that type.
  NullableDatum value(const char* column, Oid type) const;

  // The same for a column of any type, as it is printed. A null is empty.
  const char* text(const char* column) const;

  void close();

 private:
  AttrNumber number_of(const char* column, Oid type) const;

  Relation table_;
  Snapshot snapshot_;
  SysScanDesc scan_ = nullptr;
  HeapTuple row_ = nullptr;
};

}  // namespace maptile::pg
