#include "pg/publish/tile_cache.h"

#include <set>

#include "pg/publish/reader_commit.h"
#include "pg/publish/watched_tileset.h"
#include "pg/render/table_layer.h"
#include "pg/support/boundary.h"
#include "pg/support/catalog.h"
#include "pg/support/snapshot.h"

extern "C" {
#include "access/parallel.h"
#include "commands/trigger.h"
}

namespace maptile::pg {
namespace {

constexpr int kMostSurveys = 3;

// In a transaction older than this, now() is too far in the past to draw a tile for others.
constexpr int kMostClockLagMilliseconds = 1000;

// Whether this transaction may have changed a table's rows.
bool is_written(Oid table) { return holds_lock(table, RowExclusiveLock); }

// A session has one from its first temporary object until it ends.
bool has_temporary_schema() {
  Oid schema = InvalidOid;
  Oid toast_schema = InvalidOid;
  GetTempNamespaceState(&schema, &toast_schema);
  return OidIsValid(schema);
}

bool is_transaction_older(int milliseconds) {
  return TimestampDifferenceExceeds(GetCurrentTransactionStartTimestamp(), GetCurrentTimestamp(),
                                    milliseconds);
}

// The same, for rows whose trigger has yet to fire.
bool is_being_written(Oid table) {
  if (!TransactionIdIsValid(GetTopTransactionIdIfAny()) || !is_written(table)) return false;
  return guarded([table] {
    Relation relation = relation_open(table, NoLock);
    const bool is_busy = relation->rd_refcnt > 1 || AfterTriggerPendingOnRel(table);
    relation_close(relation, NoLock);
    return is_busy;
  });
}

bool any_table(const LayerSurvey& survey, bool (*test)(Oid)) {
  return std::any_of(survey.tables.begin(), survey.tables.end(),
                     [test](const LayerSurvey::Table& table) { return test(table.oid); });
}

Refusal idle_cache(const Tileset& tileset, const Refusal& obstacle) {
  return {obstacle.sqlstate,
          "tileset " + quote(tileset.name) + " is not using its cache: " + obstacle.message,
          obstacle.hint};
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
  // The tileset must outlive it.
  ZoomCache(const Tileset& tileset, int zoom)
      : tileset_(tileset), now_(seen_in(GetActiveSnapshot())) {
    for (int i = 0; i < kMostSurveys && !is_current_; i++) {
      layers_.clear();
      // A lock that the transaction already holds brings no news of the catalogs.
      guarded(AcceptInvalidationMessages);
      watched_ = WatchedTileset::find(tileset.function);
      if (!watched_ || watched_->tileset().owner != tileset.owner ||
          watched_->tileset().definition != tileset.definition) {
        return;
      }
      for (const TilesetLayer& layer : watched_->tileset().layers) {
        if (layer.shows_at(zoom)) layers_.push_back(&watched_->watched_layer(layer));
      }
      is_current_ = watched_->is_current();
    }
    fingerprint_.add(watched_->fingerprint().hash());
    for (const WatchedLayer* layer : layers_) fingerprint_.add(layer->survey.fingerprint.hash());
    if (tileset.cache && tileset.grid) fingerprint_.add(digest_of_grid(*tileset.grid));
  }

  const Tileset& tileset() const { return tileset_; }
  uint64_t fingerprint() const { return fingerprint_.hash(); }
  const SeenTransactions& now() const { return now_; }

  // Raises what forbids a cache, and warns once in a session of what only idles it.
  void complain() const {
    static std::set<std::pair<Oid, std::string>> warned;
    for (const WatchedLayer* layer : layers_) {
      check_lendable(tileset_, layer->survey);
      const std::optional<Refusal>& obstacle = layer->obstacle;
      if (tileset_.cache && obstacle && warned.emplace(tileset_.function, obstacle->message).second)
        warn_of_idle_cache(tileset_, *obstacle);
    }
  }

  const Refusal* obstacle() const {
    for (const WatchedLayer* layer : layers_) {
      if (layer->obstacle) return &*layer->obstacle;
    }
    return nullptr;
  }

  Datum draw(TileNumbers numbers) const {
    auto next = layers_.begin();
    const auto open = [&](const TilesetLayer& layer) {
      return is_current_ ? OpenLayer::open(tileset_, layer, (*next++)->survey)
                         : OpenLayer::open(tileset_, layer);
    };
    return render_tile(tileset_, numbers, open).mvt;
  }

  bool is_usable() const {
    // A worker knows nothing of its leader's edits.
    if (IsParallelWorker() && TransactionIdIsValid(GetTopTransactionIdIfAny())) return false;
    return tileset_.cache && is_current_ && !layers_.empty() &&
           std::all_of(layers_.begin(), layers_.end(), [this](auto* l) { return is_usable(*l); });
  }

  bool any_layer(bool LayerSurvey::*fact) const {
    return std::any_of(layers_.begin(), layers_.end(),
                       [fact](const WatchedLayer* layer) { return layer->survey.*fact; });
  }

  // Whether a tile that is drawn now shows only what is committed and is not the session's own,
  // apart from recorded edits. A serializable transaction that stored one would count as a writer,
  // and could make others fail.
  bool is_fillable() const {
    Snapshot snapshot = GetActiveSnapshot();
    if (XactReadOnly || IsolationIsSerializable() || IsInParallelMode() ||
        snapshot->takenDuringRecovery) {
      return false;
    }
    const auto is_committed = [&](const WatchedLayer* layer) {
      return layer->survey.fingerprint.is_settled_in(snapshot) &&
             !(layer->survey.rights.sets_search_path() && has_temporary_schema()) &&
             (tileset_.watch || !any_table(layer->survey, is_written));
    };
    return guarded([&] {
      return watched_->fingerprint().is_settled_in(snapshot) &&
             !is_written(get_relname_relid("spatial_ref_sys", schema_of(Extension::kPostgis))) &&
             std::all_of(layers_.begin(), layers_.end(), is_committed);
    });
  }

  // Whether it may be served: it is fresh, or max_stale forgives it.
  bool is_good(const TileOrigin& tile) const {
    const double grace = tileset_.max_stale * USECS_PER_SEC;
    return is_fresh(
        tile, grace > 0 && static_cast<double>(GetCurrentTimestamp() - tile.drawn_at) < grace);
  }

  bool is_fresh(const TileOrigin& tile, bool forgives_edits = false) const {
    if (tile.fingerprint != fingerprint() || tile.seen.xmax() > now_.xmax()) return false;
    const auto is_near = [&](const EditedAreas& areas) { return touches(areas, tile); };
    if (watched_->expiries().any_unseen(now_, tile.seen, is_near)) return false;
    if (forgives_edits) return true;
    for (const WatchedLayer* layer : layers_) {
      const auto matters = [&](const EditedAreas& areas) {
        return !layer->survey.is_local || is_near(areas);
      };
      for (const auto& log : layer->logs) {
        if (log->any_unseen(now_, tile.seen, matters)) return false;
      }
    }
    return true;
  }

  // For those SRIDs of the layers that it would be slow to work out at each hit.
  std::vector<Reach> reach_to_store(TileNumbers numbers) const {
    std::set<int32_t> srids;
    auto next = layers_.begin();
    for (const TilesetLayer& layer : tileset_.layers) {
      if (!tileset_.watch || !layer.shows_at(numbers.z)) continue;
      const int32_t srid = describe_layer((*next++)->survey.source, layer.options).srid;
      if (tileset_.grid || !Crs::is_native(srid)) srids.insert(srid);
    }
    std::vector<Reach> reach;
    for (const int32_t srid : srids) {
      for (const Bounds& box : reach_of_tile(tileset_, numbers, srid)) reach.push_back({srid, box});
    }
    return reach;
  }

 private:
  bool is_usable(WatchedLayer& layer) const {
    const LayerSurvey& survey = layer.survey;
    if (survey.relations.empty() || survey.misplaced_trust || survey.personal ||
        survey.is_in_flux || layer.obstacle) {
      return false;
    }
    return !tileset_.watch ||
           (!any_table(survey, is_being_written) && watched_->agrees_with(layer, now_));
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
      for (const TilesetLayer& layer : tileset_.layers) srids.insert(layer.options.srid);
    }
    std::vector<Bounds> boxes;
    for (const int32_t srid : srids) {
      const size_t before = boxes.size();
      for (const Reach& stored : tile.reach) {
        if (stored.srid == srid) boxes.push_back(stored.box);
      }
      if (boxes.size() > before) continue;
      for (const Bounds& box : reach_of_tile(tileset_, tile.numbers, srid)) boxes.push_back(box);
    }
    return boxes;
  }

