// SQL statements and the names in them, for code that has C++ objects alive.
#pragma once

#include <string>

#include "pg/support/server.h"

namespace maptile::pg {

// Runs a statement that returns no rows.
void execute(const std::string& statement);

// Quoted for a statement.
std::string sql_identifier(const std::string& name);
std::string sql_literal(const std::string& text);
std::string sql_name(Oid schema, const std::string& name);
std::string sql_relation(Oid relation);
std::string sql_function(Oid function);  // with its schema and its arguments

}  // namespace maptile::pg
