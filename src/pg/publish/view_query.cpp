#include "pg/publish/view_query.h"

#include <array>
#include <string_view>

extern "C" {
#include "catalog/pg_namespace.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
#include "rewrite/rewriteHandler.h"
}

namespace maptile::pg {
namespace {

// These are marked stable only because some types are printed according to settings.
constexpr std::array<std::string_view, 16> kPrinters{
    "anytextcat",      "array_to_json",      "array_to_string",
    "concat",          "concat_ws",          "format",
    "json_agg",        "json_build_array",   "json_build_object",
    "json_object_agg", "jsonb_agg",          "jsonb_build_array",
    "textanycat",      "jsonb_build_object", "to_json",
    "to_jsonb"};

struct Walk {
  Oid view;
  ViewQuery found;
  Node* node;
};

// The labels of an enum are watched along with the columns that have it.
bool prints_steadily(Oid type) {
  type = getBaseType(type);
  if (type_is_array(type)) return prints_steadily(get_element_type(type));
  Oid output = InvalidOid;
  bool is_varlena = false;
  getTypeOutputInfo(type, &output, &is_varlena);
  return type_is_enum(type) || func_volatile(output) == PROVOLATILE_IMMUTABLE;
}

bool all_print_steadily(List* values) {
  for (int i = 0; i < list_length(values); i++) {
    if (!prints_steadily(exprType(static_cast<Node*>(list_nth(values, i))))) return false;
  }
  return true;
}

bool is_steady_printing(Oid function, Node* call) {
  if (IsA(call, CoerceViaIO) &&
      type_is_enum(exprType(reinterpret_cast<Node*>(castNode(CoerceViaIO, call)->arg)))) {
    return std::string_view(get_func_name(function)) == "enum_out";
  }
  if (get_func_namespace(function) != PG_CATALOG_NAMESPACE ||
      std::count(kPrinters.begin(), kPrinters.end(), get_func_name(function)) == 0) {
    return false;
  }
  List* const arguments = IsA(call, FuncExpr) ? castNode(FuncExpr, call)->args
                          : IsA(call, OpExpr) ? castNode(OpExpr, call)->args
                          : IsA(call, Aggref) ? get_tlist_exprs(castNode(Aggref, call)->args, false)
                                              : NIL;
  return arguments != NIL && all_print_steadily(arguments);
}

// The syntax of XML and JSON prints values without naming a function.
bool is_unsteady_syntax(Node* node) {
#if PG_VERSION_NUM >= 170000
  if (IsA(node, JsonExpr)) return contain_mutable_functions(node);
#endif
#if PG_VERSION_NUM >= 160000
  if (IsA(node, JsonConstructorExpr)) {
    return !all_print_steadily(castNode(JsonConstructorExpr, node)->args);
  }
#endif
  if (!IsA(node, XmlExpr)) return false;
  const XmlExpr* const xml = castNode(XmlExpr, node);
  return !all_print_steadily(xml->args) || !all_print_steadily(xml->named_args);
}

bool note_function(Oid function, void* context) {
  auto* const walk = static_cast<Walk*>(context);
  walk->found.functions = list_append_unique_oid(walk->found.functions, function);
  if (func_volatile(function) != PROVOLATILE_IMMUTABLE &&
      !is_steady_printing(function, walk->node)) {
    walk->found.unsteady = psprintf("%s(), which is not immutable", get_func_name(function));
  }
  return false;
}

bool visit(Node* node, void* context);

// Before PostgreSQL 16, walkers are declared without their arguments.
#if PG_VERSION_NUM < 160000
const auto kVisit = reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(visit));
#else
const auto kVisit = visit;
#endif

bool visit(Node* node, void* context) {
  if (node == nullptr) return false;
  auto* const walk = static_cast<Walk*>(context);
  if (IsA(node, RangeTblEntry)) {
    RangeTblEntry* const entry = castNode(RangeTblEntry, node);
    if (entry->rtekind == RTE_RELATION && entry->relid != walk->view) {
      walk->found.relations = lappend(walk->found.relations, entry);
    }
    if (entry->tablesample != nullptr) walk->found.unsteady = "TABLESAMPLE";
    return false;
  }
  if (IsA(node, Query)) {
    return query_tree_walker(castNode(Query, node), kVisit, context, QTW_EXAMINE_RTES_BEFORE);
  }
  if (IsA(node, SQLValueFunction)) walk->found.unsteady = "the current time, user or schema";
  if (is_unsteady_syntax(node)) walk->found.unsteady = "XML or JSON that depends on settings";
  walk->node = node;
  check_functions_in_node(node, note_function, context);
  return expression_tree_walker(node, kVisit, context);
}

}  // namespace

ViewQuery read_view(Relation view) {
  Walk walk{RelationGetRelid(view), {}, nullptr};
  walk.found.query = static_cast<Query*>(copyObjectImpl(get_view_query(view)));
  visit(reinterpret_cast<Node*>(walk.found.query), &walk);
  return walk.found;
}

AttrNumber underlying_column(const ViewQuery& view, AttrNumber column) {
  const Query* const query = view.query;
  if (list_length(view.relations) != 1 || list_length(query->jointree->fromlist) != 1 ||
      query->hasAggs || query->hasWindowFuncs || query->hasTargetSRFs || query->hasSubLinks ||
      query->cteList != NIL || query->groupClause != NIL || query->groupingSets != NIL ||
      query->havingQual != nullptr || query->distinctClause != NIL ||
      query->limitCount != nullptr || query->limitOffset != nullptr) {
    return 0;
  }
  const TargetEntry* const target = get_tle_by_resno(query->targetList, column);
  Expr* value = target != nullptr ? target->expr : nullptr;
  while (value != nullptr && IsA(value, RelabelType)) value = castNode(RelabelType, value)->arg;
  if (value == nullptr || !IsA(value, Var)) return 0;
  const Var* const var = castNode(Var, value);
  return rt_fetch(var->varno, query->rtable) == linitial(view.relations) ? var->varattno : 0;
}

}  // namespace maptile::pg
