// One tileset's rows of _tile_cache. Safe to call with C++ objects alive.
//
// No row counts the others, since all would queue for it. Instead a hash deals the tiles into
// shares of a few megabytes, and now and then whoever adds a tile trims its share.
#pragma once

#include "core/cache/seen_transactions.h"
#include "pg/publish/internal_table.h"
#include "pg/publish/tileset_tile.h"

extern "C" {
#include "utils/timestamp.h"
}

namespace maptile::pg {

// Part of where a tile's features may lie. Finding that can take PROJ, and so it is stored.
struct Reach {
  int64_t srid;
  Bounds box;
};

// What tells whether a stored tile is still good.
struct TileOrigin {
  TileNumbers numbers;
  uint64_t fingerprint;
  TimestampTz drawn_at;
  SeenTransactions seen;
  std::vector<Reach> reach;
};

class TileStore {
 public:
  using Judge = std::function<bool(const TileOrigin&)>;

  struct Size {
    int64_t tiles = 0;
    int64_t bytes = 0;
  };

  explicit TileStore(const Tileset& tileset);

  // Of the tiles that the active snapshot sees and that are good.
  std::optional<Datum> find(TileNumbers numbers, const Judge& is_good) const;
  Size measure(const Judge& is_good) const;

  // In place of those that the active snapshot sees. It does nothing if there is a later one.
  void put(const TileOrigin& origin, Datum mvt) const;

  void clear() const;

 private:
  void trim(const InternalTable& table, int64_t key) const;

  int64_t owner_;
  int share_bits_ = 0;
  int64_t share_bytes_;
};

}  // namespace maptile::pg
