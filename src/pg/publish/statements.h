// Errors and SQL text, for code that has C++ objects alive.
#pragma once

#include <string>

#include "pg/support/server.h"

namespace maptile::pg {

// An error that may be raised later, or never.
struct Refusal {
  int sqlstate;
  std::string message;
  std::string hint{};

  [[noreturn]] void raise() const;
};

// Runs a statement that returns no rows.
void execute(const std::string& statement);

// Visits what is not null in a query's first column. The memory context is reset after each.
void for_each_geometry(const std::string& query, const std::function<void(Datum)>& visit);

// Quoted for a statement.
std::string sql_identifier(const std::string& name);
std::string sql_literal(const std::string& text);
std::string sql_name(Oid schema, const std::string& name);
std::string sql_relation(Oid relation);

}  // namespace maptile::pg
