// Planner support for the filters: feature && ANY (the tile's search boxes), in PostGIS's own
// operator, serves both as the index condition and as the way to its statistics.
#include "core/geometry/search_area.h"
#include "pg/planner/array_scans.h"
#include "pg/planner/expr.h"
#include "pg/planner/search_box.h"
#include "pg/support/datum.h"

namespace maptile::pg {
namespace {

// PostGIS's own guesses where it does not know the box.
constexpr Selectivity kUnknownTileShare = 0.0001;
constexpr Selectivity kJoinShare = 0.001;

// The arguments of any of the filters.
struct FilterCall {
  Node* feature;
  Node* tile;
  Node* margin;
  Node* srid;

  explicit FilterCall(List* arguments) {
    const int tile_position =
        getBaseType(exprType(nth_node(arguments, 0))) == oid_of(Type::kTile) ? 0 : 1;
    feature = nth_node(arguments, 1 - tile_position);
    tile = nth_node(arguments, tile_position);
    const bool is_operator = list_length(arguments) == 2;
    margin = is_operator ? make_constant(FLOAT8OID, 8, Float8GetDatum(0)) : nth_node(arguments, 2);
    srid = is_operator ? make_integer(kNoSrid) : nth_node(arguments, 3);
  }

  static Node* make_integer(int32_t value) {
    return make_constant(INT4OID, 4, Int32GetDatum(value));
  }

  bool is_geography() const { return getBaseType(exprType(feature)) == oid_of(Type::kGeography); }
  Operator overlaps() const {
    return is_geography() ? Operator::kGeographyOverlaps : Operator::kGeometryOverlaps;
  }

  // From the column's type, or its domain's.
  int32_t declared_srid() const {
    Node* column = feature;
    while (IsA(column, RelabelType))
      column = reinterpret_cast<Node*>(castNode(RelabelType, column)->arg);
    int32 typmod = exprTypmod(column);
    getBaseTypeAndTypmod(exprType(column), &typmod);
    return typmod < 0 ? kNoSrid : typmod >> 8 & 0xFFFFF;
  }

