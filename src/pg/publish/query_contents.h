// What a view's query, a function's body or an expression reads and calls. Each function may raise
// a server error.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

// What a result depends on besides the rows of tables, from the least harm to a cache to the most.
enum class Dependence : uint8_t {
  kNone,
  kClock,    // it may change while no table does, but is the same for every reader
  kSession,  // it may differ from one reader to the next
  kUnknown,  // it may even run any query
  kUser,     // it differs by current_user, which for a cached tileset is not the reader
};

struct QueryContents {
  List* relations = NIL;     // RangeTblEntry, from every level
  List* functions = NIL;     // their OIDs
  List* text_casts = NIL;    // the types whose cast to text is looked up only when it runs
  bool prints_json = false;  // and so uses any cast to JSON that a value's type has then

  // The worst of what it uses, apart from functions that are not the server's, and a name for that.
  Dependence dependence = Dependence::kNone;
  const char* cause = nullptr;

  void depend(Dependence worse, const char* on) {
    if (worse <= dependence) return;
    dependence = worse;
    cause = on;
  }
};

// A view's query names the view itself, which is left out.
QueryContents read_contents(Node* tree, Oid view = InvalidOid);

// Adds a function that is called with arguments of any type.
void add_call(QueryContents& contents, Oid function);

// If each of a view's rows comes from one row of one relation, and this column is a column of that:
// its number there. Otherwise 0.
AttrNumber underlying_column(const Query* view, const QueryContents& contents, AttrNumber column);

}  // namespace maptile::pg
