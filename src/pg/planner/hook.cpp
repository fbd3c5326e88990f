#include "pg/planner/hook.h"

#include "pg/planner/array_scans.h"
#include "pg/planner/containment_rewrite.h"

namespace maptile::pg {
namespace {

get_relation_info_hook_type next_hook = nullptr;

void on_relation_info(PlannerInfo* root, Oid table, bool has_children, RelOptInfo* relation) {
  if (next_hook != nullptr) next_hook(root, table, has_children, relation);
  if (root->parse->jointree == nullptr) return;  // CREATE INDEX and CLUSTER plan without a query
  rewrite_containments(root, relation);
  offer_array_scans(root, relation);
}

}  // namespace

void install_planner_hook() {
  next_hook = get_relation_info_hook;
  get_relation_info_hook = on_relation_info;
}

}  // namespace maptile::pg
