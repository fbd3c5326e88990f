// tile_render_agg and tile_grid_render_agg.
#include "pg/render/aggregate_layer.h"
#include "pg/support/json.h"

namespace maptile::pg {
namespace {

MemoryContext aggregate_context(FunctionCallInfo fcinfo) {
  MemoryContext context = nullptr;
  if (AggCheckCallContext(fcinfo, &context) == 0)
    elog(ERROR, "aggregate function called in non-aggregate context");
  return context;
}

AggregateLayer* layer_arg(FunctionCallInfo fcinfo, int n) {
  return PG_ARGISNULL(n) ? nullptr : reinterpret_cast<AggregateLayer*>(PG_GETARG_POINTER(n));
}

// What all the groups of one aggregate share, for as long as their rows and options are alike.
class RowReader {
 public:
  void prepare(HeapTupleHeader row, NullableDatum options, std::string_view options_bytes) {
    const Oid type = HeapTupleHeaderGetTypeId(row);
    const int32 typmod = HeapTupleHeaderGetTypMod(row);
    // Unlike those two, this changes if the query's own code alters the type.
    const uint64_t version = guarded([=] { return assign_record_type_identifier(type, typmod); });
    if (feeder_ && version == type_version_ && options_bytes == options_bytes_) return;
    feeder_.reset();
    row_type_ = guarded([&] {
      MemoryContext caller = MemoryContextSwitchTo(context);
      if (row_type_ != nullptr) FreeTupleDesc(std::exchange(row_type_, nullptr));
      TupleDesc copy = lookup_rowtype_tupdesc_copy(type, typmod);
      MemoryContextSwitchTo(caller);
      return copy;
    });
    options_ = read_render_options(options);
    columns_.emplace(row_type_, nullptr, options_, Forms::kOwn);
    values_.resize(row_type_->natts);
    nulls_ = std::make_unique<bool[]>(row_type_->natts);
    // A record's typmod is of one process alone.
    column_bytes_.clear();
    for (int i = 0; i < row_type_->natts; i++) {
      Form_pg_attribute column = TupleDescAttr(row_type_, i);
      const std::array<Oid, 2> kind{column->atttypid, column->attcollation};
      column_bytes_.append(NameStr(column->attname)) += '\0';
      column_bytes_.append(reinterpret_cast<const char*>(kind.data()), sizeof kind);
    }
    type_version_ = version;
    options_bytes_ = options_bytes;
    feeder_.emplace(*columns_, options_.srid);
  }

  const std::string& column_bytes() const { return column_bytes_; }

  AggregateLayer* start(MemoryContext owner, const TileAddress& address) const {
    return AggregateLayer::start(owner, *columns_, options_, address, arguments);
  }

  void feed(HeapTupleHeader row, AggregateLayer& layer) {
    HeapTupleData tuple{HeapTupleHeaderGetDatumLength(row), {}, InvalidOid, row};
    heap_deform_tuple(&tuple, row_type_, values_.data(), nulls_.get());
    feeder_->feed(values_.data(), nulls_.get(), layer.matrix(), layer.builder());
  }

  MemoryContext context = nullptr;
  std::string arguments;  // the bytes of this row's type, options and tile

