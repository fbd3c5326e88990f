// What this session knows of a tileset, its sources and their triggers, until the catalogs change.
// Safe to call with C++ objects alive.
#pragma once

#include <memory>

#include "pg/publish/edit_log.h"
#include "pg/publish/triggers.h"

namespace maptile::pg {

struct WatchedLayer {
  LayerSurvey survey;
  std::vector<WatchTrigger> triggers;
  std::vector<std::shared_ptr<EditLog>> logs;
  std::optional<Refusal> obstacle;  // why the layer is drawn each time
  SeenTransactions verified_in;     // the last snapshot that was found to agree with all this
};

class WatchedTileset {
 public:
  // Null if the function is no tileset. It takes in no news of the catalogs before it has read the
  // function's definition.
  static std::shared_ptr<WatchedTileset> find(Oid function);

  explicit WatchedTileset(Tileset tileset);

  const Tileset& tileset() const { return tileset_; }

  // The rest is for a tileset that has an owner.

  EditLog& expiries() const { return *expiries_; }

  // Of the tileset itself.
  const Fingerprint& fingerprint() const { return fingerprint_; }

  // With the relations that it names locked. Ask is_current() afterwards.
  WatchedLayer& watched_layer(const TilesetLayer& layer);

  bool is_current() const;

  // Whether the layer's tables and triggers are as the active snapshot, `now`, has them.
  bool agrees_with(WatchedLayer& layer, const SeenTransactions& now) const;

 private:
  std::unique_ptr<WatchedLayer> watch(const TilesetLayer& layer) const;

  Tileset tileset_;
  uint64_t generation_;
  Fingerprint fingerprint_;
  std::shared_ptr<EditLog> expiries_;
  std::vector<std::unique_ptr<WatchedLayer>> layers_;  // each made when it is first needed
};

}  // namespace maptile::pg
