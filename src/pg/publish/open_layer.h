// The one way to a tileset's rows. A tile, its bounds, its occupied tiles and an export all come
// through here, at each call, so the rule of rights.h holds for them all. Safe to call with C++
// objects alive.
#pragma once

#include "pg/publish/layer_survey.h"

namespace maptile::pg {

// A layer whose source is locked until the transaction ends. The layer must outlive it.
class OpenLayer {
 public:
  // Raises an error if the source is gone, or if the tileset may not lend it.
  static OpenLayer open(const Tileset& tileset, const TilesetLayer& layer);

  // The same for a tileset with an owner, from a survey that is current and whose locks are held.
  static OpenLayer open(const Tileset& tileset, const TilesetLayer& layer,
                        const LayerSurvey& survey);

  // With the current user's own rights, whatever its tileset lends.
  static OpenLayer open_as_caller(const TilesetLayer& layer);

  const TilesetLayer& layer() const { return *layer_; }
  const RenderOptions& options() const { return layer_->options; }
  const LayerSource& source() const { return source_; }

  // Whatever plans or runs a query of the source does so in here.
  void read(const std::function<void()>& body) const;

 private:
  OpenLayer(const TilesetLayer& layer, LayerSource source, Oid role, Oid owner)
      : layer_(&layer), source_(source), role_(role), owner_(owner) {}

  const TilesetLayer* layer_;
  LayerSource source_;
  Oid role_;   // that its code runs as; none for the caller
  Oid owner_;  // the tileset's
};

// Raises whatever forbids the tileset to read the layer for others.
void check_lendable(const Tileset& tileset, const LayerSurvey& survey);

}  // namespace maptile::pg
