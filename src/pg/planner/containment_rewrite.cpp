#include "pg/planner/containment_rewrite.h"

#include "pg/planner/containment.h"
#include "pg/planner/support_functions.h"

extern "C" {
#include "optimizer/restrictinfo.h"
}

namespace maptile::pg {
namespace {

// Whether any of the relations that an expression reads passes a test.
template <typename Test>
bool reads_any(PlannerInfo* root, Node* expression, Test test) {
  const List* variables = pull_vars_of_level(expression, 0);
  for (int i = 0; i < list_length(variables); i++) {
    Node* variable = nth_node(variables, i);
    if (!IsA(variable, Var)) continue;
    const auto relation = static_cast<int>(castNode(Var, variable)->varno);
    if (relation > 0 && relation < root->simple_rel_array_size && test(relation)) return true;
  }
  return false;
}

bool has_children(PlannerInfo* root, Index relation) {
  if (relation == 0) return false;
  const RangeTblEntry* table = planner_rt_fetch(relation, root);
  return table->rtekind == RTE_RELATION && table->inh;
}

bool is_union_member(PlannerInfo* root, Index relation) {
  const Index parent = parent_of(root, relation);
  return parent != 0 && planner_rt_fetch(parent, root)->rtekind == RTE_SUBQUERY;
}

bool is_under_union(PlannerInfo* root, Index relation) {
  for (; relation != 0; relation = parent_of(root, relation)) {
    if (is_union_member(root, relation)) return true;
  }
  return false;
}

bool has_shards(PlannerInfo* root, Index relation) {
  if (!has_children(root, relation)) return false;
  const List* tables =
      find_all_inheritors(planner_rt_fetch(relation, root)->relid, NoLock, nullptr);
  for (int i = 0; i < list_length(tables); i++) {
    if (get_rel_relkind(list_nth_oid(tables, i)) == RELKIND_FOREIGN_TABLE) return true;
  }
  return false;
}

bool names_relation(Node* from, void* relation) {
  if (from == nullptr) return false;
  if (IsA(from, RangeTblRef))
    return castNode(RangeTblRef, from)->rtindex == *static_cast<int*>(relation);
  return walk_expression(from, names_relation, relation);
}

Node* all_of(List* conditions) { return reinterpret_cast<Node*>(make_ands_explicit(conditions)); }

// The planner expects no OR directly within another.
Node* any_of(const List* arms) {
  List* flat = NIL;
  for (int i = 0; i < list_length(arms); i++) {
    Node* arm = nth_node(arms, i);
    flat = is_orclause(arm) ? list_concat(flat, castNode(BoolExpr, arm)->args) : lappend(flat, arm);
  }
  return reinterpret_cast<Node*>(make_orclause(flat));
}

// Lists of conditions stand for their AND.
class Rewriter {
 public:
  explicit Rewriter(PlannerInfo* root, Node* probed = nullptr) : root_(root), probed_(probed) {}

  List* rewrite_all(const List* conditions) const {
    List* result = NIL;
    for (int i = 0; i < list_length(conditions); i++)
      result = list_concat(result, rewrite(nth_node(conditions, i)));
    return result;
  }

  List* rewrite(Node* clause) const {
    if (is_andclause(clause)) return rewrite_all(castNode(BoolExpr, clause)->args);
    if (is_orclause(clause)) {
      const List* given = castNode(BoolExpr, clause)->args;
      List* arms = NIL;
      for (int i = 0; i < list_length(given); i++)
        arms = lappend(arms, all_of(rewrite(nth_node(given, i))));
      return list_of({any_of(arms)});
    }
    List* const rewritten = rewrite_call(clause);
    return rewritten != NIL ? rewritten : list_of({clause});
  }

  // None if the clause is best as it is.
  List* rewrite_call(Node* clause) const {
    const PGFunction support = support_of(clause);
    if (support == tile_within_range_support) {  // sent to a shard that has partitions itself
      const Containment c = Containment::of(arguments_of(clause), 0);
      return prunes_by_list(c) ? list_of({c.lineage(root_), clause}) : NIL;
    }
    const bool is_overlap = support == tile_overlaps_support;
    if (!is_overlap && support != tile_within_support && support != tile_contains_support)
      return NIL;
    if (!is_repeatable(root_, clause)) return NIL;
    const Containment c = Containment::of(arguments_of(clause), support == tile_contains_support);
    if (!is_overlap) {
      List* const conditions = pruning_conditions(c);
      return needs_remote_form(c) ? lappend(conditions, within_range(c)) : conditions;
    }

    const Containment reverse{c.outer, c.inner};
    List* const conditions = list_of({any_of(list_of({arm(c), arm(reverse)}))});
    if (!needs_remote_form(c) && !needs_remote_form(reverse)) return conditions;
    return lappend(conditions, any_of(list_of({remote_arm(c), remote_arm(reverse)})));
  }

 private:
  // It marks a containment that has been rewritten, and is estimated accordingly.
  static Node* within_range(Containment c) {
    return make_call(Function::kWithinRange, BOOLOID, {copy_of(c.inner), copy_of(c.outer)});
  }

  bool prunes_by_range(Containment c) const {
    if (!may_prune(root_, c.inner)) return false;
    return probed_ == nullptr || !contain_vars_of_level(c.outer, 0) ||
           reads_any(root_, c.inner,
                     [&](int relation) { return names_relation(probed_, &relation); });
  }

