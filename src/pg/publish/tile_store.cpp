#include "pg/publish/tile_store.h"

#include "pg/publish/fingerprint.h"
#include "pg/support/datum.h"

namespace maptile::pg {
namespace {

using Row = InternalTable::Row;

enum Column { kTileset = 1, kKey, kZ, kX, kY, kFingerprint, kDrawnAt, kSeen, kReach, kMvt };

constexpr int64_t kLeastShareBytes = 8 << 20;  // of a cache that has several
constexpr int64_t kRowBytes = 200;             // what a tile takes besides its own bytes
constexpr int64_t kTrimsPerShare = 32;         // while a share's worth is added

int64_t key_of(TileNumbers numbers) {
  Fingerprint hash;
  hash.add({reinterpret_cast<const char*>(&numbers), sizeof numbers});
  return static_cast<int64_t>(hash.hash() >> 1);
}

TileNumbers numbers_of(const Row& row) {
  return {DatumGetInt32(row.datum(kZ)), DatumGetInt32(row.datum(kX)), DatumGetInt32(row.datum(kY))};
}

TileOrigin origin_of(const Row& row) {
  return {numbers_of(row), static_cast<uint64_t>(row.number(kFingerprint)), row.number(kDrawnAt),
          SeenTransactions(row.bytes(kSeen)), from_bytes<Reach>(row.bytes(kReach))};
}

}  // namespace

TileStore::TileStore(const Tileset& tileset)
    : owner_(owner_key(tileset.function)), share_bytes_(tileset.cache_bytes) {
  for (; share_bytes_ >= 2 * kLeastShareBytes; share_bytes_ /= 2) share_bits_++;
}

std::optional<Datum> TileStore::find(TileNumbers numbers, const Judge& is_good) const {
  std::optional<Datum> mvt;
  const int64_t key = key_of(numbers);
  InternalTable(InternalTable::kCache, AccessShareLock).scan(owner_, key, key, [&](const Row& row) {
    if (row.is_visible(GetActiveSnapshot()) && numbers_of(row) == numbers &&
        is_good(origin_of(row))) {
      mvt = guarded([&] { return PointerGetDatum(PG_DETOAST_DATUM_COPY(row.datum(kMvt))); });
    }
    return !mvt;
  });
  return mvt;
}

TileStore::Size TileStore::measure(const Judge& is_good) const {
  Size size;
  TileNumbers counted{-1, 0, 0};  // readers that draw a tile at once each store it
  const InternalTable table(InternalTable::kCache, AccessShareLock);
  table.scan(owner_, 0, INT64_MAX, [&](const Row& row) {
    if (row.is_visible(GetActiveSnapshot()) && !(numbers_of(row) == counted) &&
        is_good(origin_of(row))) {
      counted = numbers_of(row);
      size.tiles++;
      size.bytes += static_cast<int64_t>(row.length(kMvt));
    }
    return true;
  });
  return size;
}

void TileStore::put(const TileOrigin& origin, Datum mvt) const {
  const int64_t bytes = static_cast<int64_t>(VARSIZE_ANY_EXHDR(DatumGetPointer(mvt))) + kRowBytes;
  if (bytes > share_bytes_) return;
  const InternalTable table(InternalTable::kCache, RowExclusiveLock);
  const int64_t key = key_of(origin.numbers);
  std::vector<ItemPointerData> replaced;
  bool has_later = false;
  table.scan(owner_, key, key, [&](const Row& row) {
    if (!row.is_visible(SnapshotSelf) || !(numbers_of(row) == origin.numbers)) return true;
    replaced.push_back(row.place());
    has_later = !row.is_visible(GetActiveSnapshot());
    return !has_later;
  });
  if (has_later) return;

  for (const ItemPointerData place : replaced) table.try_delete(place);
  table.insert({Int64GetDatum(owner_), Int64GetDatum(key), Int32GetDatum(origin.numbers.z),
                Int32GetDatum(origin.numbers.x), Int32GetDatum(origin.numbers.y),
                UInt64GetDatum(origin.fingerprint), TimestampTzGetDatum(origin.drawn_at),
                varlena_of(origin.seen.store()), varlena_of(as_bytes(origin.reach)), mvt});

  Fingerprint chance;
  chance.add(key);
  chance.add(origin.drawn_at);
  if (static_cast<int64_t>(chance.hash() % share_bytes_) < bytes * kTrimsPerShare) trim(table, key);
}

// Keeps the tiles that were drawn last.
void TileStore::trim(const InternalTable& table, int64_t key) const {
  struct Kept {
    TimestampTz drawn_at;
    int64_t bytes;
    ItemPointerData place;
  };
  std::vector<Kept> tiles;
  const int64_t within = INT64_MAX >> share_bits_;
  table.scan(owner_, key & ~within, key | within, [&](const Row& row) {
    if (row.is_visible(SnapshotSelf)) {
      tiles.push_back(
          {row.number(kDrawnAt), static_cast<int64_t>(row.length(kMvt)) + kRowBytes, row.place()});
    }
    return true;
  });
  std::sort(tiles.begin(), tiles.end(),
            [](const Kept& a, const Kept& b) { return a.drawn_at > b.drawn_at; });
  int64_t total = 0;
  for (const Kept& tile : tiles) {
    total += tile.bytes;
    if (total > share_bytes_) table.try_delete(tile.place);
  }
}

void TileStore::clear() const {
  InternalTable(InternalTable::kCache, RowExclusiveLock).delete_all(owner_);
}

}  // namespace maptile::pg
