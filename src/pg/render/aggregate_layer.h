// The state of tile_render_agg: a layer that is being built from any query's rows, perhaps in
// several processes. Safe to call with C++ objects alive.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pg/render/row_feeder.h"
#include "pg/support/tile_address.h"

namespace maptile::pg {

class AggregateLayer {
 public:
  // Each function returns a state that `context` owns.
  static AggregateLayer* start(MemoryContext context, const LayerColumns& columns,
                               const RenderOptions& options, const TileAddress& address,
                               std::string arguments);
  static AggregateLayer* deserialize(MemoryContext context, std::string_view bytes);
  AggregateLayer* move_to(MemoryContext context);

  std::string serialize();

  // One layer has one row type, one tile and one set of options. These are their bytes, however
  // they are put.
  void check_arguments(std::string_view arguments) const;

  void absorb(const AggregateLayer& other);

  LayerBuilder& builder() { return builder_; }
  const TileMatrix* matrix() const { return matrix_.get(); }

 private:
  // What another process needs to make a builder.
  struct Recipe {
    LayerSpec spec;
    std::optional<SortColumn> rank;
    std::optional<SortColumn> order_by;
    std::string arguments;

    template <typename Archive>
    void transfer(Archive& archive) {
      spec.transfer(archive);
      archive(rank, order_by, arguments);
    }
  };

  explicit AggregateLayer(Recipe recipe)
      : recipe_(std::move(recipe)),
        builder_(make_layer(recipe_.spec, recipe_.rank, recipe_.order_by)) {}

  Recipe recipe_;
  LayerBuilder builder_;
  std::shared_ptr<const TileMatrix> matrix_;  // only while rows come
};

}  // namespace maptile::pg
