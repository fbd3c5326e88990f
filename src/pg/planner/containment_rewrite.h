// Rewrites <@, @> and && between tiles where an index condition is not enough.
//
// Partition pruning reads only comparisons, so on a table with partitions or children containment
// becomes its range or its list. An index takes no OR, but the planner can combine a scan for each
// arm of one, so && becomes "<@ OR @>".
//
// This is not done when the planner simplifies expressions. It is too early then: a subquery would
// be copied, and so run twice, and nothing tells a WHERE clause from a HAVING clause, which must
// still match its grouping expression.
#pragma once

#include "pg/support/server.h"

namespace maptile::pg {

// Rewrites the query's WHERE and ON clauses and the relation's policies; and its partial indexes'
// predicates alike, so that they still follow from those.
void rewrite_containments(PlannerInfo* root, RelOptInfo* relation);

// A member of a UNION ALL gets its conditions later, and the planner simplifies them again for it.
// Returns the rewritten call in that case, and otherwise null.
Node* rewrite_for_union_member(PlannerInfo* root, FuncExpr* call);

// Whether an expression reads a table with partitions or children, or one of those.
bool may_prune(PlannerInfo* root, Node* expression);

}  // namespace maptile::pg
