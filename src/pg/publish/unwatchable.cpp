#include "pg/publish/unwatchable.h"

#include "pg/publish/statements.h"

extern "C" {
#include "catalog/catalog.h"
}

namespace maptile::pg {

Refusal cannot_watch(Oid relation, const std::string& reason, const std::string& remedy,
                     int sqlstate) {
  return {sqlstate, "cannot watch " + sql_relation(relation) + " for edits: " + reason,
          (remedy.empty() ? "Publish" : remedy + ", or publish") +
              " with \"watch\": false and call tile_expire() after each change."};
}

std::optional<Refusal> why_unwatchable(const FormData_pg_class& table) {
  if (table.relkind == RELKIND_MATVIEW) return cannot_watch(table.oid, "it is a materialized view");
  if (table.relkind == RELKIND_FOREIGN_TABLE)
    return cannot_watch(table.oid, "it is a foreign table");
  if ((table.relkind != RELKIND_RELATION && table.relkind != RELKIND_PARTITIONED_TABLE) ||
      IsCatalogRelationOid(table.oid)) {
    return cannot_watch(table.oid, "it is not an ordinary table");
  }
  if (table.relpersistence == RELPERSISTENCE_UNLOGGED) {
    return cannot_watch(table.oid, "it is unlogged, so a crash empties it unseen",
                        "Use ALTER TABLE ... SET LOGGED");
  }
  return std::nullopt;
}

}  // namespace maptile::pg
