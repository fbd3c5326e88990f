// tile_sample: a skip scan. It runs as a query, so that privileges, row-level security, partitions
// and foreign tables behave as they do anywhere.
#include <array>

#include "core/map/extent.h"
#include "core/tile/hierarchy.h"
#include "pg/render/layer_query.h"
#include "pg/support/catalog.h"
#include "pg/support/row_stream.h"
#include "pg/support/snapshot.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

// Where a sample looks: the cells, `depth` zooms below a tile, that its grown box reaches.
struct Sampling {
  Tile tile;
  int zoom;
  Surroundings cells;

  // From the tile, depth and margin that start at an argument.
  static Sampling from_args(FunctionCallInfo fcinfo, int first) {
    const Tile tile = tile_arg(fcinfo, first);
    const int depth = check_range("depth", PG_GETARG_INT32(first + 1), 0, INT32_MAX);
    const int zoom = tile.z + std::min(depth, kMaxZoom - tile.z);
    const int64_t margin = margin_units(check_margin(PG_GETARG_FLOAT8(first + 2)), tile.z);
    return {tile, zoom, Surroundings(tile, zoom, ceil_div(margin, tile_side(zoom)))};
  }
};

bool has_btree_on(Relation table, AttrNumber column) {
  List* const indexes = RelationGetIndexList(table);
  bool found = false;
  for (int i = 0; !found && i < list_length(indexes); i++) {
    Relation index = index_open(list_nth_oid(indexes, i), AccessShareLock);
    found = index->rd_rel->relam == BTREE_AM_OID && index->rd_index->indisvalid &&
            index->rd_index->indkey.values[0] == column && RelationGetIndexPredicate(index) == NIL;
    index_close(index, AccessShareLock);
  }
  return found;
}

// Without an index each step would read the whole table. Views and foreign tables are taken on
// trust.
void require_btree(Relation table, const List* members, const char* column) {
  for (int i = 0; i < list_length(members); i++) {
    Relation member = relation_open(list_nth_oid(members, i), NoLock);
    const char kind = member->rd_rel->relkind;
    if ((kind == RELKIND_RELATION || kind == RELKIND_MATVIEW) &&
        !has_btree_on(member, find_column(member, column)->attnum)) {
      Relation target = member->rd_rel->relispartition ? table : member;
      ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
              errmsg("tile_sample needs a B-tree index on column \"%s\" of \"%s\"", column,
                     RelationGetRelationName(member)),
              errhint("Run CREATE INDEX ON %s (%s);", qualified_name(target),
                      quote_identifier(column)));
    }
    relation_close(member, NoLock);
  }
}

// $1 and $2 are the ends of a range of keys; $3 to $5 are the tile, depth and margin.
// Columns go by number inside, where a user's names could clash with ours.
const char* build_query(Relation table, Form_pg_attribute key) {
  StringInfoData inputs;
  StringInfoData outputs;
  initStringInfo(&inputs);
  initStringInfo(&outputs);
  for (int i = 0; i < RelationGetNumberOfAttributes(table); i++) {
    Form_pg_attribute column = TupleDescAttr(RelationGetDescr(table), i);
    if (column->attisdropped) continue;
    const char* comma = inputs.len > 0 ? ", " : "";
    appendStringInfo(&inputs, "%sr.%s AS c%d", comma, quoted_name(column), column->attnum);
    appendStringInfo(&outputs, "%sc%d", comma, column->attnum);
  }

  const char* const ours = maptile_schema();
  const char* const name = quoted_name(key);
  const auto first_row = [&](const char* condition) {
    return psprintf(
        "(SELECT %s FROM %s r WHERE r.%s OPERATOR(%s.>=) $1 AND r.%s OPERATOR(%s.<=) $2 %s ORDER "
        "BY r.%s LIMIT 1)",
        inputs.data, qualified_name(table), name, ours, name, ours, condition, name);
  };
  const char* const is_further =
      psprintf("AND r.%s OPERATOR(%s.>=) %s._tile_sample_next(found.c%d, $3, $4, $5)", name, ours,
               ours, key->attnum);
  return psprintf(
      "WITH RECURSIVE found AS (%s UNION ALL SELECT following.* FROM found, LATERAL %s following) "
      "SELECT %s FROM found WHERE %s._tile_sample_keeps(c%d, $3, $4, $5)",
      first_row(""), first_row(is_further), outputs.data, ours, key->attnum);
}

