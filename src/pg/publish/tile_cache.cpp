#include "pg/publish/tile_cache.h"

#include <set>

#include "pg/publish/reader_commit.h"
#include "pg/publish/watched_tileset.h"
#include "pg/render/table_layer.h"
#include "pg/support/boundary.h"
#include "pg/support/snapshot.h"

extern "C" {
#include "access/parallel.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
}

namespace maptile::pg {
namespace {

constexpr int kMostSurveys = 3;

// Whether this transaction may have changed rows for which the trigger has yet to fire.
bool is_being_edited(Oid table) {
  if (!TransactionIdIsValid(GetTopTransactionIdIfAny())) return false;
  return guarded([table] {
    Relation relation = relation_open(table, NoLock);
    const bool is_busy = CheckRelationLockedByMe(relation, RowExclusiveLock, false) &&
                         (relation->rd_refcnt > 1 || AfterTriggerPendingOnRel(table));
    relation_close(relation, NoLock);
    return is_busy;
  });
}

// Nothing is drawn in a grid that is gone, so no tile has that fingerprint.
uint64_t digest_of_grid(const std::string& name) {
  try {
    return find_tile_grid(name)->digest;
  } catch (const Error&) {
    return 0;
  }
}

// The cache of one zoom, as the active snapshot may use it.
class ZoomCache {
 public:
  ZoomCache(Oid function, int zoom) : now_(seen_in(GetActiveSnapshot())) {
    for (int i = 0; i < kMostSurveys && !is_current_; i++) {
      // A lock that the transaction already holds brings no news of the catalogs.
      guarded(AcceptInvalidationMessages);
      watched_ = WatchedTileset::find(function);
      if (!watched_) throw std::runtime_error("a tileset was dropped while it was in use");
      layers_ = tileset().cache ? watched_->lock_layers(zoom) : std::vector<WatchedLayer*>();
      is_current_ = watched_->is_current();
    }
    fingerprint_.add(watched_->fingerprint().hash());
    for (const WatchedLayer* layer : layers_) fingerprint_.add(layer->sources.fingerprint.hash());
    if (tileset().cache && tileset().grid) fingerprint_.add(digest_of_grid(*tileset().grid));
  }

  const Tileset& tileset() const { return watched_->tileset(); }
  uint64_t fingerprint() const { return fingerprint_.hash(); }
  const SeenTransactions& now() const { return now_; }

  // Raises what forbids a cache, and warns once in a session of what only idles it.
  void complain() const {
    static std::set<std::pair<Oid, std::string>> warned;
    for (const WatchedLayer* layer : layers_) {
      if (layer->sources.uncacheable) layer->sources.uncacheable->raise();
      const std::optional<Refusal>& obstacle = layer->obstacle;
      if (!obstacle || !warned.emplace(tileset().function, obstacle->message).second) continue;
      guarded([&] {
        ereport(WARNING, errcode(obstacle->sqlstate),
                errmsg("tileset \"%s\" is not using its cache: %s", tileset().name.c_str(),
                       obstacle->message.c_str()),
                errhint("%s", obstacle->hint.c_str()));
      });
    }
  }

  bool is_usable() const {
    // A worker knows nothing of its leader's edits.
    if (IsParallelWorker() && TransactionIdIsValid(GetTopTransactionIdIfAny())) return false;
    return is_current_ && !layers_.empty() &&
           std::all_of(layers_.begin(), layers_.end(), [this](auto* l) { return is_usable(*l); });
  }

  bool has_views() const {
    return std::any_of(layers_.begin(), layers_.end(), [](const WatchedLayer* layer) {
      return layer->sources.relations.size() != layer->sources.tables.size();
    });
  }

  bool is_fillable() const {
    Snapshot snapshot = GetActiveSnapshot();
    if (XactReadOnly || IsInParallelMode() || snapshot->takenDuringRecovery) return false;
    return guarded([&] {
      return watched_->fingerprint().is_settled_in(snapshot) &&
             std::all_of(layers_.begin(), layers_.end(), [&](const WatchedLayer* layer) {
               return layer->sources.fingerprint.is_settled_in(snapshot);
             });
    });
  }

  bool is_good(const TileOrigin& tile) const {
    if (tile.fingerprint != fingerprint() || tile.seen.xmax() > now_.xmax()) return false;
    const auto is_near = [&](const EditedAreas& areas) { return touches(areas, tile); };
    if (watched_->expiries().any_unseen(now_, tile.seen, is_near)) return false;
    const double grace = tileset().max_stale * USECS_PER_SEC;
    if (grace > 0 && static_cast<double>(GetCurrentTimestamp() - tile.drawn_at) < grace)
      return true;
    for (const WatchedLayer* layer : layers_) {
      const auto matters = [&](const EditedAreas& areas) {
        return !layer->sources.is_local || is_near(areas);
      };
      for (const auto& log : layer->logs) {
        if (log->any_unseen(now_, tile.seen, matters)) return false;
      }
    }
    return true;
  }

