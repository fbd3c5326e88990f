// Planner support for <@, @> and && between tiles.
//
// The tiles within t are the range from t to its last descendant, and the tiles that contain t are
// a short list. Where it can, the planner keeps our operator, whose estimates are good, and only
// the index sees the range or the list. Partition pruning asks for no index conditions, so on a
// partitioned table the operator is rewritten.
#include "pg/planner/expr.h"
#include "pg/planner/tile_statistics.h"
#include "pg/support/boundary.h"

namespace maptile::pg {
namespace {

// inner <@ outer
struct Containment {
  Node* inner;
  Node* outer;

  static Containment of(List* arguments, int inner_position) {
    return {nth_node(arguments, inner_position), nth_node(arguments, 1 - inner_position)};
  }
};

Node* folded(PlannerInfo* root, Node* call, Node* argument) {
  return IsA(argument, Const) ? eval_const_expressions(root, call) : call;
}

List* range_conditions(PlannerInfo* root, Containment c) {
  Node* last = make_call(Function::kLastDescendant, oid_of(Type::kTile), {copy_of(c.outer)});
  return list_of(
      {make_comparison(Operator::kTileAtLeast, copy_of(c.inner), copy_of(c.outer)),
       make_comparison(Operator::kTileAtMost, copy_of(c.inner), folded(root, last, c.outer))});
}

Node* lineage_condition(PlannerInfo* root, Containment c) {
  Node* lineage =
      make_call(Function::kLineage, get_array_type(oid_of(Type::kTile)), {copy_of(c.inner)});
  return make_any(Operator::kTileEqual, copy_of(c.outer), folded(root, lineage, c.inner));
}

bool is_repeatable(Containment c) {
  return !contain_volatile_functions(c.inner) && !contain_volatile_functions(c.outer);
}

// Whether an expression may be a partition key: it reads a table with partitions or children.
bool may_prune(PlannerInfo* root, Node* expression) {
  if (root == nullptr || root->parse == nullptr) return false;
  List* const variables = pull_vars_of_level(expression, 0);
  for (int i = 0; i < list_length(variables); i++) {
    Node* const variable = nth_node(variables, i);
    if (!IsA(variable, Var)) continue;
    const auto number = static_cast<int>(castNode(Var, variable)->varno);
    if (number < 1 || number > list_length(root->parse->rtable)) continue;
    const RangeTblEntry* table = rt_fetch(number, root->parse->rtable);
    if (table->rtekind == RTE_RELATION && table->inh && has_subclass(table->relid)) return true;
  }
  return false;
}

// The form that prunes partitions, or null if there is no call for one.
Node* rewrite_for_pruning(PlannerInfo* root, Containment c) {
  if (!is_repeatable(c)) return nullptr;
  if (may_prune(root, c.inner)) {
    List* conditions = range_conditions(root, c);
    if (contain_vars_of_level(c.outer, 0)) {
      conditions = lappend(conditions, make_call(Function::kWithinRange, BOOLOID,
                                                 {copy_of(c.inner), copy_of(c.outer)}));
    }
    return reinterpret_cast<Node*>(make_andclause(conditions));
  }
  if (may_prune(root, c.outer) && !contain_vars_of_level(c.inner, 0))
    return lineage_condition(root, c);
  return nullptr;
}

List* index_conditions(SupportRequestIndexCondition* request, int inner_position) {
  List* const arguments = arguments_of(request->node);
  const Containment c = Containment::of(arguments, inner_position);
  Node* const other = nth_node(arguments, 1 - request->indexarg);
  if (!is_pseudo_constant_for_index(request->root, other, request->index)) return NIL;

  request->lossy = false;
  const auto serves = [&](Operator op) { return op_in_opfamily(oid_of(op), request->opfamily); };
  if (request->indexarg != inner_position) {
    if (!serves(Operator::kTileEqual)) return NIL;
    allow_array_condition(request);
    return list_of({lineage_condition(request->root, c)});
  }
  return serves(Operator::kTileAtLeast) && serves(Operator::kTileAtMost)
             ? range_conditions(request->root, c)
             : NIL;
}

Datum support_containment(FunctionCallInfo fcinfo, int inner_position) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(node, SupportRequestSimplify)) {
    auto* request = castNode(SupportRequestSimplify, node);
    PG_RETURN_POINTER(
        rewrite_for_pruning(request->root, Containment::of(request->fcall->args, inner_position)));
  }
  if (IsA(node, SupportRequestIndexCondition)) {
    PG_RETURN_POINTER(
        index_conditions(castNode(SupportRequestIndexCondition, node), inner_position));
  }
  if (IsA(node, SupportRequestSelectivity)) {
    auto* request = castNode(SupportRequestSelectivity, node);
    const Containment c = Containment::of(request->args, inner_position);
    request->selectivity =
        containment_selectivity(request->root, c.inner, c.outer, request->varRelid);
    PG_RETURN_POINTER(request);
  }
  PG_RETURN_POINTER(nullptr);
}

// The arguments that restriction and join estimators share.
Datum operator_selectivity(FunctionCallInfo fcinfo, int relation) {
  auto* root = reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0));
  const int inner_position = PG_GETARG_OID(1) == oid_of(Operator::kTileWithin) ? 0 : 1;
  const Containment c =
      Containment::of(reinterpret_cast<List*>(PG_GETARG_POINTER(2)), inner_position);
  PG_RETURN_FLOAT8(containment_selectivity(root, c.inner, c.outer, relation));
}

}  // namespace

MAPTILE_FUNCTION(tile_within_support) { return support_containment(fcinfo, 0); }
MAPTILE_FUNCTION(tile_contains_support) { return support_containment(fcinfo, 1); }
MAPTILE_FUNCTION(tile_containment_sel) { return operator_selectivity(fcinfo, PG_GETARG_INT32(3)); }
MAPTILE_FUNCTION(tile_containment_joinsel) { return operator_selectivity(fcinfo, 0); }

// An index takes no OR, but the planner can combine a scan for each arm of one.
MAPTILE_FUNCTION(tile_overlaps_support) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (!IsA(node, SupportRequestSimplify)) PG_RETURN_POINTER(nullptr);
  auto* request = castNode(SupportRequestSimplify, node);

  List* arms = NIL;
  for (const int inner_position : {0, 1}) {
    const Containment c = Containment::of(request->fcall->args, inner_position);
    if (!is_repeatable(c)) PG_RETURN_POINTER(nullptr);
    Node* arm = rewrite_for_pruning(request->root, c);
    arms = lappend(arms, arm != nullptr ? arm
                                        : make_comparison(Operator::kTileWithin, copy_of(c.inner),
                                                          copy_of(c.outer)));
  }
  PG_RETURN_POINTER(make_orclause(arms));
}

// In a join the planner guesses a third for each end of a range. This function stands beside the
// two ends to put that right, and to let an index on the outer tile serve.
MAPTILE_FUNCTION(tile_within_range_support) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(node, SupportRequestSelectivity)) {
    support_containment(fcinfo, 0);
    Selectivity& share = castNode(SupportRequestSelectivity, node)->selectivity;
    share = std::min(share / (DEFAULT_INEQ_SEL * DEFAULT_INEQ_SEL), 1.0);
    PG_RETURN_POINTER(node);
  }
  const bool indexes_outer = IsA(node, SupportRequestIndexCondition) &&
                             castNode(SupportRequestIndexCondition, node)->indexarg == 1;
  return indexes_outer ? support_containment(fcinfo, 0) : PointerGetDatum(nullptr);
}

}  // namespace maptile::pg