  // The SRID of every row that can be selected, or null if there is no telling.
  Node* search_srid() const {
    if (const int32_t declared = declared_srid(); declared != kNoSrid)
      return make_integer(declared);
    const Const* stated = as_constant(srid);
    const bool is_unstated = stated != nullptr && DatumGetInt32(stated->constvalue) == kNoSrid;
    return is_unstated && !is_geography() ? nullptr : srid;
  }
};

// How many boxes there are, if the arguments are constants that the filter would accept.
std::optional<int> count_boxes(const FilterCall& call, Node* srid) {
  for (Node* argument : {call.tile, call.margin, srid}) {
    if (as_constant(argument) == nullptr || as_constant(argument)->constisnull) return std::nullopt;
  }
  const double margin = DatumGetFloat8(as_constant(call.margin)->constvalue);
  const int32_t number = DatumGetInt32(as_constant(srid)->constvalue);
  if (!(margin >= 0 && margin <= 1) || number < 0) return std::nullopt;
  return index_search_area(DatumGetInt64(as_constant(call.tile)->constvalue), margin, number).size;
}

// A plan may outlive its SRID's definition in spatial_ref_sys, and with it the number of boxes.
int count_planned_boxes(const FilterCall& call, Node* srid) {
  const Const* number = as_constant(srid);
  if (number == nullptr || !Crs::is_native(DatumGetInt32(number->constvalue)))
    return SearchArea::kMaxBoxes;
  return count_boxes(call, srid).value_or(SearchArea::kMaxBoxes);
}

// Calls rather than constants, which EXPLAIN would print as pages of hexadecimal.
List* box_expressions(const FilterCall& call, Node* srid, int count) {
  if (call.is_geography()) {
    return list_of({make_call(Function::kGeographySearchBox, oid_of(Type::kGeography),
                              {call.tile, call.margin, srid})});
  }
  List* boxes = NIL;
  for (int box = 0; box < count; box++) {
    boxes = lappend(boxes, make_call(Function::kGeometrySearchBox, oid_of(Type::kGeometry),
                                     {copy_of(call.tile), copy_of(call.margin), copy_of(srid),
                                      FilterCall::make_integer(box)}));
  }
  return boxes;
}

Node* overlaps_any(const FilterCall& call, List* boxes) {
  if (list_length(boxes) == 1)
    return make_comparison(call.overlaps(), call.feature, nth_node(boxes, 0));
  ArrayExpr* array = makeNode(ArrayExpr);
  array->element_typeid = oid_of(Type::kGeometry);
  array->array_typeid = get_array_type(array->element_typeid);
  array->elements = boxes;
  array->location = -1;
  return make_any(call.overlaps(), call.feature, reinterpret_cast<Node*>(array));
}

// The planner may ask about one clause many times.
void warn_of_unknown_srid(const IndexOptInfo* index) {
  static TimestampTz statement = 0;
  if (statement == GetCurrentStatementStartTimestamp()) return;
  statement = GetCurrentStatementStartTimestamp();
  ereport(
      WARNING,
      errmsg("index \"%s\" cannot find a tile's features, because their SRID is not known",
             get_rel_name(index->indexoid)),
      errhint("Declare the SRID in the column's type, as in geometry(Geometry, 4326), or state it: "
              "tile_bbox_intersects(geom, t, srid => 4326)."));
}

List* index_conditions(SupportRequestIndexCondition* request) {
  List* const arguments = arguments_of(request->node);
  const FilterCall call(arguments);
  if (nth_node(arguments, request->indexarg) != call.feature ||
      !op_in_opfamily(oid_of(call.overlaps()), request->opfamily)) {
    return NIL;
  }
  for (Node* argument : {call.tile, call.margin, call.srid}) {
    if (!is_search_key(request, argument)) return NIL;
  }
  Node* const srid = call.search_srid();
  if (srid == nullptr) {
    warn_of_unknown_srid(request->index);
    return NIL;
  }

  List* const boxes = box_expressions(call, srid, count_planned_boxes(call, srid));
  if (list_length(boxes) > 1 && !takes_array(request->index, request->indexcol)) return NIL;
  return list_of({overlaps_any(call, boxes)});
}

Selectivity restriction_share(PlannerInfo* root, List* arguments, int relation) {
  FilterCall call(arguments);
  for (Node** argument : {&call.tile, &call.margin, &call.srid})
    *argument = estimate_expression_value(root, *argument);
  Node* const srid = call.search_srid();
  const std::optional<int> count = srid != nullptr ? count_boxes(call, srid) : std::nullopt;
  if (!count) return kUnknownTileShare;
  List* const boxes = box_expressions(call, srid, *count);
  Selectivity share = 0;
  for (int i = 0; i < list_length(boxes); i++) {
    Node* const condition = make_comparison(call.overlaps(), call.feature, nth_node(boxes, i));
    share += (1 - share) * clause_selectivity(root, condition, relation, JOIN_INNER, nullptr);
    // Data that is here is seldom a world away too, and for so small a share it would not matter.
    if (share > 0 && share <= kUnknownTileShare) break;
  }
  return share;
}

Selectivity join_share(PlannerInfo* root, List* arguments, const SpecialJoinInfo* join) {
  const FilterCall call(arguments);
  return std::min(
      kJoinShare * tries_per_row(root, call.feature, join) * tries_per_row(root, call.tile, join),
      1.0);
}

Datum support_filter(FunctionCallInfo fcinfo, bool needs_recheck) {
  auto* node = reinterpret_cast<Node*>(PG_GETARG_POINTER(0));
  if (IsA(node, SupportRequestIndexCondition)) {
    auto* request = castNode(SupportRequestIndexCondition, node);
    request->lossy = needs_recheck;
    PG_RETURN_POINTER(index_conditions(request));
  }
  if (!IsA(node, SupportRequestSelectivity)) PG_RETURN_POINTER(nullptr);
  auto* request = castNode(SupportRequestSelectivity, node);
  request->selectivity = request->is_join
                             ? join_share(request->root, request->args, request->sjinfo)
                             : restriction_share(request->root, request->args, request->varRelid);
  PG_RETURN_POINTER(request);
}

}  // namespace

MAPTILE_FUNCTION(tile_filter_support) { return support_filter(fcinfo, true); }
MAPTILE_FUNCTION(tile_may_draw_support) { return support_filter(fcinfo, false); }

MAPTILE_FUNCTION(tile_filter_sel) {
  PG_RETURN_FLOAT8(restriction_share(reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0)),
                                     reinterpret_cast<List*>(PG_GETARG_POINTER(2)),
                                     PG_GETARG_INT32(3)));
}

MAPTILE_FUNCTION(tile_filter_joinsel) {
  PG_RETURN_FLOAT8(join_share(reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0)),
                              reinterpret_cast<List*>(PG_GETARG_POINTER(2)),
                              reinterpret_cast<SpecialJoinInfo*>(PG_GETARG_POINTER(4))));
}

}  // namespace maptile::pg
