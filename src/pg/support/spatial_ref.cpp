#include "pg/support/spatial_ref.h"

#include <array>
#include <list>
#include <vector>

#include "pg/support/boundary.h"
#include "pg/support/catalog.h"

namespace maptile::pg {
namespace {

constexpr size_t kMostProjections = 128;

// Setting up a projection takes milliseconds, so it is kept for the session. Its definition is read
// again in each statement, which takes microseconds.
struct CachedProjection {
  int32_t srid;
  TimestampTz statement = 0;
  std::vector<std::string> definitions;
  std::unique_ptr<Projection> projection;
};

struct CachedArea {
  TileId tile;
  double margin;
  int32_t srid;
  uint64_t generation;
  SearchArea area;
};

uint64_t generation = 1;  // changes with any projection
std::array<CachedArea, 512> areas;

// The most recently used comes first. Never destroyed, as PROJ may be gone by the time we exit.
std::list<CachedProjection>& projections() {
  static auto* const list = new std::list<CachedProjection>;
  return *list;
}

// PostGIS keeps the SRIDs from here on for the planes in which it works on geography.
constexpr int32_t kFirstReservedSrid = 999000;

// Nothing for a number that PostGIS does not use.
std::string reserved_projection(int number) {
  if (number == 0) return "merc";
  if (number <= 60) return "utm +zone=" + std::to_string(number);
  if (number == 61) return "laea +lat_0=90 +lon_0=-40";
  if (number == 62) return "stere +lat_0=90 +lat_ts=71";
  if (number <= 100 || number >= 283) return "";
  if (number <= 160) return "utm +south +zone=" + std::to_string(number - 100);
  if (number == 161) return "laea +lat_0=-90";
  if (number == 162) return "stere +lat_0=-90 +lat_ts=-71";

  // Six belts of 30 degrees from the south, each with 20 numbers for its zones from 180 W.
  constexpr std::array kZoneWidths{90, 45, 30, 30, 45, 90};
  const int belt = (number - 163) / 20;
  const int zone = (number - 163) % 20;
  return "laea +lat_0=" + std::to_string(30 * belt - 75) +
         " +lon_0=" + show((zone + 0.5) * kZoneWidths[belt] - 180);
}

// In the order in which ST_Transform tries them.
std::vector<std::string> read_definitions(int32_t srid) {
  if (srid >= kFirstReservedSrid) {
    const std::string projection = reserved_projection(srid - kFirstReservedSrid);
    if (projection.empty()) return {};
    return {"+proj=" + projection + " +datum=WGS84"};
  }
  const auto row = guarded([srid] {
    std::array<const char*, 3> texts{};
    MemoryContext caller = CurrentMemoryContext;
    SPI_connect();
    const char* query = psprintf(
        "SELECT pg_catalog.concat(auth_name, ':', auth_srid), srtext, proj4text "
        "FROM %s.spatial_ref_sys WHERE srid OPERATOR(pg_catalog.=) %d",
        postgis_schema(), srid);
    PushActiveSnapshot(ActiveSnapshotSet() ? GetActiveSnapshot() : GetTransactionSnapshot());
    if (SPI_execute(query, true, 1) != SPI_OK_SELECT) elog(ERROR, "could not read spatial_ref_sys");
    PopActiveSnapshot();
    for (int i = 0; SPI_processed > 0 && i < 3; i++) {
      const char* text = SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, i + 1);
      texts[i] = MemoryContextStrdup(caller, text != nullptr ? text : "");
    }
    SPI_finish();
    return texts;
  });
  if (row[0] == nullptr) return {};
  std::vector<std::string> definitions(row.begin(), row.end());
  if (definitions[0].front() == ':' || definitions[0].back() == ':') definitions[0].clear();
  return definitions;
}

void refresh(CachedProjection& entry) {
  std::vector<std::string> definitions = read_definitions(entry.srid);
  if (definitions != entry.definitions) {
    entry.projection = Projection::create(definitions);
    entry.definitions = std::move(definitions);
    generation++;
  }
  entry.statement = GetCurrentStatementStartTimestamp();
}

}  // namespace

const Projection* find_projection(int32_t srid) {
  std::list<CachedProjection>& cache = projections();
  const auto found = std::find_if(cache.begin(), cache.end(),
                                  [srid](const auto& entry) { return entry.srid == srid; });
  if (found != cache.end()) {
    cache.splice(cache.begin(), cache, found);
  } else {
    if (cache.size() == kMostProjections) cache.pop_back();
    cache.push_front({srid, 0, {}, nullptr});
  }

  CachedProjection& entry = cache.front();
  if (!entry.projection || entry.statement != GetCurrentStatementStartTimestamp()) refresh(entry);
  if (entry.projection) return entry.projection.get();
  throw NoPlace(
      "SRID " + std::to_string(srid) +
      (entry.definitions.empty()
           ? " is not in spatial_ref_sys"
           : " has no definition in spatial_ref_sys that maps it to the Earth's surface"));
}

const SearchArea& find_search_area(TileId tile, double margin, int32_t srid) {
  const Crs crs = find_crs(srid);
  const uint64_t hash = (static_cast<uint64_t>(tile) + srid) * 0x9E3779B97F4A7C15;
  CachedArea& entry = areas[(hash >> 32) % areas.size()];
  if (entry.generation != generation || entry.tile != tile || entry.margin != margin ||
      entry.srid != srid) {
    entry = {tile, margin, srid, generation, search_area(tile_of(tile), margin, crs)};
  }
  return entry.area;
}

}  // namespace maptile::pg
