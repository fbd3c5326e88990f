#include "pg/render/row_feeder.h"

extern "C" {
#include "access/detoast.h"
}

namespace maptile::pg {

RowFeeder::RowFeeder(const LayerColumns& columns, int32_t srid)
    : columns_(columns), srid_(srid), drawer_(make_drawer()), terms_(columns.sums.size()) {}

void RowFeeder::feed(const Datum* values, const bool* nulls, const TileMatrix* matrix,
                     LayerBuilder& layer) {
  if (nulls[columns_.geometry]) return;
  values_ = values;
  nulls_ = nulls;
  guard_.attempt([&] { return draw(values[columns_.geometry], matrix, layer), true; });
}

void RowFeeder::draw(Datum geometry, const TileMatrix* matrix, LayerBuilder& layer) {
  if (const auto point = read_lone_point(geometry); point && matrix == nullptr) {
    if (!is_selected(point->srid)) return;
    const Crs crs = find_crs(point->srid != kNoSrid ? point->srid : srid_);
    return layer.add_point(crs.locate(point->vertex), crs, *this, *drawer_);
  }
  if (srid_ != kNoSrid && !is_selected(read_header(geometry).srid)) return;
  layer.add(reader_.read(geometry, srid_, matrix), *this, *drawer_);
}

uint32_t RowFeeder::weight() {
  size_t bytes = 0;
  for (const int column : columns_.long_columns) {
    if (nulls_[column]) continue;
    const Datum value = values_[column];
    bytes += is_toasted(value) ? guarded([value] { return toast_raw_datum_size(value); }) - VARHDRSZ
                               : VARSIZE_ANY_EXHDR(DatumGetPointer(value));
  }
  return static_cast<uint32_t>(std::min<size_t>(bytes, UINT32_MAX));
}

const ExactSum* RowFeeder::terms() {
  for (size_t i = 0; i < terms_.size(); i++) {
    const LayerColumns::Attribute& sum = columns_.sums[i];
    terms_[i] = nulls_[sum.column] ? ExactSum() : sum.type.to_term(values_[sum.column]);
  }
  return terms_.data();
}

// A column wins over a key of its name. In ST_AsMVT's forms a null one does not.
void RowFeeder::claim_column_keys(FeatureStore& store) const {
  const bool claims_all = columns_.forms == Forms::kOwn;
  for (uint32_t key = 0; claims_all && key < columns_.keys.size(); key++) store.claim_key(key);
  for (const LayerColumns::Attribute& attribute : columns_.attributes) {
    if (attribute.key == LayerColumns::kUnlistedKey || nulls_[attribute.column] || claims_all)
      continue;
    store.claim_key(attribute.key);
  }
}

void RowFeeder::describe(FeatureStore& store) {
  store.last().order = sort_key(columns_.order_by, store);
  if (columns_.has_open_attributes) claim_column_keys(store);

  int id_column = -1;  // if it is done with
  if (const auto& id = columns_.id; id && !nulls_[id->column]) {
    const std::optional<uint64_t> number = id->type.to_id(values_[id->column]);
    store.last().has_id = number.has_value();
    store.last().id = number.value_or(0);
    if (!columns_.id_is_attribute && !id->type.is_open()) id_column = id->column;
    if (!number && id_column >= 0) {
      const uint32_t key = store.keys.intern(id->name);
      if (store.claim_key(key))
        store.add_attribute(key, id->type.store_value(values_[id_column], store));
    }
  }

  for (const LayerColumns::Attribute& attribute : columns_.attributes) {
    if (nulls_[attribute.column] || attribute.column == id_column) continue;
    const Datum value = values_[attribute.column];
    if (attribute.type.is_open()) {
      attribute.type.store_members(value, attribute.name, store);
    } else {
      store.add_attribute(attribute.key, attribute.type.store_value(value, store));
    }
  }
}

LayerBuilder make_layer(LayerSpec spec, const std::optional<SortColumn>& rank,
                        const std::optional<SortColumn>& order_by) {
  return {std::move(spec), rank ? rank->order() : nullptr, order_by ? order_by->order() : nullptr};
}

std::string finish_layer(LayerBuilder& layer, FeatureDrawer& drawer) {
  std::string bytes = layer.finish(drawer);
  if (layer.oversized_count() == 0) return bytes;
  guarded([&] {
    ereport(
        WARNING, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
        errmsg_plural("skipping %zu feature whose attributes alone exceed max_bytes, which is %zu",
                      "skipping %zu features whose attributes alone exceed max_bytes, which is %zu",
                      layer.oversized_count(), layer.oversized_count(), layer.spec().max_bytes),
        errhint("Leave long values out with the option \"columns\", or raise max_bytes."));
  });
  return bytes;
}

}  // namespace maptile::pg
