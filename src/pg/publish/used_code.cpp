#include "pg/publish/used_code.h"

#include "pg/publish/function_body.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_constraint.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_partitioned_table.h"
#include "catalog/pg_proc.h"
}

namespace maptile::pg {

std::vector<std::pair<Oid, Oid>> code_used_by(Oid catalog, Oid oid) {
  std::vector<std::pair<Oid, Oid>> used;
  for (HeapTuple row :
       catalog_rows(DependRelationId, DependDependerIndexId,
                    {{Anum_pg_depend_classid, catalog}, {Anum_pg_depend_objid, oid}})) {
    const auto& link = form_of<FormData_pg_depend>(row);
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

QueryContents contents_of_keys(Oid relation) {
  return guarded([relation] {
    List* trees = NIL;
    if (HeapTuple row = SearchSysCacheCopy1(INDEXRELID, ObjectIdGetDatum(relation))) {
      trees = lappend(trees, tree_in(INDEXRELID, row, Anum_pg_index_indexprs));
      trees = lappend(trees, tree_in(INDEXRELID, row, Anum_pg_index_indpred));
    }
    if (HeapTuple row = SearchSysCacheCopy1(PARTRELID, ObjectIdGetDatum(relation)))
      trees = lappend(trees, tree_in(PARTRELID, row, Anum_pg_partitioned_table_partexprs));
    return read_contents(reinterpret_cast<Node*>(trees));
  });
}

}  // namespace maptile::pg
