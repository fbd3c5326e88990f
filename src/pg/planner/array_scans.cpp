#include "pg/planner/array_scans.h"

#include "pg/planner/expr.h"
#include "pg/planner/support_functions.h"

extern "C" {
#include "access/amapi.h"
}

namespace maptile::pg {
namespace {

struct BitmapEntry {
  IndexOptInfo index;
  amcostestimate_function estimate_cost;  // the access method's
};

// A derived condition selects what its clause does, which has been estimated already. To estimate
// it again, PostGIS would decompress its histogram for each box, and that takes longer than finding
// a small tile's rows.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loops, Cost* startup, Cost* total,
                   Selectivity* share, double* correlation, double* pages) {
  for (int i = 0; i < list_length(path->indexclauses); i++) {
    const IndexClause* clause = list_nth_node(IndexClause, path->indexclauses, i);
    const PGFunction support = support_of(reinterpret_cast<Node*>(clause->rinfo->clause));
    if (support != tile_filter_support && support != tile_may_draw_support) continue;
    linitial_node(RestrictInfo, clause->indexquals)->norm_selec = clause->rinfo->norm_selec;
  }
  reinterpret_cast<BitmapEntry*>(path->indexinfo)
      ->estimate_cost(root, path, loops, startup, total, share, correlation, pages);
}

IndexOptInfo* make_bitmap_entry(const IndexOptInfo* index) {
  auto* entry = static_cast<BitmapEntry*>(palloc(sizeof(BitmapEntry)));
  *entry = {*index, reinterpret_cast<amcostestimate_function>(index->amcostestimate)};
  entry->index.amhasgettuple = false;
  entry->index.amcanorderbyop = false;
  entry->index.amcanparallel = false;
  entry->index.amcostestimate = reinterpret_cast<decltype(index->amcostestimate)>(estimate_cost);
  return &entry->index;
}

// Whether a value of some type is an argument of a call that may derive an array.
bool is_searched(Node* node, void* type) {
  if (node == nullptr) return false;
  if (derives_array_conditions(support_of(node))) {
    const List* arguments = arguments_of(node);
    for (int i = 0; i < list_length(arguments); i++) {
      if (getBaseType(exprType(nth_node(arguments, i))) == *static_cast<Oid*>(type)) return true;
    }
  }
  return walk_expression(node, is_searched, type);
}

bool is_searched(PlannerInfo* root, Index relation, Oid type) {
  for (; relation != 0; relation = parent_of(root, relation)) {
    if (is_searched(reinterpret_cast<Node*>(planner_rt_fetch(relation, root)->securityQuals),
                    &type))
      return true;
  }
  return is_searched(reinterpret_cast<Node*>(root->parse->jointree), &type);
}

bool needs_bitmap_entry(PlannerInfo* root, const IndexOptInfo* index) {
  for (int column = 0; index->amhasgetbitmap && column < index->nkeycolumns; column++) {
    const Oid type = index->opcintype[column];
    if (type >= FirstNormalObjectId && !takes_array(index, column) &&
        is_searched(root, index->rel->relid, type)) {
      return true;
    }
  }
  return false;
}

}  // namespace

void offer_array_scans(PlannerInfo* root, RelOptInfo* relation) {
  for (int i = 0, count = list_length(relation->indexlist); i < count; i++) {
    const IndexOptInfo* index = list_nth_node(IndexOptInfo, relation->indexlist, i);
    if (needs_bitmap_entry(root, index))
      relation->indexlist = lappend(relation->indexlist, make_bitmap_entry(index));
  }
}

}  // namespace maptile::pg
