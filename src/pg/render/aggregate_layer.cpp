#include "pg/render/aggregate_layer.h"

#include "core/layer/archive.h"

namespace maptile::pg {

AggregateLayer* AggregateLayer::start(MemoryContext context, const LayerColumns& columns,
                                      const RenderOptions& options, const TileAddress& address,
                                      std::string arguments) {
  auto* const layer = own_in_context<AggregateLayer>(context, [&] {
    return AggregateLayer({columns.spec_of(options, address.tile, "default"), columns.rank,
                           columns.order_by, std::move(arguments)});
  });
  layer->matrix_ = address.matrix;
  return layer;
}

AggregateLayer* AggregateLayer::deserialize(MemoryContext context, std::string_view bytes) {
  ArchiveReader archive(bytes);
  Recipe recipe;
  recipe.transfer(archive);
  auto* const layer =
      own_in_context<AggregateLayer>(context, [&] { return AggregateLayer(std::move(recipe)); });
  layer->builder_.transfer(archive);
  return layer;
}

AggregateLayer* AggregateLayer::move_to(MemoryContext context) {
  return own_in_context<AggregateLayer>(context, [this] { return std::move(*this); });
}

std::string AggregateLayer::serialize() {
  builder_.shrink();
  ArchiveWriter archive;
  recipe_.transfer(archive);
  builder_.transfer(archive);
  return std::move(archive.bytes);
}

void AggregateLayer::check_arguments(std::string_view arguments) const {
  if (arguments == recipe_.arguments) return;
  throw Error(ErrorCode::kOutOfRange,
              "the columns, the tile and the options must be the same for all rows of one layer",
              "To make several tiles in one query, group by the tile.");
}

void AggregateLayer::absorb(const AggregateLayer& other) {
  check_arguments(other.recipe_.arguments);
  builder_.absorb(other.builder_);
}

}  // namespace maptile::pg
