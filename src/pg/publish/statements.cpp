#include "pg/publish/statements.h"

#include "core/base/error.h"
#include "pg/support/boundary.h"

namespace maptile::pg {
namespace {

constexpr long kRowsPerFetch = 200;  // geometries may be large

}  // namespace

void Refusal::raise() const {
  guarded([this] {
    ereport(ERROR, errcode(sqlstate), errmsg_internal("%s", message.c_str()),
            hint.empty() ? 0 : errhint("%s", hint.c_str()));
  });
  pg_unreachable();
}

void execute(const std::string& statement) {
  guarded([&] {
    SPI_connect();
    if (SPI_execute(statement.c_str(), false, 0) < 0) {
      elog(ERROR, "could not execute \"%s\"", statement.c_str());
    }
    SPI_finish();
  });
}

void for_each_geometry(const std::string& query, const std::function<void(Datum)>& visit) {
  Portal cursor = guarded([&] {
    SPI_connect();
    return SPI_cursor_open_with_args(nullptr, query.c_str(), 0, nullptr, nullptr, nullptr, true,
                                     CURSOR_OPT_NO_SCROLL);
  });
  MemoryContext scratch = guarded([] {
    return AllocSetContextCreate(CurrentMemoryContext, "maptile bounds", ALLOCSET_SMALL_SIZES);
  });
  for (uint64 count = kRowsPerFetch; count == kRowsPerFetch;) {
    guarded([cursor] { SPI_cursor_fetch(cursor, true, kRowsPerFetch); });
    SPITupleTable* const rows = SPI_tuptable;
    count = SPI_processed;
    MemoryContext outer = MemoryContextSwitchTo(scratch);
    for (uint64 i = 0; i < count; i++) {
      bool is_null = false;
      const Datum geometry = SPI_getbinval(rows->vals[i], rows->tupdesc, 1, &is_null);
      if (!is_null) visit(geometry);
      MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(outer);
    SPI_freetuptable(rows);
  }
  guarded([cursor] {
    SPI_cursor_close(cursor);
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

}  // namespace maptile::pg
