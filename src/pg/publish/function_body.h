// What a function runs, as far as the catalogs tell. It may raise a server error.
#pragma once

#include "pg/publish/query_contents.h"

namespace maptile::pg {

struct FunctionBody {
  enum class Kind : uint8_t {
    kDeclared,  // it is in C or in an extension's SQL, and is taken at its word
    kParsed,    // it has a RETURN or BEGIN ATOMIC body, or is an aggregate, so all of it is known

    // It is a string, whose names are looked up when it runs. They may have passed to other roles
    // by then, and the reader's session may have shadowed them or have compiled it its own way.
    kString,
  };

  Kind kind;
  QueryContents contents;  // also of its arguments' defaults

  // It may look up names as it runs. An extension's SQL does, though it is trusted for its result.
  bool finds_code_by_name;

  // If so, what it calls may find a session's temporary tables and types in place of others.
  bool sets_search_path;
};

// The expression in a column of a row of that system cache. Null where the column is.
Node* tree_in(int cache, HeapTuple row, AttrNumber column);

FunctionBody read_function_body(HeapTuple function);

}  // namespace maptile::pg
