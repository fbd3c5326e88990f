#include "pg/render/row_feeder.h"

namespace maptile::pg {

RowFeeder::RowFeeder(const LayerColumns& columns, int32_t srid)
    : columns_(columns),
      srid_(srid),
      drawer_(make_drawer()),
      present_(columns.attributes.size() + 1),
      terms_(columns.sums.size()) {
  attribute_columns_.reserve(columns.attributes.size());
  for (const Attribute& attribute : columns.attributes)
    attribute_columns_.push_back(attribute.column);
}

void RowFeeder::feed(const Datum* values, const bool* nulls, const TileMatrix* matrix,
                     LayerBuilder& layer) {
  if (nulls[columns_.geometry]) return;
  values_ = values;
  nulls_ = nulls;
  present_end_ = nullptr;
  guard_.attempt([&] { return draw(values[columns_.geometry], matrix, layer), true; });
}

// The layer reads attributes between its uses of the feature, and that may run a cast to JSON.
void RowFeeder::draw(Datum geometry, const TileMatrix* matrix, LayerBuilder& layer) {
  if (const auto point = read_lone_point(geometry); point) {
    const std::optional<int32_t> srid = selected_srid(point->srid, srid_);
    if (!srid) return;
    const Crs crs = find_crs(*srid, false, matrix);
    const CrsHold hold(crs);
    const MapPoint position = crs.locate(point->vertex);
    if (position != TileMatrix::kNowhere) layer.add_point(position, crs, *this, *drawer_);
    return;
  }
  if (srid_ != kNoSrid && !selected_srid(read_header(geometry).srid, srid_)) return;
  const Feature& feature = reader_.read(geometry, srid_, matrix);
  const CrsHold hold(feature.crs);
  layer.add(feature, *this, *drawer_);
}

// Wide tables are mostly null.
void RowFeeder::find_present() {
  if (present_end_ != nullptr) return;
  present_end_ = present_.data();
  for (size_t i = 0; i < attribute_columns_.size(); i++) {
    *present_end_ = &columns_.attributes[i];
    present_end_ += nulls_[attribute_columns_[i]] ? 0 : 1;
  }
}

uint32_t RowFeeder::weight() {
  find_present();
  size_t bytes = 0;
  for (const Attribute** at = present_.data(); at != present_end_; at++) {
    if ((*at)->is_varlena) bytes += contents_size(values_[(*at)->column]);
  }
  for (const auto* sorted : {&columns_.rank, &columns_.order_by}) {
    if (*sorted && (*sorted)->length == -1 && !nulls_[(*sorted)->column])
      bytes += contents_size(values_[(*sorted)->column]);
  }
  return static_cast<uint32_t>(std::min<size_t>(bytes, UINT32_MAX));
}

const ExactSum* RowFeeder::terms() {
  for (size_t i = 0; i < terms_.size(); i++) {
    const Attribute& sum = columns_.sums[i];
    terms_[i] = nulls_[sum.column] ? ExactSum() : sum.type.to_term(values_[sum.column]);
  }
  return terms_.data();
}

// A column wins over a key of its name. In ST_AsMVT's forms a null one does not.
void RowFeeder::claim_column_keys(FeatureStore& store) const {
  if (columns_.forms == Forms::kOwn) return store.claim_known_keys();
  for (const Attribute* const* at = present_.data(); at != present_end_; at++) {
    if ((*at)->key != LayerColumns::kUnlistedKey) store.claim_key((*at)->key);
  }
}

bool RowFeeder::describe(FeatureStore& store, size_t most_bytes) {
  find_present();
  AttributeWriter out(store, most_bytes);
  try {
    store_attributes(store, out);
  } catch (const AttributeWriter::TooLarge&) {
    return false;
  }
  store.last().order = sort_key(columns_.order_by, store);
  return true;
}

void RowFeeder::store_attributes(FeatureStore& store, AttributeWriter& out) const {
  if (columns_.has_open_attributes) claim_column_keys(store);

  int id_column = -1;  // if it is done with
  if (const auto& id = columns_.id; id && !nulls_[id->column]) {
    const std::optional<uint64_t> number = id->type.to_id(values_[id->column]);
    store.last().has_id = number.has_value();
    store.last().id = number.value_or(0);
    if (!columns_.id_is_attribute && !id->type.is_open()) id_column = id->column;
    if (!number && id_column >= 0) {
      const uint32_t key = store.keys.intern(id->name);
      if (key >= columns_.keys.size() && store.claim_key(key))
        store.add_attribute(key, id->type.store_value(values_[id_column], out));
    }
  }

  for (const Attribute* const* at = present_.data(); at != present_end_; at++) {
    const Attribute& attribute = **at;
    if (attribute.column == id_column) continue;
    const Datum value = values_[attribute.column];
    if (attribute.type.is_open()) {
      attribute.type.store_members(value, attribute.name, out);
    } else {
      store.add_attribute(attribute.key, attribute.type.store_value(value, out));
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
    ereport(WARNING, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg_plural(
                "skipping %zu feature whose attributes are too large for max_bytes, which is %zu",
                "skipping %zu features whose attributes are too large for max_bytes, which is %zu",
                layer.oversized_count(), layer.oversized_count(), layer.most_bytes()),
            errhint("Leave long values out with the option \"columns\", or raise max_bytes."));
  });
  return bytes;
}

}  // namespace maptile::pg
