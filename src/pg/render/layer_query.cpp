// The text is "SELECT r.a, r.b WHERE is_near", with no FROM. Whenever the server analyses it, our
// hooks supply the relation r and the condition is_near, much as it does itself for a policy.
#include "pg/render/layer_query.h"

#include "pg/support/catalog.h"
#include "pg/support/datum.h"
#include "pg/support/snapshot.h"
#include "pg/support/table.h"

extern "C" {
#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "tcop/tcopprot.h"
#include "tcop/utility.h"
}

namespace maptile::pg {
namespace {

// Takes rows straight from the executor, which then copies none.
class RowReceiver : public DestReceiver {
 public:
  // Its memory goes with the current context.
  explicit RowReceiver(const LayerQuery::Visitor& visit)
      : DestReceiver{receive, [](DestReceiver*, int, TupleDesc) {}, [](DestReceiver*) {},
                     [](DestReceiver*) {}, DestTuplestore},
        visit_(visit),
        per_row_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "maptile row", ALLOCSET_DEFAULT_SIZES);
        })) {}

 private:
  // An entry point from the server, as MAPTILE_FUNCTION makes them.
  static bool receive(TupleTableSlot* slot, DestReceiver* receiver) {
    auto* const self = static_cast<RowReceiver*>(receiver);
    slot_getallattrs(slot);
    MemoryContext caller = MemoryContextSwitchTo(self->per_row_);
    bool has_failed = false;
    try {
      self->visit_(slot->tts_values, slot->tts_isnull);
    } catch (...) {
      note_exception();
      has_failed = true;
    }
    if (has_failed) report_exception(nullptr);
    MemoryContextSwitchTo(caller);
    if (!self->per_row_->isReset) MemoryContextReset(self->per_row_);
    return true;
  }

  const LayerQuery::Visitor& visit_;
  MemoryContext per_row_;
};

// The rest of this namespace may raise a server error.

// $1 is the margin. Each tile follows, as one value or as its z, x, y and grid. A filter's margin
// is one tile at the most, so a wider one takes an ancestor's.
ParamListInfo parameters_of(const TileFilter& filter) {
  ParamListInfo list = makeParamList(1 + 4 * static_cast<int>(filter.tiles.size()));
  list->numParams = 0;
  const auto add = [list](Oid type, Datum value) {
    list->params[list->numParams++] = {value, false, PARAM_FLAG_CONST, type};
  };
  const bool can_climb = !filter.tiles.empty() && !filter.tiles[0].matrix;
  int zoom = can_climb ? filter.tiles[0].tile.z : 0;
  double margin = filter.margin;
  for (; margin > 1 && zoom > 0; margin /= 2) zoom--;
  add(FLOAT8OID, Float8GetDatum(std::min(margin, 1.0)));
  for (const TileAddress& address : filter.tiles) {
    if (!address.matrix) {
      add(oid_of(Type::kTile), datum_of(ancestor(address.tile, zoom)));
      continue;
    }
    for (const int32_t number : {address.z, address.x, address.y})
      add(INT4OID, Int32GetDatum(number));
    add(TEXTOID, CStringGetTextDatum(address.grid.c_str()));
  }
  return list;
}

Param* make_parameter(int number, Oid type) {
  Param* const parameter = makeNode(Param);
  parameter->paramkind = PARAM_EXTERN;
  parameter->paramid = number;
  parameter->paramtype = type;
  parameter->paramtypmod = -1;
  parameter->paramcollid = get_typcollation(type);
  parameter->location = -1;
  return parameter;
}

Oid filter_function(Oid feature, bool has_grid) {
  if (has_grid) {
    return find_function(Extension::kMaptile, "tile_grid_bbox_intersects",
                         {feature, INT4OID, INT4OID, INT4OID, TEXTOID, FLOAT8OID, INT4OID});
  }
  const bool is_geometry = feature == oid_of(Type::kGeometry);
  return find_function(Extension::kMaptile, is_geometry ? "_tile_may_draw" : "tile_bbox_intersects",
                       {feature, oid_of(Type::kTile), FLOAT8OID, INT4OID});
}

QueryDesc* start_query(PlannedStmt* plan, const char* text, ParamListInfo parameters,
                       DestReceiver* receiver, int flags) {
  if (!CommandIsReadOnly(plan)) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("a view that locks rows cannot be drawn"));
  }
  QueryDesc* const query = CreateQueryDesc(plan, text, GetActiveSnapshot(), InvalidSnapshot,
                                           receiver, parameters, nullptr, 0);
  ExecutorStart(query, flags);
  return query;
}

