// What a function runs, as far as the catalogs tell. It may raise a server error.
#pragma once

#include "pg/publish/query_contents.h"

namespace maptile::pg {

// How far the session that calls a function can choose what the names in its body mean.
enum class Sway : uint8_t {
  kNone,
  kByTemporaryObjects,  // the body is a string, whose names are looked up when it runs
  kAlways,  // it also stays compiled, with any search path that it was first called with
};

struct FunctionBody {
  QueryContents contents;
  List* types = NIL;  // OIDs
  Sway sway = Sway::kNone;

  // The session keeps it as it was parsed, under whatever settings it had then.
  bool is_kept_parsed = false;

  bool is_extensions = false;
};

// An extension's function is taken at its word. A body in the standard's form is read exactly. Of a
// body in a string, only the names that it spells out can be found.
FunctionBody read_function_body(HeapTuple function);

}  // namespace maptile::pg
