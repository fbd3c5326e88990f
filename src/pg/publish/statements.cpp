#include "pg/publish/statements.h"

#include "pg/support/boundary.h"

extern "C" {
#include "utils/regproc.h"
}

namespace maptile::pg {

void execute(const std::string& statement) {
  guarded([&] {
    SPI_connect();
    if (SPI_execute(statement.c_str(), false, 0) < 0) {
      elog(ERROR, "could not execute \"%s\"", statement.c_str());
    }
    SPI_finish();
  });
}

std::string sql_identifier(const std::string& name) {
  return guarded([&] { return quote_identifier(name.c_str()); });
}

std::string sql_literal(const std::string& text) {
  return guarded([&] { return quote_literal_cstr(text.c_str()); });
}

std::string sql_name(Oid schema, const std::string& name) {
  return guarded(
      [&] { return quote_qualified_identifier(get_namespace_name(schema), name.c_str()); });
}

std::string sql_relation(Oid relation) {
  return guarded([relation] {
    return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(relation)));
  });
}

std::string sql_function(Oid function) {
  return guarded([function] { return format_procedure_qualified(function); });
}

}  // namespace maptile::pg