 private:
  uint64_t type_version_ = 0;
  std::string options_bytes_;
  std::string column_bytes_;
  TupleDesc row_type_ = nullptr;
  RenderOptions options_;
  std::optional<LayerColumns> columns_;
  std::optional<RowFeeder> feeder_;
  std::vector<Datum> values_;
  std::unique_ptr<bool[]> nulls_;
};

void check_row_argument(FunctionCallInfo fcinfo) {
  const Oid type = get_fn_expr_argtype(fcinfo->flinfo, 1);
  if (type_is_rowtype(type)) return;
  ereport(
      ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
      errmsg("first argument must be a row, not %s", format_type_be(type)),
      errhint("Pass a table or a subquery by its name, as in tile_render_agg(r, t) FROM roads r."));
}

// The arguments are the state, the row, `count` that name the tile, and perhaps the options.
template <typename FindAddress>
Datum add_row(FunctionCallInfo fcinfo, int count, FindAddress find_address) {
  MemoryContext owner = aggregate_context(fcinfo);
  if (fcinfo->flinfo->fn_extra == nullptr) check_row_argument(fcinfo);
  AggregateLayer* layer = layer_arg(fcinfo, 0);
  for (int i = 1; i < 2 + count; i++) {
    if (!PG_ARGISNULL(i)) continue;
    fcinfo->isnull = layer == nullptr;
    PG_RETURN_POINTER(layer);
  }
  HeapTupleHeader row = PG_GETARG_HEAPTUPLEHEADER(1);
  const NullableDatum options =
      PG_NARGS() > 2 + count ? fcinfo->args[2 + count] : NullableDatum{0, true};
  const std::string_view options_bytes = options.isnull ? "" : bytes_of(options.value);

  auto& reader = call_state<RowReader>(fcinfo);
  reader.context = fcinfo->flinfo->fn_mcxt;
  reader.prepare(row, options, options_bytes);

  // A grid's tile is three numbers and a name.
  std::string& arguments = reader.arguments;
  (arguments = reader.column_bytes()) += options_bytes;
  for (int i = 2; i < 2 + std::min(count, 3); i++)
    arguments.append(reinterpret_cast<const char*>(&fcinfo->args[i].value), count == 1 ? 8 : 4);
  if (count > 1) arguments += text_arg(fcinfo, 5);

  if (layer == nullptr) layer = reader.start(owner, find_address());
  layer->check_arguments(arguments);
  reader.feed(row, *layer);
  PG_RETURN_POINTER(layer);
}

// Bad options are an error even where there is no row, if they are a constant.
void check_constant_options(FunctionCallInfo fcinfo) {
  const Aggref* const call = AggGetAggref(fcinfo);
  if (call == nullptr) return;
  const Expr* const last = llast_node(TargetEntry, call->args)->expr;
  if (!IsA(last, Const)) return;
  const auto* const constant = reinterpret_cast<const Const*>(last);
  if (constant->consttype == JSONBOID)
    read_render_options({constant->constvalue, constant->constisnull});
}

}  // namespace

MAPTILE_FUNCTION(tile_render_add) {
  return add_row(fcinfo, 1, [fcinfo] { return TileAddress{tile_arg(fcinfo, 2)}; });
}

MAPTILE_FUNCTION(tile_grid_render_add) {
  return add_row(fcinfo, 4, [fcinfo] {
    return find_tile_address(text_arg(fcinfo, 5), PG_GETARG_INT32(2), PG_GETARG_INT32(3),
                             PG_GETARG_INT32(4));
  });
}

MAPTILE_FUNCTION(tile_render_serialize) {
  aggregate_context(fcinfo);
  return varlena_of(layer_arg(fcinfo, 0)->serialize());
}

MAPTILE_FUNCTION(tile_render_deserialize) {
  aggregate_context(fcinfo);
  PG_RETURN_POINTER(AggregateLayer::deserialize(CurrentMemoryContext, text_arg(fcinfo, 0)));
}

MAPTILE_FUNCTION(tile_render_combine) {
  MemoryContext owner = aggregate_context(fcinfo);
  AggregateLayer* layer = layer_arg(fcinfo, 0);
  AggregateLayer* const other = layer_arg(fcinfo, 1);
  if (other != nullptr && layer != nullptr) layer->absorb(*other);
  if (other != nullptr && layer == nullptr) layer = other->move_to(owner);
  fcinfo->isnull = layer == nullptr;
  PG_RETURN_POINTER(layer);
}

MAPTILE_FUNCTION(tile_render_finish) {
  aggregate_context(fcinfo);
  AggregateLayer* const layer = layer_arg(fcinfo, 0);
  if (layer != nullptr) return varlena_of(finish_layer(layer->builder(), *make_drawer()));
  check_constant_options(fcinfo);
  return varlena_of("");
}

}  // namespace maptile::pg
