#include "pg/publish/function_body.h"

#include <algorithm>
#include <array>
#include <string_view>

extern "C" {
#include "catalog/pg_aggregate.h"
#include "catalog/pg_language.h"
#include "commands/extension.h"
}

namespace maptile::pg {
namespace {

// Of these, no immutable function in C takes a query or the name of something to run, apart from
// those of runs_unsafe_query().
constexpr std::array<std::string_view, 9> kPlainExtensions = {
    "postgis", "maptile",       "hstore",   "citext",  "ltree",
    "pg_trgm", "fuzzystrmatch", "unaccent", "pgcrypto"};

// Others do: ST_MapAlgebraExpr runs a formula, and standardize_address reads the tables it is told.
bool may_run_argument(const FormData_pg_proc& function) {
  const Oid* const types = function.proargtypes.values;
  const bool takes_name = std::any_of(types, types + function.pronargs, [](Oid type) {
    return type == TEXTOID || type == TEXTARRAYOID || type == VARCHAROID || type == NAMEOID ||
           type == REGCLASSOID || type == REGPROCEDUREOID;
  });
  if (!takes_name) return false;
  const char* const extension =
      get_extension_name(getExtensionOfObject(ProcedureRelationId, function.oid));
  return extension == nullptr ||
         std::count(kPlainExtensions.begin(), kPlainExtensions.end(), extension) == 0;
}

// PostGIS's reader of GML asks for spatial_ref_sys without its schema, and may find a reader's
// view. ST_FromFlatGeobufToTable makes a statement of its arguments.
bool runs_unsafe_query(HeapTuple function) {
  bool is_null = false;
  const Datum symbol = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_prosrc, &is_null);
  const std::string_view name = TextDatumGetCString(symbol);
  return name == "geom_from_gml" || name == "pgis_tablefromflatgeobuf";
}

bool sets_search_path(HeapTuple function) {
  bool is_null = false;
  const Datum settings = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_proconfig, &is_null);
  if (is_null) return false;
  Datum* items = nullptr;
  int count = 0;
  deconstruct_array(DatumGetArrayTypeP(settings), TEXTOID, -1, false, TYPALIGN_INT, &items, nullptr,
                    &count);
  for (int i = 0; i < count; i++) {
    if (std::string_view(TextDatumGetCString(items[i])).rfind("search_path=", 0) == 0) return true;
  }
  return false;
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

Node* tree_in(int cache, HeapTuple row, AttrNumber column) {
  bool is_null = false;
  const Datum value = SysCacheGetAttr(cache, row, column, &is_null);
  return is_null ? nullptr : static_cast<Node*>(stringToNode(TextDatumGetCString(value)));
}

FunctionBody read_function_body(HeapTuple function) {
  const auto& declared = *reinterpret_cast<Form_pg_proc>(GETSTRUCT(function));
  void* const parsed = tree_in(PROCOID, function, Anum_pg_proc_prosqlbody);
  const FunctionBody::Kind kind = kind_of(declared, parsed != nullptr);
  const bool is_read = kind == FunctionBody::Kind::kParsed;

  List* trees = lappend(NIL, tree_in(PROCOID, function, Anum_pg_proc_proargdefaults));
  if (is_read) trees = lappend(trees, parsed);
  const bool finds_code_by_name = declared.prolang == ClanguageId
                                      ? may_run_argument(declared) || runs_unsafe_query(function)
                                      : !is_read && declared.prolang != INTERNALlanguageId;
  FunctionBody body{kind, read_contents(reinterpret_cast<Node*>(trees)), finds_code_by_name,
                    sets_search_path(function)};
  if (is_read && declared.prokind == PROKIND_AGGREGATE) add_steps(declared.oid, body.contents);
  return body;
}

}  // namespace maptile::pg
