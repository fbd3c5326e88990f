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

// The planner knows that only a bitmap scan can run "op ANY (array)" on most indexes, and that on a
// B-tree's later columns it spoils the order. But it looks for that in the query's clause, not in
// the conditions that we derive from it. So we tell it that, in this query, the index has no other
// scan.
inline void allow_array_condition(const SupportRequestIndexCondition* request) {
  if (request->index->amsearcharray && request->indexcol == 0) return;
  request->index->amhasgettuple = false;
  request->index->amcanparallel = false;
}

}  // namespace maptile::pg