// The tile and the neighbours that its margin reaches are sampled in turn, so that each query has
// fixed bounds by which to prune partitions.
void run_sample(FunctionCallInfo fcinfo, const Sampling& sampling, const char* query,
                DestReceiver* rows) {
  const Oid tile_type = oid_of(Type::kTile);
  uint64_t count = 0;
  for (TileId start = 0;;) {
    const std::optional<TileId> first = sampling.cells.first_from(start, sampling.tile.z);
    if (!first) return;
    start = last_descendant(*first) + 1;

    SPIExecuteOptions options{};
    options.params = make_parameters({{tile_type, {datum_of(*first), false}},
                                      {tile_type, {datum_of(start - 1), false}},
                                      {tile_type, fcinfo->args[2]},
                                      {INT4OID, fcinfo->args[3]},
                                      {FLOAT8OID, fcinfo->args[4]}});
    options.read_only = true;
    options.tcount = row_limit() - count + 1;
    options.dest = rows;
    if (SPI_execute_extended(query, &options) != SPI_OK_SELECT) elog(ERROR, "could not sample");
    count += SPI_processed;
    check_row_count(count);
  }
}

double estimate_sample(FunctionCallInfo fcinfo) {
  // Beyond a screenful the table decides, and few cells hold rows.
  return std::min(static_cast<double>(Sampling::from_args(fcinfo, 2).cells.count()), 65536.0);
}

}  // namespace

// The count must be known before the first row, so the rows wait in a tuplestore, within work_mem.
MAPTILE_FUNCTION(tile_sample) {
  auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  if (result == nullptr || !IsA(result, ReturnSetInfo) ||
      (result->allowedModes & SFRM_Materialize) == 0) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("set-valued function called in context that cannot accept a set"));
  }
  result->returnMode = SFRM_Materialize;
  for (int i = 1; i < PG_NARGS(); i++) {
    if (PG_ARGISNULL(i)) return 0;
  }

  const Sampling sampling = Sampling::from_args(fcinfo, 2);
  const Oid row_type = get_fn_expr_argtype(fcinfo->flinfo, 0);
  if (!OidIsValid(get_typ_typrelid(row_type))) {
    ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
            errmsg("type %s is not the row type of a table", format_type_be(row_type)),
            errhint("Name the table as in tile_sample(NULL::places, ...)."));
  }
  Relation table = open_readable(get_typ_typrelid(row_type));
  Form_pg_attribute key = find_column(table, text_to_cstring(PG_GETARG_TEXT_PP(1)));
  if (getBaseType(key->atttypid) != oid_of(Type::kTile)) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" has type %s, not tile", NameStr(key->attname),
                   format_type_be(key->atttypid)));
  }
  const List* const members =
      find_all_inheritors(RelationGetRelid(table), AccessShareLock, nullptr);
  require_btree(table, members, NameStr(key->attname));
  const char* const query = build_query(table, key);
  const int key_number = key->attnum;

  MemoryContext per_query = result->econtext->ecxt_per_query_memory;
  MemoryContext caller = MemoryContextSwitchTo(per_query);
  result->setDesc = CreateTupleDescCopy(RelationGetDescr(table));
  result->setResult =
      tuplestore_begin_heap((result->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  MemoryContextSwitchTo(caller);

  DestReceiver* rows = CreateDestReceiver(DestTuplestore);
  SetTuplestoreDestReceiverParams(rows, result->setResult, per_query, false, result->setDesc,
                                  "the sample does not match the table's row type");
  retry_if_replaced([&] {
    guarded([result] { tuplestore_clear(result->setResult); });
    for (int i = 0; i < list_length(members); i++) check_not_replaced(list_nth_oid(members, i));
    if (table->rd_rel->relkind == RELKIND_VIEW) {
      const int column = key_number - 1;
      LayerQuery(table, InvalidOid, {{column}, column, 0}, {}).check_sources({});
    }
    guarded([&] {
      SPI_connect();
      run_sample(fcinfo, sampling, query, rows);
      SPI_finish();
    });
  });
  relation_close(table, NoLock);
  return 0;
}

MAPTILE_FUNCTION(tile_sample_support) { return estimate_rows(fcinfo, estimate_sample, 2); }

// The least key after a row's cell, or after its key if that is coarser, which the sample could
// keep.
MAPTILE_FUNCTION(tile_sample_next) {
  const Sampling sampling = Sampling::from_args(fcinfo, 1);
  const Quadkey key = quadkey_arg(fcinfo, 0);
  const TileId done = key.z < sampling.zoom
                          ? id_of(key)
                          : id_of(ancestor(key, sampling.zoom)) + descendant_count(sampling.zoom);
  return datum_or_null(fcinfo, sampling.cells.first_from(done + 1, sampling.tile.z));
}

MAPTILE_FUNCTION(tile_sample_keeps) {
  PG_RETURN_BOOL(Sampling::from_args(fcinfo, 1).cells.reaches(tile_arg(fcinfo, 0)));
}

}  // namespace maptile::pg
