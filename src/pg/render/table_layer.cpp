#include "pg/render/table_layer.h"

#include "pg/render/row_feeder.h"
#include "pg/render/source_query.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

// Takes rows straight from the executor, which then copies none.
class LayerReceiver : public DestReceiver {
 public:
  LayerReceiver(RowFeeder& feeder, const TileMatrix* matrix, LayerBuilder& layer)
      : DestReceiver{receive, [](DestReceiver*, int, TupleDesc) {}, [](DestReceiver*) {},
                     [](DestReceiver*) {}, DestTuplestore},
        feeder_(feeder),
        matrix_(matrix),
        layer_(layer),
        per_row_(guarded([] {
          return AllocSetContextCreate(CurrentMemoryContext, "maptile row", ALLOCSET_DEFAULT_SIZES);
        })) {}
  LayerReceiver(const LayerReceiver&) = delete;
  LayerReceiver& operator=(const LayerReceiver&) = delete;
  ~LayerReceiver() {
    // After an error the context may be the current one, and goes with its parent.
    if (std::uncaught_exceptions() == 0) MemoryContextDelete(per_row_);
  }

 private:
  // An entry point from the server, as MAPTILE_FUNCTION makes them.
  static bool receive(TupleTableSlot* slot, DestReceiver* receiver) {
    auto* const self = static_cast<LayerReceiver*>(receiver);
    slot_getallattrs(slot);
    MemoryContext caller = MemoryContextSwitchTo(self->per_row_);
    bool has_failed = false;
    try {
      self->feeder_.feed(slot->tts_values, slot->tts_isnull, self->matrix_, self->layer_);
    } catch (...) {
      note_exception();
      has_failed = true;
    }
    if (has_failed) report_exception(nullptr);
    MemoryContextSwitchTo(caller);
    if (!self->per_row_->isReset) MemoryContextReset(self->per_row_);
    return true;
  }

  RowFeeder& feeder_;
  const TileMatrix* matrix_;
  LayerBuilder& layer_;
  MemoryContext per_row_;
};

// A filter's margin is one tile at the most, and a tile of another grid may have no ancestor.
void check_buffer(const TileAddress& address, const RenderOptions& options) {
  if (address.matrix && options.buffer >= options.extent) {
    throw_out_of_range("buffer", options.buffer, "less than extent in grid " + quote(address.grid));
  }
}

std::string render(Oid source, const TileAddress& address, const RenderOptions& options,
                   Forms forms) {
  check_buffer(address, options);
  const auto query = SourceQuery::find(source, options, forms, address.matrix != nullptr);
  const LayerColumns& columns = query->columns();
  LayerBuilder layer = make_layer(columns.spec_of(options, address.tile, query->table_name()),
                                  columns.rank, columns.order_by);
  RowFeeder feeder(columns, options.srid);
  LayerReceiver receiver(feeder, address.matrix.get(), layer);
  query->run(address, layer.spec().frame, &receiver);
  return finish_layer(layer, feeder.drawer());
}

const char* field_type(const AttributeType& type) {
  return type.is_number()                             ? "Number"
         : type.kind == AttributeType::Kind::kBoolean ? "Boolean"
                                                      : "String";
}

}  // namespace

LayerDescription describe_layer(Oid source, const RenderOptions& options) {
  Relation table = guarded([source] { return open_readable(source); });
  TupleDesc row_type = RelationGetDescr(table);
  const LayerColumns columns(row_type, table, options, Forms::kOwn);
  const auto name_of = [row_type](int column) {
    return NameStr(TupleDescAttr(row_type, column)->attname);
  };

  Form_pg_attribute geometry = TupleDescAttr(row_type, columns.geometry);
  const int32_t declared =
      guarded([&] { return declared_srid(geometry->atttypid, geometry->atttypmod); });

  LayerDescription layer{options.layer.value_or(RelationGetRelationName(table)),
                         name_of(columns.geometry),
                         is_geography(geometry),
                         declared != kNoSrid ? declared : options.srid,
                         {}};
  for (const auto* group : {&columns.attributes, &columns.sums}) {
    for (const LayerColumns::Attribute& attribute : *group) {
      // An id that is a number is an attribute only where it is negative.
      const bool is_id = attribute.key == LayerColumns::kUnlistedKey && attribute.type.is_number();
      if (!attribute.type.is_open() && !is_id)
        layer.fields.push_back({name_of(attribute.column), field_type(attribute.type)});
    }
  }
  if (options.cluster) layer.fields.push_back({"point_count", "Number"});
  guarded([table] { relation_close(table, NoLock); });
  return layer;
}

std::string render_layer(Oid source, const TileAddress& address, const RenderOptions& options) {
  return render(source, address, options, Forms::kOwn);
}

std::string render_verbatim(Oid source, Tile tile, const RenderOptions& options) {
  return render(source, {tile}, options, Forms::kPostgis);
}

}  // namespace maptile::pg