  bool prunes_by_list(Containment c) const {
    return !contain_vars_of_level(c.inner, 0) && may_prune(root_, c.outer);
  }

  List* pruning_conditions(Containment c) const {
    if (prunes_by_list(c)) return list_of({c.lineage(root_)});
    if (!prunes_by_range(c)) return NIL;
    List* const range = list_of({c.lower_bound(), c.upper_bound(root_)});
    return contain_vars_of_level(c.outer, 0) ? lappend(range, within_range(c)) : range;
  }

  Node* arm(Containment c) const {
    List* const conditions = pruning_conditions(c);
    return conditions != NIL
               ? all_of(conditions)
               : make_comparison(Operator::kTileWithin, copy_of(c.inner), copy_of(c.outer));
  }

  // postgres_fdw sends only what belongs to an extension, and before PostgreSQL 17 an array type
  // does not. To make tile[] a member would break ALTER EXTENSION SET SCHEMA. So the list prunes,
  // and a second condition goes to the shards.
  bool needs_remote_form(Containment c) const {
    return prunes_by_list(c) &&
           reads_any(root_, c.outer, [&](int relation) { return has_shards(root_, relation); });
  }

  Node* remote_arm(Containment c) const { return prunes_by_list(c) ? within_range(c) : arm(c); }

  PlannerInfo* root_;
  Node*
      probed_;  // if only one side of the join can be scanned for each row of the other, that side
};

Node* rewrite_conditions(const Rewriter& rewriter, Node* conditions) {
  return reinterpret_cast<Node*>(rewriter.rewrite_all(castNode(List, conditions)));
}

void rewrite_join_tree(PlannerInfo* root, Node* node) {
  check_stack_depth();
  if (IsA(node, FromExpr)) {
    FromExpr* from = castNode(FromExpr, node);
    for (int i = 0; i < list_length(from->fromlist); i++)
      rewrite_join_tree(root, nth_node(from->fromlist, i));
    from->quals = rewrite_conditions(Rewriter(root), from->quals);
  } else if (IsA(node, JoinExpr)) {
    JoinExpr* join = castNode(JoinExpr, node);
    rewrite_join_tree(root, join->larg);
    rewrite_join_tree(root, join->rarg);
    join->quals = rewrite_conditions(
        Rewriter(root, join->jointype == JOIN_INNER ? nullptr : join->rarg), join->quals);
  }
}

bool is_first_table(const PlannerInfo* root, const RelOptInfo* relation) {
  for (int i = 1; i < root->simple_rel_array_size; i++) {
    const RelOptInfo* other = root->simple_rel_array[i];
    if (other != nullptr && other != relation && other->rtekind == RTE_RELATION) return false;
  }
  return true;
}

// A query with no table but those of a UNION ALL has handed out its clauses before we see it.
void rewrite_union_joins(PlannerInfo* root, const RelOptInfo* parent) {
  for (int i = 0; i < list_length(parent->joininfo); i++) {
    RestrictInfo* join = list_nth_node(RestrictInfo, parent->joininfo, i);
    auto* clause = reinterpret_cast<Node*>(join->clause);
    if (support_of(clause) != tile_overlaps_support) continue;
    join->clause = make_ands_explicit(Rewriter(root).rewrite(clause));
    join->orclause = make_simple_restrictinfo(root, join->clause)->orclause;
  }
}

}  // namespace

bool may_prune(PlannerInfo* root, Node* expression) {
  return reads_any(root, expression, [&](int relation) {
    return has_children(root, relation) || has_children(root, parent_of(root, relation));
  });
}

void rewrite_containments(PlannerInfo* root, RelOptInfo* relation) {
  const Rewriter rewriter(root);
  if (relation->reloptkind == RELOPT_BASEREL && is_first_table(root, relation))
    rewrite_join_tree(root, reinterpret_cast<Node*>(root->parse->jointree));
  if (is_union_member(root, relation->relid))
    rewrite_union_joins(root, root->simple_rel_array[parent_of(root, relation->relid)]);

  List* const policies = planner_rt_fetch(relation->relid, root)->securityQuals;
  for (int i = 0; i < list_length(policies); i++)
    lfirst(list_nth_cell(policies, i)) = rewrite_conditions(rewriter, nth_node(policies, i));
  for (int i = 0; i < list_length(relation->indexlist); i++) {
    IndexOptInfo* index = list_nth_node(IndexOptInfo, relation->indexlist, i);
    if (index->indpred != NIL && is_under_union(root, relation->relid)) {
      Node* const simplified = eval_const_expressions(root, all_of(index->indpred));
      index->indpred = make_ands_implicit(reinterpret_cast<Expr*>(simplified));
    } else {
      index->indpred = rewriter.rewrite_all(index->indpred);
    }
  }
}

Node* rewrite_for_union_member(PlannerInfo* root, FuncExpr* call) {
  auto* clause = reinterpret_cast<Node*>(call);
  if (root == nullptr ||
      !reads_any(root, clause, [&](int relation) { return is_under_union(root, relation); })) {
    return nullptr;
  }
  List* const conditions = Rewriter(root).rewrite_call(clause);
  return conditions != NIL ? all_of(conditions) : nullptr;
}

}  // namespace maptile::pg