  const Tileset& tileset_;
  SeenTransactions now_;
  std::shared_ptr<WatchedTileset> watched_;
  std::vector<WatchedLayer*> layers_;
  bool is_current_ = false;
  Fingerprint fingerprint_;
};

// max_stale counts from when a tile is drawn. But a transaction may have imported a snapshot of any
// age, so what it sees of the tile must be current for a start.
bool is_behind(const ZoomCache& cache, TileNumbers numbers) {
  if (cache.tileset().max_stale == 0 || !IsolationUsesXactSnapshot()) return false;
  guarded([] { PushActiveSnapshot(GetLatestSnapshot()); });
  const ZoomCache latest(cache.tileset(), numbers.z);
  const bool is_current =
      latest.is_usable() && latest.is_fresh({numbers, cache.fingerprint(), 0, cache.now(), {}});
  PopActiveSnapshot();
  return !is_current;
}

Datum find_or_draw(const ZoomCache& cache, TileNumbers numbers) {
  const Tileset& tileset = cache.tileset();
  const TileStore store(tileset);
  const auto is_good = [&](const TileOrigin& tile) { return cache.is_good(tile); };
  if (const std::optional<Datum> mvt = store.find(numbers, is_good)) return *mvt;

  // An old transaction may be reading from a cursor, whose snapshot is as old.
  const bool is_old = is_transaction_older(kMostClockLagMilliseconds);
  if (!cache.is_fillable() || (is_old && cache.any_layer(&LayerSurvey::reads_clock)) ||
      is_behind(cache, numbers)) {
    return cache.draw(numbers);
  }
  const TimestampTz drawn_at = is_old && tileset.max_stale > 0
                                   ? GetCurrentTransactionStartTimestamp()
                                   : GetCurrentTimestamp();
  const Datum mvt = cache.draw(numbers);

  // The catalogs may have changed while it was drawn, and a view may have written.
  const ZoomCache after(tileset, numbers.z);
  if (after.fingerprint() != cache.fingerprint() || !after.is_usable() || !after.is_fillable())
    return mvt;
  // A tile is as old as its oldest rows. A cursor's snapshot may be older than the first one used.
  const bool has_older_rows = after.any_layer(&LayerSurvey::has_foreign_tables) &&
                              after.now().saw_as_much_as(first_lent_snapshot());
  const TileOrigin origin{numbers, after.fingerprint(), drawn_at,
                          has_older_rows ? first_lent_snapshot() : after.now(),
                          after.reach_to_store(numbers)};
  if (!after.is_fresh(origin)) return mvt;
  const bool is_reader = has_written_only_tiles();
  store.put(origin, mvt);
  if (is_reader) note_only_tiles_written();
  return mvt;
}

}  // namespace

