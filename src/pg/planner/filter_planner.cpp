// Planner support for the filters: feature && ANY (the tile's search boxes), in PostGIS's own
// operator, serves both as the index condition and as the way to its statistics.
#include "core/geometry/search_area.h"
#include "pg/planner/array_scans.h"
#include "pg/planner/expr.h"
#include "pg/planner/search_box.h"
#include "pg/support/datum.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

// PostGIS's own guesses where it does not know the box.
constexpr Selectivity kUnknownTileShare = 0.0001;
constexpr Selectivity kJoinShare = 0.001;

// The arguments of any of the filters.
struct FilterCall {
  Node* feature;
  List* address;  // a tile; or z, x, y and a grid
  Node* margin;
  Node* srid;

  explicit FilterCall(List* arguments) {
    const int count = list_length(arguments);
    if (count > 2) {
      feature = nth_node(arguments, 0);
      address = list_truncate(list_copy_tail(arguments, 1), count - 3);
      margin = nth_node(arguments, count - 2);
      srid = nth_node(arguments, count - 1);
      return;
    }
    const int tile_position =
        getBaseType(exprType(nth_node(arguments, 0))) == oid_of(Type::kTile) ? 0 : 1;
    feature = nth_node(arguments, 1 - tile_position);
    address = list_of({nth_node(arguments, tile_position)});
    margin = make_constant(FLOAT8OID, 8, Float8GetDatum(0));
    srid = make_integer(kNoSrid);
  }

  bool has_grid() const { return list_length(address) > 1; }

  // What the functions that give its search boxes take first.
  List* search_arguments(Node* in_srid) const {
    return list_concat_copy(address, list_of({margin, in_srid}));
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
    return pg::declared_srid(exprType(column), exprTypmod(column));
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
  const List* const arguments = call.search_arguments(srid);
  auto* known =
      static_cast<FunctionCallInfo>(palloc0(SizeForFunctionCallInfo(list_length(arguments))));
  for (int i = 0; i < list_length(arguments); i++) {
    const Const* const value = as_constant(nth_node(arguments, i));
    if (value == nullptr || value->constisnull) return std::nullopt;
    known->args[i].value = value->constvalue;
  }
  try {
    return TileSearch::from_args(known, 0, call.has_grid()).index_area().size;
  } catch (const Error&) {
    return std::nullopt;  // the filter reports it, if it is ever called
  }
}

// A plan may outlive the definition of its SRID or its grid, and with it the number of boxes. So it
// has room for the most, or else takes the box around them all, which suits any kind of scan.
int count_planned_boxes(const FilterCall& call, Node* srid) {
  const std::optional<int> count = count_boxes(call, srid);
  if (!count) return SearchArea::kMaxBoxes;
  if (*count <= 1) return 1;
  const bool is_fixed =
      !call.has_grid() && Crs::is_native(DatumGetInt32(as_constant(srid)->constvalue));
  return is_fixed ? *count : SearchArea::kMaxBoxes;
}

Oid box_function(const FilterCall& call) {
  if (!call.has_grid())
    return oid_of(call.is_geography() ? Function::kGeographySearchBox
                                      : Function::kGeometrySearchBox);
  if (call.is_geography()) {
    return find_function(Extension::kMaptile, "_tile_grid_search_geography",
                         {INT4OID, INT4OID, INT4OID, TEXTOID, FLOAT8OID, INT4OID});
  }
  return find_function(Extension::kMaptile, "_tile_grid_search_geometry",
                       {INT4OID, INT4OID, INT4OID, TEXTOID, FLOAT8OID, INT4OID, INT4OID});
}

// Calls rather than constants, which EXPLAIN would print as pages of hexadecimal.
List* box_expressions(const FilterCall& call, Node* srid, int count) {
  const Oid function = box_function(call);
  const bool is_geography = call.is_geography();
  List* boxes = NIL;
  for (int box = 0; box < (is_geography ? 1 : count); box++) {
    auto* arguments = static_cast<List*>(copyObjectImpl(call.search_arguments(srid)));
    if (!is_geography)
      arguments = lappend(arguments, FilterCall::make_integer(count == 1 ? kEnclosingBox : box));
    boxes = lappend(
        boxes, makeFuncExpr(function, oid_of(is_geography ? Type::kGeography : Type::kGeometry),
                            arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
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

bool is_filter_operator(Oid op) {
  const auto [left, right] = operand_types(op);
  const Oid tile = oid_of(Type::kTile);
  return OidIsValid(left) &&
         (left == tile ? is_spatial_type(right) : right == tile && is_spatial_type(left));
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
  const List* const keys = call.search_arguments(call.srid);
  for (int i = 0; i < list_length(keys); i++) {
    if (!is_search_key(request, nth_node(keys, i))) return NIL;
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
  call.address =
      castNode(List, estimate_expression_value(root, reinterpret_cast<Node*>(call.address)));
  for (Node** argument : {&call.margin, &call.srid})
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
  Selectivity share = kJoinShare * tries_per_row(root, call.feature, join);
  for (int i = 0; i < list_length(call.address); i++)
    share *= tries_per_row(root, nth_node(call.address, i), join);
  return std::min(share, 1.0);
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
  if (!is_filter_operator(PG_GETARG_OID(1))) PG_RETURN_FLOAT8(DEFAULT_MATCHING_SEL);
  PG_RETURN_FLOAT8(restriction_share(reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0)),
                                     reinterpret_cast<List*>(PG_GETARG_POINTER(2)),
                                     PG_GETARG_INT32(3)));
}

MAPTILE_FUNCTION(tile_filter_joinsel) {
  if (!is_filter_operator(PG_GETARG_OID(1))) PG_RETURN_FLOAT8(DEFAULT_MATCHING_SEL);
  PG_RETURN_FLOAT8(join_share(reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0)),
                              reinterpret_cast<List*>(PG_GETARG_POINTER(2)),
                              reinterpret_cast<SpecialJoinInfo*>(PG_GETARG_POINTER(4))));
}

}  // namespace maptile::pg
