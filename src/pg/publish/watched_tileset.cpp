#include "pg/publish/watched_tileset.h"

#include <unordered_map>
#include <unordered_set>

#include "core/base/lru_cache.h"
#include "pg/publish/internal_table.h"
#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/support/catalog_rows.h"
#include "version.h"

extern "C" {
#include "storage/lmgr.h"
#if PG_VERSION_NUM >= 150000
#include "access/xlogrecovery.h"
#endif
}

namespace maptile::pg {
namespace {

constexpr size_t kMostKeptLogs = 64;

// A session takes this many locks without touching the server's shared table of them.
constexpr size_t kMostLockedTables = 16;

// Counts the changes to the catalogs that may concern a tileset. While one is being read, all may.
uint64_t generation = 0;
int surveys = 0;
std::unordered_set<Oid> known_relations;
std::unordered_set<uint32> known_types;  // by their hash in the catalog cache

std::unordered_map<Oid, std::shared_ptr<WatchedTileset>> tilesets;
uint64_t tilesets_generation = 0;

// Records never change, so these outlast the tilesets.
LruCache<Oid, std::shared_ptr<EditLog>> logs;

struct Surveying {
  Surveying() { surveys++; }
  ~Surveying() { surveys--; }
  Surveying(const Surveying&) = delete;
  Surveying& operator=(const Surveying&) = delete;
};

void listen_to_catalogs() {
  static bool is_listening = false;
  if (is_listening) return;
  is_listening = true;
  guarded([] {
    for (const int cache : {PROCOID, ENUMOID, NAMESPACEOID, AUTHOID, AUTHMEMROLEMEM, DATABASEOID,
                            OPEROID, CASTSOURCETARGET}) {
      CacheRegisterSyscacheCallback(
          cache, [](Datum, int, uint32) { generation++; }, 0);
    }
    CacheRegisterSyscacheCallback(
        TYPEOID,
        [](Datum, int, uint32 hash) {
          if (surveys > 0 || hash == 0 || known_types.count(hash) > 0) generation++;
        },
        0);
    CacheRegisterRelcacheCallback(
        [](Datum, Oid relation) {
          if (surveys > 0 || !OidIsValid(relation) || known_relations.count(relation) > 0) {
            generation++;
          }
        },
        0);
  });
}

std::shared_ptr<EditLog> find_log(Oid oid) {
  if (const auto* const kept = logs.find(oid)) return *kept;
  logs.shrink_to(kMostKeptLogs - 1);
  return logs.insert(oid, std::make_shared<EditLog>(oid));
}

void remember_objects_of(const LayerSurvey& survey) {
  known_relations.insert(survey.relations.begin(), survey.relations.end());
  known_relations.insert(survey.other_relations.begin(), survey.other_relations.end());
  for (const LayerSurvey::Table& table : survey.tables) known_relations.insert(table.oid);
  for (const Oid type : survey.types)
    known_types.insert(
        guarded([=] { return GetSysCacheHashValue1(TYPEOID, ObjectIdGetDatum(type)); }));
}

// A transaction sends its news before it lets go of the lock on its own number.
bool has_sent_news(uint64_t xid) {
  LOCKTAG tag;
  SET_LOCKTAG_TRANSACTION(tag, static_cast<TransactionId>(xid));
  return guarded([&] {
    return LockAcquire(&tag, ShareLock, false, true) != LOCKACQUIRE_NOT_AVAIL &&
           LockRelease(&tag, ShareLock, false);
  });
}

// Whether all transactions that `now` sees and `then` did not have sent their news of the catalogs.
// It gives up rather than ask after more than `most`.
bool have_sent_news(const SeenTransactions& then, const SeenTransactions& now, size_t most) {
  if (then.xmax() == 0) return false;
  if (GetActiveSnapshot()->takenDuringRecovery) {
#if PG_VERSION_NUM >= 150000
    // A standby sends the news while it replays the commit.
    const XLogRecPtr being_replayed = GetCurrentReplayRecPtr(nullptr);
    return GetXLogReplayRecPtr(nullptr) >= being_replayed;
#else
    return false;
#endif
  }
  if (now.xmax() > then.xmax() + most) return false;
  const auto is_heard = [&now](uint64_t xid) { return !now.saw(xid) || has_sent_news(xid); };
  for (uint64_t xid = then.xmax(); xid < now.xmax(); xid++) {
    if (!is_heard(xid)) return false;
  }
  return std::all_of(then.begin(), then.end(), is_heard);
}

bool is_as_in_snapshot(const WatchedLayer& layer) {
  Snapshot snapshot = GetActiveSnapshot();
  const auto has_same_file = [snapshot](const LayerSurvey::Table& table) {
    if (!table.is_child) return true;
    const FormData_pg_class* const seen = relation_in(snapshot, table.oid);
    return seen != nullptr && seen->relfilenode == table.file;
  };
  return std::all_of(layer.survey.tables.begin(), layer.survey.tables.end(), has_same_file) &&
         std::all_of(layer.triggers.begin(), layer.triggers.end(),
                     [snapshot](const WatchTrigger& trigger) { return trigger.is_in(snapshot); });
}

}  // namespace

std::shared_ptr<WatchedTileset> WatchedTileset::find(Oid function) {
  listen_to_catalogs();
  if (tilesets_generation != generation) {
    tilesets.clear();
    known_relations.clear();
    known_types.clear();
    tilesets_generation = generation;
  }
  const auto known = tilesets.find(function);
  if (known != tilesets.end()) return known->second;

  const Surveying surveying;
  std::optional<Tileset> tileset = load_tileset(function);
  if (!tileset) return nullptr;
  auto watched = std::make_shared<WatchedTileset>(*std::move(tileset));
  tilesets[function] = watched;
  return watched;
}

WatchedTileset::WatchedTileset(Tileset tileset)
    : tileset_(std::move(tileset)),
      generation_(tilesets_generation),
      layers_(tileset_.layers.size()) {
  if (!tileset_.cache) return;

  expiries_ = find_log(tileset_.function);
  const Oid edits = InternalTable::oid(InternalTable::kEdits);
  known_relations.insert(edits);
  add_storage(fingerprint_, catalog_row(RELOID, ObjectIdGetDatum(edits)));
  fingerprint_.add(kRelease);  // another may draw other bytes
  fingerprint_.add(tileset_.definition);
  fingerprint_.add(tileset_.owner);
}

bool WatchedTileset::is_current() const { return generation_ == generation; }

// News of a change to the catalogs comes a moment after its commit can be seen. Most changes hold a
// lock that keeps us out until then, but not those to a trigger or to a partition. So either all
// news must have come, or each of those must be looked up, whichever takes fewer steps.
bool WatchedTileset::agrees_with(WatchedLayer& layer, const SeenTransactions& now) const {
  if (layer.verified_in == now) return true;
  if (have_sent_news(layer.verified_in, now, layer.survey.tables.size())) {
    guarded(AcceptInvalidationMessages);
    if (!is_current()) return false;
  } else if (!is_as_in_snapshot(layer)) {
    return false;
  }
  layer.verified_in = now;
  return true;
}

std::unique_ptr<WatchedLayer> WatchedTileset::watch(const TilesetLayer& layer) const {
  const Surveying surveying;
  auto watched = std::make_unique<WatchedLayer>();
  LayerSurvey& survey = watched->survey = survey_layer(layer);
  survey.fingerprint.add(survey.storage);
  remember_objects_of(survey);
  // Only a view can prune partitions. If there are few, a hit waits for just what drawing would.
  if (!survey.has_views && survey.tables.size() <= kMostLockedTables) {
    for (const LayerSurvey::Table& table : survey.tables) {
      if (table.is_child) survey.relations.push_back(table.oid);
    }
  }
  watched->obstacle = survey.uncacheable;
  if (!tileset_.cache || !tileset_.watch || watched->obstacle) return watched;

  watched->obstacle = survey.unwatchable;
  std::unordered_set<Oid> log_oids;
  for (const LayerSurvey::Table& table : survey.tables) {
    if (watched->obstacle || !table.has_rows) continue;
    const auto trigger = find_watch(tileset_, table.oid, survey.fingerprint);
    if (trigger) {
      watched->triggers.push_back(*trigger);
      if (log_oids.insert(trigger->log).second) watched->logs.push_back(find_log(trigger->log));
    } else {
      watched->obstacle = {ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                           sql_relation(table.oid) + " is new, or its trigger has been changed",
                           "Publish the tileset again."};
    }
  }
  return watched;
}

WatchedLayer& WatchedTileset::watched_layer(const TilesetLayer& layer) {
  std::unique_ptr<WatchedLayer>& watched = layers_.at(&layer - tileset_.layers.data());
  if (!watched) {
    run_as(tileset_.owner, [&] { watched = watch(layer); });
    // Nothing would tell us when a missing source comes back.
    if (watched->survey.relations.empty()) tilesets.erase(tileset_.function);
  }
  guarded([&] {
    for (const Oid oid : watched->survey.relations) LockRelationOid(oid, AccessShareLock);
  });
  return *watched;
}

}  // namespace maptile::pg