void end_query(QueryDesc* query) {
  ExecutorEnd(query);
  FreeQueryDesc(query);
}

// With views and partitions written out.
template <typename Visit>
void for_each_relation(const PlannedStmt* plan, Visit visit) {
  for (int i = 0; i < list_length(plan->rtable); i++) {
    const auto* const entry = static_cast<RangeTblEntry*>(list_nth(plan->rtable, i));
    // Since PostgreSQL 16, a view is listed as a subquery.
    if (entry->rtekind == RTE_RELATION || entry->relkind == RELKIND_VIEW) visit(*entry);
  }
}

// Unlike the rest, it is safe to call with C++ objects alive.
void check_relations(const PlannedStmt* plan) {
  for_each_relation(plan, [](const RangeTblEntry& entry) { check_not_replaced(entry.relid); });
}

}  // namespace

LayerQuery::LayerQuery(Relation table, Oid grantee, Shape shape, const TileFilter& like)
    : source_{RelationGetRelid(table), grantee},
      shape_(std::move(shape)),
      tile_count_(like.tiles.size()),
      has_grid_(tile_count_ > 0 && like.tiles[0].matrix),
      geometry_name_(NameStr(TupleDescAttr(RelationGetDescr(table), shape_.geometry)->attname)) {
  for (const int column : shape_.columns) {
    Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(table), column);
    text_ += types_.empty() ? "SELECT r." : ", r.";
    text_ += guarded([attribute] { return quoted_name(attribute); });
    types_.push_back(attribute->atttypid);
  }
  if (tile_count_ > 0) text_ += " WHERE is_near";
}

LayerQuery::~LayerQuery() {
  for (CachedPlanSource* plan : plans_) {
    if (plan != nullptr) DropCachedPlan(plan);
  }
}

// It may raise a server error.
void LayerQuery::bind_source(ParseState* state) {
  Relation table = open_readable(source_.relation);
  ParseNamespaceItem* const item =
      addRangeTableEntryForRelation(state, table, AccessShareLock, makeAlias("r", NIL), true, true);
#if PG_VERSION_NUM >= 160000
  item->p_perminfo->checkAsUser = source_.grantee;
#else
  item->p_rte->checkAsUser = source_.grantee;
#endif
  addNSItemToQuery(state, item, true, true, true);
  relation_close(table, NoLock);

  state->p_ref_hook_state = this;
  state->p_pre_columnref_hook = [](ParseState* parsing, ColumnRef* name) {
    const auto* const self = static_cast<LayerQuery*>(parsing->p_ref_hook_state);
    return list_length(name->fields) == 1 ? self->make_condition(parsing) : nullptr;
  };
}

