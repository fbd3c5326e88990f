// Errors, SQL and JSON text, for code that has C++ objects alive.
#pragma once

#include <string>

#include "core/base/json.h"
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

Json json_of(double number);
Json json_of(const std::string& text);
Json json_array(std::vector<Json> items = {});
Json json_object();
void set_member(Json& object, const std::string& key, Json value);

std::string json_text(const Json& json);
Datum jsonb_datum(const std::string& text);

}  // namespace maptile::pg
