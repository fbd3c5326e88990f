// Containment between tiles, in the terms of their order: the tiles within t are the range from t
// to its last descendant, and the tiles that contain t are a short list.
#pragma once

#include "pg/planner/expr.h"

namespace maptile::pg {

// inner <@ outer
struct Containment {
  Node* inner;
  Node* outer;

  static Containment of(List* arguments, int inner_position) {
    return {nth_node(arguments, inner_position), nth_node(arguments, 1 - inner_position)};
  }

  Node* lower_bound() const {
    return make_comparison(Operator::kTileAtLeast, copy_of(inner), copy_of(outer));
  }

  Node* upper_bound(PlannerInfo* root) const {
    return make_comparison(Operator::kTileAtMost, copy_of(inner),
                           apply(root, Function::kLastDescendant, oid_of(Type::kTile), outer));
  }

  // outer = ANY (inner and its ancestors)
  Node* lineage(PlannerInfo* root) const {
    return make_any(Operator::kTileEqual, copy_of(outer),
                    apply(root, Function::kLineage, get_array_type(oid_of(Type::kTile)), inner));
  }

 private:
  static Node* apply(PlannerInfo* root, Function function, Oid result, Node* argument) {
    Node* const call = make_call(function, result, {copy_of(argument)});
    return IsA(argument, Const) ? eval_const_expressions(root, call) : call;
  }
};

}  // namespace maptile::pg
