// The code that an object uses, as the catalogs record it. Safe to call with C++ objects alive.
#pragma once

#include <utility>
#include <vector>

#include "pg/publish/query_contents.h"

namespace maptile::pg {

// The functions, operators and types that an object itself uses, each after its catalog. The
// server's own are not recorded, and a table's columns do not count unless `with_columns`.
std::vector<std::pair<Oid, Oid>> code_used_by(Oid catalog, Oid oid, bool with_columns = true);

std::vector<Oid> checks_of(Oid domain);

// This does include the server's own functions.
QueryContents contents_of_check(Oid check);

// The owners of the code in a table's partition key, and of all the code that it is known to use.
// Code that reads a table or a view is not followed further, and counts as kNoRole's.
std::vector<Oid> owners_of_key_code(Oid table);

}  // namespace maptile::pg
