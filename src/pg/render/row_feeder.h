// Hands the server's rows to a layer. Safe to call with C++ objects alive.
#pragma once

#include <memory>
#include <vector>

#include "core/layer/layer_builder.h"
#include "pg/render/columns.h"
#include "pg/render/feature_reader.h"
#include "pg/support/geometry_io.h"

namespace maptile::pg {

// One may serve many layers, and keeps its buffers between them.
class RowFeeder final : private Row {
 public:
  // The columns must outlive it. `srid` is as in the filters.
  RowFeeder(const LayerColumns& columns, int32_t srid);

  // Skips, with a warning, a feature that cannot be drawn. It may leave garbage in the current
  // memory context.
  void feed(const Datum* values, const bool* nulls, const TileMatrix* matrix, LayerBuilder& layer);

  FeatureDrawer& drawer() { return *drawer_; }

 private:
  using Attribute = LayerColumns::Attribute;

  SortKey rank(FeatureStore& store) override { return sort_key(columns_.rank, store); }
  uint32_t weight() override;
  const ExactSum* terms() override;
  bool describe(FeatureStore& store, size_t most_bytes) override;

  void draw(Datum geometry, const TileMatrix* matrix, LayerBuilder& layer);
  SortKey sort_key(const std::optional<SortColumn>& sorted, FeatureStore& store) const {
    return !sorted || nulls_[sorted->column] ? SortKey()
                                             : sorted->key_of(values_[sorted->column], store);
  }
  void find_present();
  void store_attributes(FeatureStore& store, AttributeWriter& out) const;
  void claim_column_keys(FeatureStore& store) const;

  const LayerColumns& columns_;
  int32_t srid_;
  std::vector<int> attribute_columns_;
  FeatureReader reader_;
  std::unique_ptr<FeatureDrawer> drawer_;
  BadFeatureGuard guard_;

  const Datum* values_ = nullptr;
  const bool* nulls_ = nullptr;
  std::vector<const Attribute*> present_;  // those that are not null, once they are found
  const Attribute** present_end_ = nullptr;
  std::vector<ExactSum> terms_;
};

LayerBuilder make_layer(LayerSpec spec, const std::optional<SortColumn>& rank,
                        const std::optional<SortColumn>& order_by);

// The layer's bytes, with a warning if features were too large for it.
std::string finish_layer(LayerBuilder& layer, FeatureDrawer& drawer);

}  // namespace maptile::pg