Datum serve_tile(const Tileset& tileset, TileNumbers numbers) {
  const bool is_reader = has_written_only_tiles();
  const ZoomCache cache(tileset, numbers.z);
  cache.complain();
  if (!cache.is_usable()) return cache.draw(numbers);

  const Datum mvt = find_or_draw(cache, numbers);
  // Reading a table writes only hints and pruned pages. Reading a view may write anything.
  if (is_reader && !cache.any_layer(&LayerSurvey::has_views)) note_only_tiles_written();
  return mvt;
}

std::optional<Datum> find_exact_tile(const Tileset& tileset, TileNumbers numbers) {
  if (!tileset.cache || !tileset.watch) return std::nullopt;
  const ZoomCache cache(tileset, numbers.z);
  if (!cache.is_usable()) return std::nullopt;
  return TileStore(tileset).find(numbers,
                                 [&](const TileOrigin& tile) { return cache.is_fresh(tile); });
}

TileStore::Size measure_cache(const Tileset& tileset) {
  std::map<int, std::optional<ZoomCache>> zooms;
  return TileStore(tileset).measure([&](const TileOrigin& tile) {
    const auto [zoom, is_new] = zooms.try_emplace(tile.numbers.z);
    std::optional<ZoomCache>& cache = zoom->second;
    if (is_new && !cache.emplace(tileset, tile.numbers.z).is_usable()) cache.reset();
    return cache && cache->is_good(tile);
  });
}

bool has_time_to_seed() { return !is_transaction_older(kMostClockLagMilliseconds / 2); }

void check_cache_in_use(const Tileset& tileset, int zoom) {
  if (!tileset.cache)
    throw Error(ErrorCode::kUnsupported, "tileset " + quote(tileset.name) + " has no cache");
  const ZoomCache cache(tileset, zoom);
  if (const Refusal* const obstacle = cache.obstacle()) idle_cache(tileset, *obstacle).raise();
}

void warn_of_idle_cache(const Tileset& tileset, const Refusal& obstacle) {
  idle_cache(tileset, obstacle).warn();
}

}  // namespace maptile::pg
