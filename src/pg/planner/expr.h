// Shorthand for reading and building the planner's expressions.
#pragma once

#include <initializer_list>

#include "pg/support/catalog.h"

namespace maptile::pg {

inline Node* nth_node(const List* list, int n) { return static_cast<Node*>(list_nth(list, n)); }

inline List* list_of(std::initializer_list<void*> items) {
  List* list = NIL;
  for (void* item : items) list = lappend(list, item);
  return list;
}

inline Node* copy_of(const Node* node) { return static_cast<Node*>(copyObjectImpl(node)); }

// Of an operator or a function call; none for anything else.
inline List* arguments_of(Node* clause) {
  if (is_opclause(clause)) return castNode(OpExpr, clause)->args;
  return is_funcclause(clause) ? castNode(FuncExpr, clause)->args : NIL;
}

inline const Const* as_constant(Node* node) {
  return IsA(node, Const) ? castNode(Const, node) : nullptr;
}

inline Node* make_constant(Oid type, int length, Datum value) {
  return reinterpret_cast<Node*>(makeConst(type, -1, InvalidOid, length, value, false, length > 0));
}

inline Node* make_call(Function function, Oid result, std::initializer_list<void*> arguments) {
  return reinterpret_cast<Node*>(makeFuncExpr(oid_of(function), result, list_of(arguments),
                                              InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
}

inline Node* make_comparison(Operator op, Node* left, Node* right) {
  Expr* clause = make_opclause(oid_of(op), BOOLOID, false, reinterpret_cast<Expr*>(left),
                               reinterpret_cast<Expr*>(right), InvalidOid, InvalidOid);
  set_opfuncid(castNode(OpExpr, clause));
  return reinterpret_cast<Node*>(clause);
}

// left op ANY (array)
inline Node* make_any(Operator op, Node* left, Node* array) {
  ScalarArrayOpExpr* clause = makeNode(ScalarArrayOpExpr);
  clause->opno = oid_of(op);
  clause->opfuncid = get_opcode(clause->opno);
  clause->useOr = true;
  clause->args = list_of({left, array});
  clause->location = -1;
  return reinterpret_cast<Node*>(clause);
}

// Before PostgreSQL 16, walkers are declared with no prototype.
using Walker = bool (*)(Node*, void*);
#if PG_VERSION_NUM < 160000
inline auto as_callback(Walker walker) {
  return reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(walker));
}
#else
inline Walker as_callback(Walker walker) { return walker; }
#endif

inline bool walk_expression(Node* node, Walker walker, void* context) {
  return expression_tree_walker(node, as_callback(walker), context);
}

// The table or UNION ALL of which a relation is a member, or 0.
inline Index parent_of(const PlannerInfo* root, Index relation) {
  const AppendRelInfo* member =
      root->append_rel_array != nullptr ? root->append_rel_array[relation] : nullptr;
  return member != nullptr ? member->parent_relid : 0;
}

// Whether copies of an expression are sure to agree. Subqueries must have been planned: one that
// reads nothing of the row is then a parameter, which is evaluated once for all its copies.
bool is_repeatable(PlannerInfo* root, Node* expression);

// Whether an index's condition may hold copies of an expression.
inline bool is_search_key(const SupportRequestIndexCondition* request, Node* expression) {
  return is_pseudo_constant_for_index(request->root, expression, request->index) &&
         is_repeatable(request->root, expression);
}

// A semi-join's or an anti-join's selectivity is the share of its left rows that have any match.
// So for an argument from its right side, this is the number of values that each left row tries.
// For any other argument, any other join, or no join, it is 1.
double tries_per_row(PlannerInfo* root, Node* argument, const SpecialJoinInfo* join);

// An estimator must check these, since any operator may name it. A prefix operator has no left one.
inline std::pair<Oid, Oid> operand_types(Oid op) {
  std::pair<Oid, Oid> types;
  op_input_types(op, &types.first, &types.second);
  return types;
}

}  // namespace maptile::pg
