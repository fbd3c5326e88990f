// The one way to a tileset's rows. A tile, its bounds, its occupied tiles and an export all come
// through here, at each call, so the rule of rights.h holds for them all. Safe to call with C++
// objects alive.
#pragma once

#include "core/cache/seen_transactions.h"
#include "pg/publish/layer_survey.h"

namespace maptile::pg {

// A layer whose source is locked until the transaction ends. The layer must outlive it.
class OpenLayer {
 public:
  // Raises an error if the source is gone, or if the tileset may not lend it.
  static OpenLayer open(const Tileset& tileset, const TilesetLayer& layer);

  // The same, from a survey that is current and whose locks are held.
  static OpenLayer open(const Tileset& tileset, const TilesetLayer& layer,
                        const LayerSurvey& survey);

  // With the current user's own rights, whatever its tileset lends.
  static OpenLayer open_as_caller(const TilesetLayer& layer);

  const RenderOptions& options() const { return layer_->options; }
  const LayerSource& source() const { return source_; }

  // Whatever plans or runs a query of the source does so in here.
  void read(const std::function<void()>& body) const;

 private:
  OpenLayer(const TilesetLayer& layer, LayerSource source) : layer_(&layer), source_(source) {}

  // Says how an error came of the role. It may raise a server error.
  void explain(ErrorData& error) const;

  const TilesetLayer* layer_;
  LayerSource source_;
  Oid role_ = InvalidOid;  // that its code runs as; none for the caller

  // For an error, if that role is not the tileset's owner.
  std::string reason_;
  std::string remedy_;
};

// The survey of a layer whose source exists, as the tileset's owner, or else as the current user.
LayerSurvey survey_source(const Tileset& tileset, const TilesetLayer& layer);

// The snapshot in which this transaction first read a layer for its tileset's owner, or else the
// active one. A foreign server may show the rows of that moment until the transaction ends.
SeenTransactions first_lent_snapshot();

// Raises whatever forbids the tileset to read the layer for others.
void check_lendable(const Tileset& tileset, const LayerSurvey& survey);

}  // namespace maptile::pg
