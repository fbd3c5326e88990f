#include "pg/publish/query_contents.h"

#include <array>
#include <string_view>

#include "pg/planner/expr.h"

extern "C" {
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
}

namespace maptile::pg {
namespace {

// These are marked stable only because some types are printed according to settings.
constexpr std::array<std::string_view, 22> kPrinters{
    "anytextcat",         "array_to_json",    "array_to_string", "concat",
    "concat_ws",          "format",           "json_agg",        "json_build_array",
    "json_build_object",  "json_object_agg",  "jsonb_agg",       "jsonb_build_array",
    "jsonb_build_object", "jsonb_object_agg", "quote_literal",   "quote_nullable",
    "row_to_json",        "textanycat",       "to_char",         "to_json",
    "to_jsonb",           "to_number"};

// These printers are written in SQL, and use whatever cast to text their argument has at the time.
constexpr std::array<std::string_view, 4> kCasters{"anytextcat", "quote_literal", "quote_nullable",
                                                   "textanycat"};

constexpr std::array<Oid, 6> kTimeTypes{DATEOID,      TIMEOID,        TIMETZOID,
                                        TIMESTAMPOID, TIMESTAMPTZOID, INTERVALOID};

struct Walk {
  Oid view;
  QueryContents found;
  Node* node;
};

template <typename Items, typename Item>
bool has(const Items& items, const Item& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

// The labels of an enum are watched along with the columns that have it.
bool prints_steadily(Oid type) {
  check_stack_depth();
  type = getBaseType(type);
  if (type_is_array(type)) return prints_steadily(get_element_type(type));
  Oid output = InvalidOid;
  bool is_varlena = false;
  getTypeOutputInfo(type, &output, &is_varlena);
  return type_is_enum(type) || func_volatile(output) == PROVOLATILE_IMMUTABLE;
}

bool all_print_steadily(List* values) {
  for (int i = 0; i < list_length(values); i++) {
    if (!prints_steadily(exprType(nth_node(values, i)))) return false;
  }
  return true;
}

// To a function, an operator or an aggregate. None if `call` is null, or is something else.
List* values_passed(Node* call) {
  return call != nullptr && IsA(call, Aggref) ? get_tlist_exprs(castNode(Aggref, call)->args, false)
                                              : arguments_of(call);
}

void add_text_casts(QueryContents& contents, const char* caster, List* arguments) {
  if (arguments == NIL)
    contents.depend(Dependence::kUnknown, psprintf("%s() on values of any type", caster));
  for (int i = 0; i < list_length(arguments); i++) {
    const Oid type = getBaseType(exprType(nth_node(arguments, i)));
    contents.text_casts = list_append_unique_oid(contents.text_casts, type);
  }
}

// Of a printer or an output function. `call` may be null.
bool is_steady_printing(Node* call) {
  if (call != nullptr && IsA(call, CoerceViaIO)) {
    return type_is_enum(exprType(reinterpret_cast<Node*>(castNode(CoerceViaIO, call)->arg))) &&
           prints_steadily(exprType(call));
  }
  List* const arguments = values_passed(call);
  return arguments != NIL && all_print_steadily(arguments);
}

// Those whose names begin with pg_ tell of the server or the session, such as when it began.
bool is_of_time(Oid function, std::string_view name) {
  Oid* arguments = nullptr;
  int count = 0;
  const auto is_time = [](Oid type) { return has(kTimeTypes, type); };
  return name.substr(0, 3) != "pg_" && (is_time(get_func_signature(function, &arguments, &count)) ||
                                        std::any_of(arguments, arguments + count, is_time));
}

bool asks_after_user(std::string_view name) {
  constexpr std::array<std::string_view, 4> kNames{"current_user", "getpgusername", "pg_has_role",
                                                   "row_security_active"};
  return has(kNames, name) || name.substr(0, 4) == "has_";
}

// Printing and the functions of time depend only on the clock and on settings that are pinned. Of
// the server's other functions that are not immutable, some run a query that they are given.
void add_call(QueryContents& contents, Oid function, Node* call) {
  contents.functions = list_append_unique_oid(contents.functions, function);
  if (function >= FirstNormalObjectId || func_volatile(function) == PROVOLATILE_IMMUTABLE) return;
  const char* const name = get_func_name(function);
  if (has(kCasters, name)) add_text_casts(contents, name, values_passed(call));
  const bool prints = has(kPrinters, name) || (call != nullptr && IsA(call, CoerceViaIO));
  contents.prints_json |= prints && strstr(name, "json") != nullptr;
  if (prints && is_steady_printing(call)) return;
  contents.depend(prints || is_of_time(function, name)   ? Dependence::kClock
                  : asks_after_user(name)                ? Dependence::kUser
                  : strcmp(name, "current_setting") == 0 ? Dependence::kSession
                                                         : Dependence::kUnknown,
                  psprintf("%s(), which is not immutable", name));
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

void add_keyword(QueryContents& contents, const SQLValueFunction& keyword) {
  if (has(kTimeTypes, keyword.type)) return contents.depend(Dependence::kClock, "the current time");
  if (keyword.op == SVFOP_CURRENT_USER || keyword.op == SVFOP_CURRENT_ROLE ||
      keyword.op == SVFOP_USER) {
    return contents.depend(Dependence::kUser, "current_user");
  }
  contents.depend(Dependence::kSession, "the session's user, schema or database");
}

bool note_function(Oid function, void* context) {
  auto* const walk = static_cast<Walk*>(context);
  add_call(walk->found, function, walk->node);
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
    if (entry->tablesample != nullptr) walk->found.depend(Dependence::kClock, "TABLESAMPLE");
    return false;
  }
  if (IsA(node, Query)) {
    if (castNode(Query, node)->commandType != CMD_SELECT)
      walk->found.depend(Dependence::kUnknown, "a function that writes");
    return query_tree_walker(castNode(Query, node), kVisit, context, QTW_EXAMINE_RTES_BEFORE);
  }
  if (IsA(node, SQLValueFunction)) add_keyword(walk->found, *castNode(SQLValueFunction, node));
#if PG_VERSION_NUM >= 160000
  walk->found.prints_json |= IsA(node, JsonConstructorExpr);
#endif
  if (is_unsteady_syntax(node))
    walk->found.depend(Dependence::kClock, "XML or JSON that depends on settings");
  walk->node = node;
  check_functions_in_node(node, note_function, context);
  return expression_tree_walker(node, kVisit, context);
}

}  // namespace

QueryContents read_contents(Node* tree, Oid view) {
  Walk walk{view, {}, nullptr};
  visit(tree, &walk);
  return walk.found;
}

void add_call(QueryContents& contents, Oid function) { add_call(contents, function, nullptr); }

AttrNumber underlying_column(const Query* view, const QueryContents& contents, AttrNumber column) {
  if (list_length(contents.relations) != 1 || list_length(view->jointree->fromlist) != 1 ||
      view->hasAggs || view->hasWindowFuncs || view->hasTargetSRFs || view->hasSubLinks ||
      view->cteList != NIL || view->groupClause != NIL || view->groupingSets != NIL ||
      view->havingQual != nullptr || view->distinctClause != NIL || view->limitCount != nullptr ||
      view->limitOffset != nullptr) {
    return 0;
  }
  const TargetEntry* const target = get_tle_by_resno(view->targetList, column);
  Expr* value = target != nullptr ? target->expr : nullptr;
  while (value != nullptr && IsA(value, RelabelType)) value = castNode(RelabelType, value)->arg;
  if (value == nullptr || !IsA(value, Var)) return 0;
  const Var* const var = castNode(Var, value);
  return rt_fetch(var->varno, view->rtable) == linitial(contents.relations) ? var->varattno : 0;
}

}  // namespace maptile::pg
