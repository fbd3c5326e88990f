// Rows in, one layer of a vector tile out: the pipeline under every function that makes tiles.
//
//   LayerBuilder layer(spec, rank_order, output_order);
//   for (each row) layer.add(feature, row, drawer);
//   const std::string bytes = layer.finish(drawer);
//
// A row is measured, and offered to the thinner. Only if it may be kept is it drawn, and are its
// attributes read.
#pragma once

#include <string>

#include "core/draw/feature_drawer.h"
#include "core/layer/layer_spec.h"

namespace maptile {

// The host's row, apart from its geometry.
class Row {
 public:
  // Its value in `rank`, whose bytes, if it has any, go into the store.
  virtual SortKey rank(FeatureStore& store) = 0;

  // About how many bytes its attributes have. It must depend on their values alone.
  virtual uint32_t weight() = 0;

  // Its values in the columns that are summed.
  virtual const ExactSum* terms() = 0;

  // Gives the store's last feature its id, its attributes and its value in `order_by`. It may give
  // up and return false, once it knows that they take over `most_bytes` in any layer.
  virtual bool describe(FeatureStore& store, size_t most_bytes) = 0;

 protected:
  ~Row() = default;
};

class LayerBuilder {
 public:
  // What renderers can draw of one feature.
  static constexpr size_t kMostVertices = 65535;

  LayerBuilder(LayerSpec spec, KeyOrder rank_order, KeyOrder output_order);

  // Each dimension becomes a feature. Throws NoPlace.
  void add(const Feature& feature, Row& row, FeatureDrawer& drawer);

  // The same for a feature that is one point, sooner.
  void add_point(MapPoint point, const Crs& crs, Row& row, FeatureDrawer& drawer);

  // Takes the rows that another builder of the same spec was given.
  void absorb(const LayerBuilder& other) {
    thinner_.absorb(other.thinner_);
    oversized_count_ += other.oversized_count_;
  }

  // Empty if there is nothing to draw. The builder is used up.
  std::string finish(FeatureDrawer& drawer);

  // After finish(): whether features were left out to keep to max_bytes.
  bool is_thinned() const { return is_thinned_; }

  // After finish(): how many features were left out for the size of their attributes.
  size_t oversized_count() const { return oversized_count_; }

  const LayerSpec& spec() const { return spec_; }

  // The layer's max_bytes, or if it has none the size of the largest layer that there can be.
  size_t most_bytes() const;

  void shrink() { thinner_.shrink(); }

  // Of the rows; the spec goes apart.
  template <typename Archive>
  void transfer(Archive& archive) {
    archive(oversized_count_);
    thinner_.transfer(archive);
  }

 private:
  void add_verbatim(const Drawing& drawing, Row& row);
  void add_part(const Feature& feature, int dimension, Row& row, FeatureDrawer& drawer);
  void add_position(MapPoint point, const Crs& crs, float size, Row& row, FeatureDrawer& drawer);
  int64_t shift_to_tile(MapPoint p, const Crs& crs) const;
  int64_t held_to_map(int64_t y, const Crs& crs) const;
  template <typename Draw>
  void offer(Candidate& candidate, bool is_inside, Row& row, FeatureDrawer& drawer, Draw draw);
  bool is_oversized(Row& row) const;
  bool fits_alone(FeatureStore& store) const;
  uint32_t store_feature(const Drawing& drawing, Row& row, FeatureDrawer& drawer);
  void shrink_last(const Drawing& drawing, FeatureDrawer& drawer);

  LayerSpec spec_;
  Cells cells_;
  MapBox inside_;  // the tile and its buffer, less their east and south sides
  Thinner thinner_;
  size_t oversized_count_ = 0;
  bool is_thinned_ = false;
};

}  // namespace maptile
