#include "pg/planner/expr.h"

namespace maptile::pg {
namespace {

// contain_volatile_functions() does not look into a subquery that has been planned.
bool has_varying_subquery(Node* node, void* root) {
  if (node == nullptr) return false;
  if (IsA(node, TableSampleClause)) return true;
  if (IsA(node, Query)) {
    return contain_volatile_functions(node) ||
           query_tree_walker(castNode(Query, node), as_callback(has_varying_subquery), root, 0);
  }
  if (IsA(node, SubPlan)) {
    const auto* subquery =
        list_nth_node(PlannerInfo, static_cast<PlannerInfo*>(root)->glob->subroots,
                      castNode(SubPlan, node)->plan_id - 1);
    if (has_varying_subquery(reinterpret_cast<Node*>(subquery->parse), root) ||
        has_varying_subquery(reinterpret_cast<Node*>(subquery->init_plans), root)) {
      return true;
    }
  }
  return walk_expression(node, has_varying_subquery, root);
}

}  // namespace

bool is_repeatable(PlannerInfo* root, Node* expression) {
  return !contain_volatile_functions(expression) && !has_varying_subquery(expression, root);
}

double tries_per_row(PlannerInfo* root, Node* argument, const SpecialJoinInfo* join) {
  if (join == nullptr || (join->jointype != JOIN_SEMI && join->jointype != JOIN_ANTI)) return 1;
  VariableStatData column;
  examine_variable(root, argument, 0, &column);
  bool is_default = false;
  const double distinct = get_variable_numdistinct(&column, &is_default);
  ReleaseVariableStats(column);
  if (column.rel == nullptr || !bms_is_subset(column.rel->relids, join->syn_righthand)) return 1;
  return clamp_row_est(is_default ? column.rel->rows : std::min(distinct, column.rel->rows));
}

}  // namespace maptile::pg
