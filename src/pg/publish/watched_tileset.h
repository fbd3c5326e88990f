// What this session knows of a tileset, its sources and their triggers, until the catalogs change.
// Safe to call with C++ objects alive.
#pragma once

#include <memory>

#include "pg/publish/edit_log.h"
#include "pg/publish/triggers.h"

namespace maptile::pg {

struct WatchedLayer {
  LayerSources sources;
  std::vector<WatchTrigger> triggers;
  std::vector<std::shared_ptr<EditLog>> logs;
  std::optional<Refusal> obstacle;  // why the layer is drawn each time
  SeenTransactions verified_in;     // the last snapshot in which the triggers were as they are here
};

class WatchedTileset {
 public:
  // For the current user. Null if the function is no tileset.
  static std::shared_ptr<WatchedTileset> find(Oid function);

  explicit WatchedTileset(Tileset tileset);

  const Tileset& tileset() const { return tileset_; }
  EditLog& expiries() const { return *expiries_; }

  // Of the tileset itself.
  const Fingerprint& fingerprint() const { return fingerprint_; }

  // The layers of a zoom, with their sources locked. Ask is_current() afterwards.
  std::vector<WatchedLayer*> lock_layers(int zoom);

  bool is_current() const;

 private:
  std::unique_ptr<WatchedLayer> watch(const TilesetLayer& layer) const;

  Tileset tileset_;
  Oid user_;
  uint64_t generation_;
  Fingerprint fingerprint_;
  std::shared_ptr<EditLog> expiries_;
  std::vector<std::unique_ptr<WatchedLayer>> layers_;  // each made when it is first needed
};

}  // namespace maptile::pg
