// The code that an object uses, as the catalogs record it. Safe to call with C++ objects alive.
#pragma once

#include <utility>
#include <vector>

#include "pg/publish/query_contents.h"

namespace maptile::pg {

// The functions, operators and types that an object itself uses, each after its catalog. The
// server's own are not recorded.
std::vector<std::pair<Oid, Oid>> code_used_by(Oid catalog, Oid oid);

std::vector<Oid> checks_of(Oid domain);

// These do include the server's own functions.
QueryContents contents_of_check(Oid check);

// Of an index's expressions and predicate, or of a table's partition key.
QueryContents contents_of_keys(Oid relation);

}  // namespace maptile::pg
