#include "pg/publish/used_code.h"

#include <set>

#include "pg/publish/function_body.h"
#include "pg/publish/rights.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_constraint.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_partitioned_table.h"
#include "catalog/pg_proc.h"
}

namespace maptile::pg {
namespace {

bool has_key_expression(Oid table) {
  HeapTuple key = catalog_row(PARTRELID, ObjectIdGetDatum(table));
  return key != nullptr && !heap_attisnull(key, Anum_pg_partitioned_table_partexprs, nullptr);
}

}  // namespace

std::vector<std::pair<Oid, Oid>> code_used_by(Oid catalog, Oid oid, bool with_columns) {
  std::vector<std::pair<Oid, Oid>> used;
  for (HeapTuple row :
       catalog_rows(DependRelationId, DependDependerIndexId,
                    {{Anum_pg_depend_classid, catalog}, {Anum_pg_depend_objid, oid}})) {
    const auto& link = form_of<FormData_pg_depend>(row);
    if (link.objsubid != 0 && !with_columns) continue;
    if (link.refclassid == ProcedureRelationId || link.refclassid == OperatorRelationId ||
        link.refclassid == TypeRelationId) {
      used.emplace_back(link.refclassid, link.refobjid);
    }
  }
  return used;
}

std::vector<Oid> checks_of(Oid domain) {
  std::vector<Oid> checks;
  for (HeapTuple row : catalog_rows(ConstraintRelationId, ConstraintTypidIndexId,
                                    {{Anum_pg_constraint_contypid, domain}})) {
    checks.push_back(form_of<FormData_pg_constraint>(row).oid);
  }
  return checks;
}

QueryContents contents_of_check(Oid check) {
  HeapTuple row = catalog_row(CONSTROID, ObjectIdGetDatum(check));
  return guarded([row] {
    return read_contents(row ? tree_in(CONSTROID, row, Anum_pg_constraint_conbin) : nullptr);
  });
}

std::vector<Oid> owners_of_key_code(Oid table) {
  if (!has_key_expression(table)) return {};
  std::vector<std::pair<Oid, Oid>> pending = code_used_by(RelationRelationId, table, false);
  if (pending.empty()) return {};

  // The table's owner chose the arguments, which an extension's function may run.
  std::vector<Oid> owners{
      form_of<FormData_pg_class>(catalog_row(RELOID, ObjectIdGetDatum(table))).relowner};
  std::set<std::pair<Oid, Oid>> seen;
  while (!pending.empty()) {
    const auto [catalog, oid] = pending.back();
    pending.pop_back();
    if (!seen.emplace(catalog, oid).second) continue;
    const Datum key = ObjectIdGetDatum(oid);
    if (HeapTuple row = catalog == ProcedureRelationId ? catalog_row(PROCOID, key) : nullptr) {
      owners.push_back(form_of<FormData_pg_proc>(row).proowner);
      if (guarded([row] { return read_function_body(row).contents.relations; }) != NIL)
        owners.push_back(kNoRole);
    }
    if (HeapTuple row = catalog == OperatorRelationId ? catalog_row(OPEROID, key) : nullptr)
      owners.push_back(form_of<FormData_pg_operator>(row).oprowner);
    if (HeapTuple row = catalog == TypeRelationId ? catalog_row(TYPEOID, key) : nullptr) {
      const auto& type = form_of<FormData_pg_type>(row);
      if (type.typtype != TYPTYPE_ENUM) owners.push_back(type.typowner);
      for (const Oid check : checks_of(oid)) pending.emplace_back(ConstraintRelationId, check);
      if (OidIsValid(type.typrelid)) pending.emplace_back(RelationRelationId, type.typrelid);
    }
    for (const auto& used : code_used_by(catalog, oid)) pending.push_back(used);
  }
  return owners;
}

}  // namespace maptile::pg
