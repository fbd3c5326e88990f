// What a view's query reads and calls. Each function may raise a server error.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

struct ViewQuery {
  Query* query;
  List* relations;  // RangeTblEntry, from every level
  List* functions;  // OIDs

  // Names something that may change the result while no table changes, if there is any.
  const char* unsteady;
};

ViewQuery read_view(Relation view);

// If each of the view's rows comes from one row of one relation, and this column is a column of
// that: its number there. Otherwise 0.
AttrNumber underlying_column(const ViewQuery& view, AttrNumber column);

}  // namespace maptile::pg