// It may raise a server error.
Node* LayerQuery::make_condition(ParseState* state) const {
  Node* const column = colNameToVar(state, geometry_name_.c_str(), true, -1);
  if (column == nullptr) elog(ERROR, "column \"%s\" is gone", geometry_name_.c_str());
  int32 typmod = exprTypmod(column);
  const Oid type = getBaseTypeAndTypmod(exprType(column), &typmod);
  void* const feature = type == exprType(column)
                            ? static_cast<void*>(column)
                            : makeRelabelType(reinterpret_cast<Expr*>(column), type, typmod,
                                              InvalidOid, COERCE_IMPLICIT_CAST);

  List* conditions = NIL;
  for (int number = 2; static_cast<size_t>(list_length(conditions)) < tile_count_;) {
    List* arguments = lappend(NIL, copyObjectImpl(feature));
    const auto add = [&](Oid part) {
      arguments = lappend(arguments, make_parameter(number++, part));
    };
    if (has_grid_) {
      for (const Oid part : {INT4OID, INT4OID, INT4OID, TEXTOID}) add(part);
    } else {
      add(oid_of(Type::kTile));
    }
    arguments = lappend(arguments, make_parameter(1, FLOAT8OID));
    arguments = lappend(arguments, makeConst(INT4OID, -1, InvalidOid, sizeof(int32),
                                             Int32GetDatum(shape_.srid), false, true));
    conditions =
        lappend(conditions, makeFuncExpr(filter_function(type, has_grid_), BOOLOID, arguments,
                                         InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
  }
  return static_cast<Node*>(tile_count_ == 1 ? linitial(conditions) : make_orclause(conditions));
}

// It may raise a server error.
CachedPlanSource* LayerQuery::prepare(Planning planning) {
  const ParserSetupHook set_up = [](ParseState* state, void* self) {
    static_cast<LayerQuery*>(self)->bind_source(state);
  };
  auto* const statement = static_cast<RawStmt*>(linitial(pg_parse_query(text_.c_str())));
  CachedPlanSource* const plan = CreateCachedPlan(statement, text_.c_str(), CMDTAG_SELECT);
#if PG_VERSION_NUM >= 150000
  List* const queries =
      pg_analyze_and_rewrite_withcb(statement, text_.c_str(), set_up, this, nullptr);
#else
  List* const queries =
      pg_analyze_and_rewrite_params(statement, text_.c_str(), set_up, this, nullptr);
#endif
  const int options = planning == Planning::kOnce ? CURSOR_OPT_GENERIC_PLAN
                      : planning == Planning::kEachTime
                          ? CURSOR_OPT_CUSTOM_PLAN
                          : CURSOR_OPT_CUSTOM_PLAN | CURSOR_OPT_PARALLEL_OK;
  CompleteCachedPlan(plan, queries, nullptr, nullptr, 0, set_up, this, options, false);
  SaveCachedPlan(plan);
  return plan;
}

// Values are read by the types that were seen earlier, so a plan that returned others would make
// us read stray memory. It may raise a server error.
void LayerQuery::check_result(TupleDesc result) const {
  bool is_expected = static_cast<size_t>(result->natts) == types_.size();
  for (int i = 0; is_expected && i < result->natts; i++)
    is_expected = TupleDescAttr(result, i)->atttypid == types_[i];
  if (is_expected) return;
  ereport(
      ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
      errmsg("the columns of \"%s\" changed while it was read", get_rel_name(source_.relation)));
}

// Calls `use` with a plan whose tables are locked and its parameters, in a memory context of their
// own. After an error, the server frees both.
template <typename Use>
void LayerQuery::with_plan(const TileFilter& filter, Planning planning, Use use) {
  MemoryContext scratch = guarded([] {
    return AllocSetContextCreate(CurrentMemoryContext, "maptile query", ALLOCSET_DEFAULT_SIZES);
  });
  MemoryContext caller = MemoryContextSwitchTo(scratch);
  ParamListInfo parameters = guarded([&] { return parameters_of(filter); });
  CachedPlan* const plan = guarded([&] {
    CachedPlanSource*& prepared = plans_[static_cast<size_t>(planning)];
    if (prepared == nullptr) prepared = prepare(planning);
    return GetCachedPlan(prepared, parameters, CurrentResourceOwner, nullptr);
  });
  const auto release = [&] {
    guarded([plan] { ReleaseCachedPlan(plan, CurrentResourceOwner); });
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
  };
  try {
    use(linitial_node(PlannedStmt, plan->stmt_list), parameters);
  } catch (const TableReplaced&) {
    release();
    throw;
  }
  release();
}

uint64_t LayerQuery::run(const TileFilter& filter, Planning planning, const Visitor& visit) {
  uint64_t count = 0;
  with_plan(filter, planning, [&](PlannedStmt* plan, ParamListInfo parameters) {
    check_relations(plan);
    RowReceiver receiver(visit);
    guarded([&] {
      QueryDesc* const query = start_query(plan, text_.c_str(), parameters, &receiver, 0);
      check_result(query->tupDesc);
#if PG_VERSION_NUM >= 180000
      ExecutorRun(query, ForwardScanDirection, 0);
#else
      ExecutorRun(query, ForwardScanDirection, 0, true);
#endif
      count = query->estate->es_processed;
      ExecutorFinish(query);
      end_query(query);
    });
  });
  return count;
}

void LayerQuery::check_sources(const TileFilter& filter) {
  with_plan(filter, Planning::kEachTime,
            [](PlannedStmt* plan, ParamListInfo /*parameters*/) { check_relations(plan); });
}

LayerQuery::Estimate LayerQuery::start_only(const TileFilter& filter) {
  Estimate estimate{};
  with_plan(filter, Planning::kEachTime, [&](PlannedStmt* plan, ParamListInfo parameters) {
    guarded([&] {
      end_query(
          start_query(plan, text_.c_str(), parameters, None_Receiver, EXEC_FLAG_EXPLAIN_ONLY));
      estimate.cost = plan->planTree->total_cost;
      for_each_relation(plan, [&](const RangeTblEntry& entry) {
        if (!RELKIND_HAS_STORAGE(entry.relkind)) return;
        Relation table = relation_open(entry.relid, NoLock);
        const double pages = RelationGetNumberOfBlocks(table);
        relation_close(table, NoLock);
        estimate.pages += pages;
        estimate.largest_pages = std::max(estimate.largest_pages, pages);
      });
    });
  });
  return estimate;
}

}  // namespace maptile::pg
