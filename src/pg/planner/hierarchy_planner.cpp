// Planner support for <@, @> and && between tiles. Where it can, the planner keeps our operator,
// whose estimates are good, and only the index sees the range or the list.
#include "pg/planner/array_scans.h"
#include "pg/planner/containment.h"
#include "pg/planner/containment_rewrite.h"
#include "pg/planner/tile_statistics.h"
#include "pg/support/boundary.h"

namespace maptile::pg {
namespace {

enum class Test { kWithin, kContains, kOverlaps };

Containment containment_of(Test test, List* arguments) {
  return Containment::of(arguments, test == Test::kContains ? 1 : 0);
}

Selectivity estimate(PlannerInfo* root, Test test, List* arguments, int relation,
                     const SpecialJoinInfo* join) {
  const Containment c = containment_of(test, arguments);
  Selectivity share = containment_selectivity(root, c.inner, c.outer, relation, join);
  if (test == Test::kOverlaps)
    share += (1 - share) * containment_selectivity(root, c.outer, c.inner, relation, join);
  return share;
}

Selectivity estimate(const SupportRequestSelectivity* request, Test test) {
  return estimate(request->root, test, request->args, request->varRelid,
                  request->is_join ? request->sjinfo : nullptr);
}

List* index_conditions(SupportRequestIndexCondition* request, Test test) {
  List* const arguments = arguments_of(request->node);
  if (test == Test::kOverlaps ||
      !is_search_key(request, nth_node(arguments, 1 - request->indexarg)))
    return NIL;

  request->lossy = false;
  const Containment c = containment_of(test, arguments);
  const auto serves = [&](Operator op) { return op_in_opfamily(oid_of(op), request->opfamily); };
  if (nth_node(arguments, request->indexarg) == c.outer) {
    return serves(Operator::kTileEqual) && takes_array(request->index, request->indexcol)
               ? list_of({c.lineage(request->root)})
               : NIL;
  }
  return serves(Operator::kTileAtLeast) && serves(Operator::kTileAtMost)
             ? list_of({c.lower_bound(), c.upper_bound(request->root)})
             : NIL;
}

Datum support_test(FunctionCallInfo fcinfo, Test test) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(node, SupportRequestSimplify)) {
    auto* request = castNode(SupportRequestSimplify, node);
    PG_RETURN_POINTER(rewrite_for_union_member(request->root, request->fcall));
  }
  if (IsA(node, SupportRequestIndexCondition))
    PG_RETURN_POINTER(index_conditions(castNode(SupportRequestIndexCondition, node), test));
  if (!IsA(node, SupportRequestSelectivity)) PG_RETURN_POINTER(nullptr);
  auto* request = castNode(SupportRequestSelectivity, node);
  request->selectivity = estimate(request, test);
  PG_RETURN_POINTER(request);
}

// The arguments that restriction and join estimators share.
Datum operator_selectivity(FunctionCallInfo fcinfo, int relation, const SpecialJoinInfo* join) {
  const Oid op = PG_GETARG_OID(1);
  const Oid tile = oid_of(Type::kTile);
  if (operand_types(op) != std::pair(tile, tile)) PG_RETURN_FLOAT8(DEFAULT_MATCHING_SEL);
  const Test test = op == oid_of(Operator::kTileWithin) ? Test::kWithin
                    : get_commutator(op) == op          ? Test::kOverlaps
                                                        : Test::kContains;
  PG_RETURN_FLOAT8(estimate(reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0)), test,
                            reinterpret_cast<List*>(PG_GETARG_POINTER(2)), relation, join));
}

// What is left to select, once the conditions beside _tile_within_range have had their share.
Selectivity remaining_share(const SupportRequestSelectivity* request) {
  const Containment c = containment_of(Test::kWithin, request->args);
  if (!contain_vars_of_level(c.inner, 0))
    return may_prune(request->root, c.outer) ? 1 : estimate(request, Test::kWithin);
  // Between two columns, the planner guesses a third for each end of a range.
  return std::min(estimate(request, Test::kWithin) / (DEFAULT_INEQ_SEL * DEFAULT_INEQ_SEL), 1.0);
}

// What the conditions beside it cannot give an index.
List* remaining_conditions(SupportRequestIndexCondition* request) {
  if (request->indexarg == 1) {
    const Containment c = containment_of(Test::kWithin, arguments_of(request->node));
    const bool has_list = !contain_vars_of_level(c.inner, 0) && may_prune(request->root, c.outer);
    return has_list ? NIL : index_conditions(request, Test::kWithin);
  }
  // Under row-level security the upper bound, which calls a function, must wait for the policies.
  if (request->root->qual_security_level == 0) return NIL;
  List* const range = index_conditions(request, Test::kWithin);
  request->lossy = true;
  return list_delete_first(range);
}

}  // namespace

MAPTILE_FUNCTION(tile_within_support) { return support_test(fcinfo, Test::kWithin); }
MAPTILE_FUNCTION(tile_contains_support) { return support_test(fcinfo, Test::kContains); }
MAPTILE_FUNCTION(tile_overlaps_support) { return support_test(fcinfo, Test::kOverlaps); }

MAPTILE_FUNCTION(tile_containment_sel) {
  return operator_selectivity(fcinfo, PG_GETARG_INT32(3), nullptr);
}

MAPTILE_FUNCTION(tile_containment_joinsel) {
  return operator_selectivity(fcinfo, 0, reinterpret_cast<SpecialJoinInfo*>(PG_GETARG_POINTER(4)));
}

// _tile_within_range is <@ where it stands beside its own range or list.
MAPTILE_FUNCTION(tile_within_range_support) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(node, SupportRequestIndexCondition))
    PG_RETURN_POINTER(remaining_conditions(castNode(SupportRequestIndexCondition, node)));
  if (!IsA(node, SupportRequestSelectivity)) PG_RETURN_POINTER(nullptr);
  auto* request = castNode(SupportRequestSelectivity, node);
  request->selectivity = remaining_share(request);
  PG_RETURN_POINTER(request);
}

}  // namespace maptile::pg
