#include "pg/publish/watched_tileset.h"

#include <unordered_map>
#include <unordered_set>

#include "pg/publish/internal_table.h"
#include "pg/support/boundary.h"
#include "version.h"

extern "C" {
#include "storage/lmgr.h"
}

namespace maptile::pg {
namespace {

constexpr size_t kMostKeptLogs = 64;

// Counts the changes to the catalogs that may concern a tileset. While one is being read, all may.
uint64_t generation = 0;
int surveys = 0;
std::unordered_set<Oid> known_relations;

std::unordered_map<Oid, std::shared_ptr<WatchedTileset>> tilesets;
uint64_t tilesets_generation = 0;

// Records never change, so these outlast the tilesets.
std::unordered_map<Oid, std::shared_ptr<EditLog>> logs;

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
    for (const int cache : {PROCOID, ENUMOID, NAMESPACEOID, AUTHOID, AUTHMEMROLEMEM, DATABASEOID}) {
      CacheRegisterSyscacheCallback(
          cache, [](Datum, int, uint32) { generation++; }, 0);
    }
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
  if (logs.size() >= kMostKeptLogs && logs.count(oid) == 0) logs.clear();
  std::shared_ptr<EditLog>& log = logs[oid];
  if (!log) log = std::make_shared<EditLog>(oid);
  return log;
}

}  // namespace

std::shared_ptr<WatchedTileset> WatchedTileset::find(Oid function) {
  listen_to_catalogs();
  if (tilesets_generation != generation) {
    tilesets.clear();
    known_relations.clear();
    tilesets_generation = generation;
  }
  const auto known = tilesets.find(function);
  if (known != tilesets.end() && known->second->user_ == GetUserId()) return known->second;

  const Surveying surveying;
  std::optional<Tileset> tileset = load_tileset(function);
  if (!tileset) return nullptr;
  auto watched = std::make_shared<WatchedTileset>(*std::move(tileset));
  tilesets[function] = watched;
  return watched;
}

WatchedTileset::WatchedTileset(Tileset tileset)
    : tileset_(std::move(tileset)),
      user_(GetUserId()),
      generation_(tilesets_generation),
      layers_(tileset_.layers.size()) {
  // A query that began before the tileset had a cache was not checked for the right to read that.
  if (tileset_.reader != user_) {
    tileset_.reader = InvalidOid;
    tileset_.cache = false;
  }
  if (!tileset_.cache) return;

  expiries_ = find_log(tileset_.function);
  const Oid edits = InternalTable::oid(InternalTable::kEdits);
  known_relations.insert(edits);
  add_storage(fingerprint_, edits);
  fingerprint_.add(kRelease);  // another may draw other bytes
  fingerprint_.add(tileset_.definition);
  fingerprint_.add(user_);
}

bool WatchedTileset::is_current() const { return generation_ == generation; }

std::unique_ptr<WatchedLayer> WatchedTileset::watch(const TilesetLayer& layer) const {
  const Surveying surveying;
  auto watched = std::make_unique<WatchedLayer>();
  LayerSources& sources = watched->sources = survey_layer(layer);
  known_relations.insert(sources.relations.begin(), sources.relations.end());
  known_relations.insert(sources.row_types.begin(), sources.row_types.end());
  if (!tileset_.watch) return watched;

  watched->obstacle = sources.unwatchable;
  std::unordered_set<Oid> log_oids;
  for (const LayerSources::Table& table : sources.tables) {
    if (watched->obstacle || !table.has_rows) continue;
    const auto trigger = find_watch(tileset_, table.oid, sources.fingerprint);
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

std::vector<WatchedLayer*> WatchedTileset::lock_layers(int zoom) {
  std::vector<WatchedLayer*> shown;
  for (size_t i = 0; i < layers_.size(); i++) {
    if (!tileset_.layers[i].shows_at(zoom)) continue;
    if (!layers_[i]) {
      layers_[i] = watch(tileset_.layers[i]);
      // Nothing would tell us when a missing source comes back.
      if (layers_[i]->sources.relations.empty()) tilesets.erase(tileset_.function);
    }
    guarded([&] {
      for (const Oid oid : layers_[i]->sources.relations) LockRelationOid(oid, AccessShareLock);
    });
    shown.push_back(layers_[i].get());
  }
  return shown;
}

}  // namespace maptile::pg
