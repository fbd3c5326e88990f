#include "pg/publish/side_code.h"

#include "pg/publish/statements.h"
#include "pg/publish/used_code.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/partition.h"
#include "catalog/pg_cast.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_statistic_ext.h"
}

namespace maptile::pg {
namespace {

// A tile's own condition is on the geometry, and is held against a check only to skip one table of
// a hierarchy.
bool is_spatial_check_in_hierarchy(const FormData_pg_class& table, AttrNumber column) {
  return column > 0 && guarded([&] {
           return (table.relhassubclass || has_superclass(table.oid)) &&
                  is_spatial_type(get_atttype(table.oid, column));
         });
}

// That condition can use only such an index.
bool is_partial_or_spatial(HeapTuple index) {
  if (!heap_attisnull(index, Anum_pg_index_indpred, nullptr)) return true;
  return guarded([index] {
    bool is_null = false;
    const auto* const classes = reinterpret_cast<oidvector*>(
        DatumGetPointer(SysCacheGetAttr(INDEXRELID, index, Anum_pg_index_indclass, &is_null)));
    return std::any_of(classes->values, classes->values + classes->dim1, [](Oid operator_class) {
      return is_spatial_type(get_opclass_input_type(operator_class));
    });
  });
}

// What a table, a view or a cast to JSON would give it is not followed.
bool may_differ_by_session(const FunctionBody& body) {
  const QueryContents& contents = body.contents;
  return body.finds_code_by_name || contents.dependence != Dependence::kNone ||
         contents.relations != NIL || contents.prints_json;
}

}  // namespace

bool SideCode::add(Oid catalog, Oid oid) {
  guarded(check_stack_depth);
  check_for_interrupts();
  const auto [known, is_first] = added_.try_emplace({catalog, oid}, false);
  if (!is_first) return known->second;
  bool is_swayed = false;
  const auto row_in = [oid](int cache) { return catalog_row(cache, ObjectIdGetDatum(oid)); };
  if (HeapTuple row = catalog == ProcedureRelationId ? row_in(PROCOID) : nullptr) {
    const FunctionBody body = rights_.add_function(row);
    if (body.kind != FunctionBody::Kind::kDeclared)
      rights_.add_unseen(function_label(row) + " in an index, a check or the like");
    is_swayed = may_differ_by_session(body);
    is_swayed |= add_text_casts(body.contents);
  }
  if (catalog == RelationRelationId) is_swayed = add_text_casts(contents_of_keys(oid));
  if (catalog == ConstraintRelationId) is_swayed = add_text_casts(contents_of_check(oid));
  if (HeapTuple row = catalog == OperatorRelationId ? row_in(OPEROID) : nullptr)
    rights_.add_owner(form_of<FormData_pg_operator>(row).oprowner);
  if (HeapTuple row = catalog == TypeRelationId ? row_in(TYPEOID) : nullptr) {
    rights_.add_owner(form_of<FormData_pg_type>(row).typowner);
    types_.push_back(oid);
    for (const Oid check : checks_of(oid)) {
      add(ConstraintRelationId, check);
      const QueryContents contents = contents_of_check(check);
      if (contents.dependence >= Dependence::kUnknown) rights_.add_unseen(contents.cause);
    }
  }
  for (const auto& [used_catalog, used] : code_used_by(catalog, oid))
    is_swayed |= add(used_catalog, used);
  return known->second = is_swayed;
}

// The catalogs record no use of such a cast, since it is looked up when the code is planned.
bool SideCode::add_text_casts(const QueryContents& contents) {
  bool is_swayed = false;
  for (int i = 0; i < list_length(contents.text_casts); i++) {
    HeapTuple row =
        catalog_row(CASTSOURCETARGET, ObjectIdGetDatum(list_nth_oid(contents.text_casts, i)),
                    ObjectIdGetDatum(TEXTOID));
    const Oid function = row != nullptr ? form_of<FormData_pg_cast>(row).castfunc : InvalidOid;
    if (function >= FirstNormalObjectId) is_swayed |= add(ProcedureRelationId, function);
  }
  return is_swayed;
}

std::optional<std::string> SideCode::add_table(const FormData_pg_class& table,
                                               bool has_conditions) {
  std::optional<std::string> swayed;
  if (add(RelationRelationId, table.oid) && has_conditions)
    swayed = "its partition key or a column's type";
  for (HeapTuple row : catalog_rows(DependRelationId, DependReferenceIndexId,
                                    {{Anum_pg_depend_refclassid, RelationRelationId},
                                     {Anum_pg_depend_refobjid, table.oid}})) {
    const auto& link = form_of<FormData_pg_depend>(row);
    if (link.deptype != DEPENDENCY_AUTO) continue;
    // The planner evaluates their constant parts each time, and such code could change a setting.
    if (link.classid == StatisticExtRelationId && add(link.classid, link.objid))
      swayed = "an expression in its statistics";
    if (link.classid == ConstraintRelationId && add(link.classid, link.objid) &&
        (has_conditions ||
         is_spatial_check_in_hierarchy(table, static_cast<AttrNumber>(link.refobjsubid)))) {
      swayed = "a check of it";
    }
  }
  for (HeapTuple row :
       catalog_rows(IndexRelationId, IndexIndrelidIndexId, {{Anum_pg_index_indrelid, table.oid}})) {
    const Oid index = form_of<FormData_pg_index>(row).indexrelid;
    if (add(RelationRelationId, index) && (has_conditions || is_partial_or_spatial(row)))
      swayed = "its index " + sql_relation(index);
  }
  return swayed;
}

bool SideCode::add_ancestors(Oid partition) {
  const List* const ancestors = guarded([=] { return get_partition_ancestors(partition); });
  bool is_swayed = false;
  for (int i = 0; i < list_length(ancestors); i++)
    is_swayed |= add(RelationRelationId, list_nth_oid(ancestors, i));
  return is_swayed;
}

}  // namespace maptile::pg
