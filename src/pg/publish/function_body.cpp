#include "pg/publish/function_body.h"

extern "C" {
#include "catalog/pg_aggregate.h"
#include "catalog/pg_language.h"
}

namespace maptile::pg {
namespace {

// Null where the column is.
void* tree_in(HeapTuple function, AttrNumber column) {
  bool is_null = false;
  const Datum value = SysCacheGetAttr(PROCOID, function, column, &is_null);
  return is_null ? nullptr : stringToNode(TextDatumGetCString(value));
}

FunctionBody::Kind kind_of(const FormData_pg_proc& function, bool has_parsed_body) {
  using Kind = FunctionBody::Kind;
  const bool is_extensions = OidIsValid(getExtensionOfObject(ProcedureRelationId, function.oid));
  if (has_parsed_body || function.prokind == PROKIND_AGGREGATE)
    return is_extensions ? Kind::kDeclared : Kind::kParsed;
  const Oid language = function.prolang;
  return language == ClanguageId || language == INTERNALlanguageId ||
                 (language == SQLlanguageId && is_extensions)
             ? Kind::kDeclared
             : Kind::kString;
}

void add_steps(Oid aggregate, QueryContents& contents) {
  HeapTuple row = SearchSysCacheCopy1(AGGFNOID, ObjectIdGetDatum(aggregate));
  if (row == nullptr) return;
  const auto* const steps = reinterpret_cast<Form_pg_aggregate>(GETSTRUCT(row));
  for (const Oid step : {steps->aggtransfn, steps->aggfinalfn, steps->aggcombinefn,
                         steps->aggmtransfn, steps->aggminvtransfn, steps->aggmfinalfn}) {
    if (OidIsValid(step)) add_call(contents, step);
  }
}

}  // namespace

FunctionBody read_function_body(HeapTuple function) {
  const auto& declared = *reinterpret_cast<Form_pg_proc>(GETSTRUCT(function));
  void* const parsed = tree_in(function, Anum_pg_proc_prosqlbody);
  const FunctionBody::Kind kind = kind_of(declared, parsed != nullptr);
  const bool is_read = kind == FunctionBody::Kind::kParsed;

  List* trees = lappend(NIL, tree_in(function, Anum_pg_proc_proargdefaults));
  if (is_read) trees = lappend(trees, parsed);
  FunctionBody body{kind, read_contents(reinterpret_cast<Node*>(trees))};
  if (is_read && declared.prokind == PROKIND_AGGREGATE) add_steps(declared.oid, body.contents);
  return body;
}

}  // namespace maptile::pg