 private:
  bool is_usable(WatchedLayer& layer) const {
    const LayerSources& sources = layer.sources;
    if (sources.relations.empty() || sources.uncacheable || sources.is_in_flux || layer.obstacle) {
      return false;
    }
    if (!tileset().watch) return true;
    for (const LayerSources::Table& table : sources.tables) {
      if (is_being_edited(table.oid)) return false;
    }
    if (layer.verified_in == now_) return true;
    for (const WatchTrigger& trigger : layer.triggers) {
      if (!trigger.is_in(GetActiveSnapshot())) return false;
    }
    layer.verified_in = now_;
    return true;
  }

  bool touches(const EditedAreas& areas, const TileOrigin& tile) const {
    for (const int32_t srid : areas.srids()) {
      if (!areas.touches(srid, *SearchArea::everywhere().begin(), tile.seen)) continue;
      if (srid == EditedAreas::kEverySrid) return true;
      for (const Bounds& box : reach(tile, srid)) {
        if (areas.touches(srid, box, tile.seen)) return true;
      }
    }
    return false;
  }

  // A feature with no SRID has the one that its layer states.
  std::vector<Bounds> reach(const TileOrigin& tile, int32_t own_srid) const {
    std::set<int32_t> srids{own_srid};
    if (own_srid == kNoSrid) {
      for (const TilesetLayer& layer : tileset().layers) srids.insert(layer.options.srid);
    }
    std::vector<Bounds> boxes;
    for (const int32_t srid : srids) {
      const size_t before = boxes.size();
      for (const Reach& stored : tile.reach) {
        if (stored.srid == srid) boxes.push_back(stored.box);
      }
      if (boxes.size() > before) continue;
      for (const Bounds& box : reach_of_tile(tileset(), tile.numbers, srid)) boxes.push_back(box);
    }
    return boxes;
  }

  SeenTransactions now_;
  std::shared_ptr<WatchedTileset> watched_;
  std::vector<WatchedLayer*> layers_;
  bool is_current_ = false;
  Fingerprint fingerprint_;
};

// For those SRIDs of the layers that it would be slow to work out at each hit.
std::vector<Reach> reach_to_store(const Tileset& tileset, TileNumbers numbers) {
  std::set<int32_t> srids;
  for (const TilesetLayer& layer : tileset.layers) {
    if (!tileset.watch || !layer.shows_at(numbers.z)) continue;
    const int32_t srid = describe_layer({layer.open_source()}, layer.options).srid;
    if (tileset.grid || !Crs::is_native(srid)) srids.insert(srid);
  }
  std::vector<Reach> reach;
  for (const int32_t srid : srids) {
    for (const Bounds& box : reach_of_tile(tileset, numbers, srid)) reach.push_back({srid, box});
  }
  return reach;
}

Datum find_or_draw(const ZoomCache& cache, TileNumbers numbers) {
  const Tileset& tileset = cache.tileset();
  const TileStore store(tileset);
  const auto is_good = [&](const TileOrigin& tile) { return cache.is_good(tile); };
  if (const std::optional<Datum> mvt = store.find(numbers, is_good)) return *mvt;

  const TimestampTz drawn_at =
      IsolationUsesXactSnapshot() ? GetCurrentTransactionStartTimestamp() : GetCurrentTimestamp();
  const Datum mvt = render_tile(tileset, numbers);

  // The catalogs may have changed while it was drawn.
  if (!cache.is_fillable()) return mvt;
  const ZoomCache after(tileset.function, numbers.z);
  if (after.fingerprint() != cache.fingerprint() || !after.is_usable()) return mvt;
  const TileOrigin origin{numbers, after.fingerprint(), drawn_at, after.now(),
                          reach_to_store(tileset, numbers)};
  if (!after.is_good(origin)) return mvt;
  const bool is_reader = has_written_only_tiles();
  store.put(origin, mvt);
  if (is_reader) note_only_tiles_written();
  return mvt;
}

}  // namespace

Datum serve_tile(Oid function, TileNumbers numbers) {
  const bool is_reader = has_written_only_tiles();
  const ZoomCache cache(function, numbers.z);
  cache.complain();
  if (!cache.is_usable()) return render_tile(cache.tileset(), numbers);

  const Datum mvt = find_or_draw(cache, numbers);
  // Reading a table writes only hints and pruned pages. Reading a view may write anything.
  if (is_reader && !cache.has_views()) note_only_tiles_written();
  return mvt;
}

TileStore::Size measure_cache(Oid function) {
  const std::shared_ptr<WatchedTileset> watched = WatchedTileset::find(function);
  if (!watched || !watched->tileset().cache) return {};
  std::map<int, std::optional<ZoomCache>> zooms;
  return TileStore(watched->tileset()).measure([&](const TileOrigin& tile) {
    const auto [zoom, is_new] = zooms.try_emplace(tile.numbers.z);
    std::optional<ZoomCache>& cache = zoom->second;
    if (is_new && !cache.emplace(function, tile.numbers.z).is_usable()) cache.reset();
    return cache && cache->is_good(tile);
  });
}

}  // namespace maptile::pg
