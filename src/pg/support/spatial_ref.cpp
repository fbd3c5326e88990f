#include "pg/support/spatial_ref.h"

#include <array>
#include <vector>

#include "core/base/lru_cache.h"
#include "core/map/crs_name.h"
#include "pg/support/boundary.h"
#include "pg/support/extension_table.h"

extern "C" {
#include "utils/fmgroids.h"
}

namespace maptile::pg {
namespace {

constexpr size_t kMostProjections = 128;

// Setting up a projection takes milliseconds, so it is kept for the session. Its definition is read
// again in each statement, which takes microseconds.
struct CachedProjection {
  TimestampTz statement = 0;
  std::vector<std::string> definitions;
  std::shared_ptr<const Projection> projection;
  std::shared_ptr<const GridPlane> plane;  // once a grid has needed it
};

struct CachedArea {
  TileId tile;
  double margin;
  int32_t srid;
  uint64_t matrix;
  uint64_t generation;
  SearchArea area;
};

uint64_t generation = 1;  // changes with any projection
std::array<CachedArea, 512> areas;

// By SRID. It is never destroyed, as PROJ may be gone by the time we exit.
LruCache<int32_t, CachedProjection>& projections() {
  static auto* const cache = new LruCache<int32_t, CachedProjection>;
  return *cache;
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

// A row of spatial_ref_sys. A null is empty.
struct SpatialRef {
  const char* authority;
  const char* code;
  const char* wkt;
  const char* proj4;
};

// This and lowest_srid_named() may raise a server error.
std::optional<SpatialRef> read_spatial_ref(int32_t srid) {
  ExtensionTable table(Extension::kPostgis, "spatial_ref_sys");
  table.find("srid", INT4OID, F_INT4EQ, Int32GetDatum(srid));
  std::optional<SpatialRef> row;
  if (table.next()) {
    row = {table.text("auth_name"), table.text("auth_srid"), table.text("srtext"),
           table.text("proj4text")};
  }
  table.close();
  return row;
}

std::optional<int32_t> lowest_srid_named(const char* authority, int32_t code) {
  ExtensionTable table(Extension::kPostgis, "spatial_ref_sys");
  std::optional<int32_t> lowest;
  while (table.next()) {
    const NullableDatum own_code = table.value("auth_srid", INT4OID);
    if (own_code.isnull || DatumGetInt32(own_code.value) != code ||
        pg_strcasecmp(table.text("auth_name"), authority) != 0) {
      continue;
    }
    const int32_t srid = DatumGetInt32(table.value("srid", INT4OID).value);
    lowest = std::min(srid, lowest.value_or(srid));
  }
  table.close();
  return lowest;
}

// In the order in which ST_Transform tries them.
std::vector<std::string> read_definitions(int32_t srid) {
  if (srid >= kFirstReservedSrid) {
    const std::string projection = reserved_projection(srid - kFirstReservedSrid);
    if (projection.empty()) return {};
    return {"+proj=" + projection + " +datum=WGS84"};
  }
  const std::optional<SpatialRef> row = guarded([srid] { return read_spatial_ref(srid); });
  if (!row) return {};
  const bool has_name = *row->authority != '\0' && *row->code != '\0';
  return {has_name ? std::string(row->authority) + ":" + row->code : "", row->wkt, row->proj4};
}

// An authority's code is nearly always the SRID too, which the index finds.
std::optional<int32_t> find_srid(const std::string& authority, int32_t code) {
  const std::optional<SpatialRef> row = guarded([code] { return read_spatial_ref(code); });
  if (row && row->code == std::to_string(code) &&
      pg_strcasecmp(row->authority, authority.c_str()) == 0) {
    return code;
  }
  return guarded([&] { return lowest_srid_named(authority.c_str(), code); });
}

void refresh(int32_t srid, CachedProjection& entry) {
  std::vector<std::string> definitions = read_definitions(srid);
  if (definitions != entry.definitions) {
    entry.plane.reset();
    entry.projection = Projection::create(definitions);
    entry.definitions = std::move(definitions);
    generation++;
  }
  entry.statement = GetCurrentStatementStartTimestamp();
}

CachedProjection& find_entry(int32_t srid) {
  CachedProjection* found = projections().find(srid);
  if (found == nullptr) {
    projections().shrink_to(kMostProjections - 1);
    found = &projections().insert(srid, {});
  }

  CachedProjection& entry = *found;
  if (!entry.projection || entry.statement != GetCurrentStatementStartTimestamp())
    refresh(srid, entry);
  if (entry.projection) return entry;
  throw NoPlace(
      "SRID " + std::to_string(srid) +
      (entry.definitions.empty()
           ? " is not in spatial_ref_sys"
           : " has no definition in spatial_ref_sys that maps it to the Earth's surface"));
}

// A grid whose own system is missing is no feature's fault.
const GridPlane& find_plane(int32_t srid) {
  try {
    CachedProjection& entry = find_entry(srid);
    if (!entry.plane) entry.plane = std::make_shared<GridPlane>(*entry.projection);
    return *entry.plane;
  } catch (const NoPlace& problem) {
    throw Error(problem.code(), std::string("the grid's ") + problem.what());
  }
}

}  // namespace

const Projection* find_projection(int32_t srid) { return find_entry(srid).projection.get(); }

Crs find_crs_on_matrix(int32_t srid, bool geodetic, const TileMatrix& matrix) {
  if (!geodetic && (srid == kNoSrid ? kDegreesSrid : srid) == matrix.srid())
    return {srid, false, nullptr, &matrix};
  const Projection* const projection = find_crs(srid).projection;
  return {srid, geodetic, projection, &matrix, &find_plane(matrix.srid())};
}

void CrsHold::hold(const Crs& crs) {
  if (crs.projection != nullptr) projection_ = find_entry(crs.srid).projection;
  if (crs.plane == nullptr) return;
  const CachedProjection& grids = find_entry(crs.matrix->srid());
  planes_projection_ = grids.projection;
  plane_ = grids.plane;
}

const SearchArea& find_search_area(TileId tile, double margin, int32_t srid,
                                   const TileMatrix* matrix) {
  const Crs crs = find_crs(srid, false, matrix);
  const uint64_t serial = matrix != nullptr ? matrix->serial() : 0;
  const uint64_t hash = (static_cast<uint64_t>(tile) + srid) * 0x9E3779B97F4A7C15;
  CachedArea& entry = areas[(hash >> 32) % areas.size()];
  if (entry.generation != generation || entry.tile != tile || entry.margin != margin ||
      entry.srid != srid || entry.matrix != serial) {
    entry = {tile, margin, srid, serial, generation, search_area(tile_of(tile), margin, crs)};
  }
  return entry.area;
}

GridCrs find_grid_crs(const std::string& authority, int32_t code) {
  std::optional<int32_t> srid = authority == "SRID" ? code : find_srid(authority, code);
  if (const auto modern = modern_name({authority, code}); modern && !srid)
    srid = find_srid(modern->authority, modern->code);
  if (!srid) {
    throw Error(ErrorCode::kOutOfRange,
                "crs " + quote(authority + ":" + std::to_string(code)) +
                    " is unknown: no row of spatial_ref_sys has that auth_name and auth_srid",
                "Add one, or name a row by its number, as in \"SRID:990001\".");
  }
  const GridPlane& plane = find_plane(*srid);
  const Projection& projection = plane.projection();
  return {{*srid, projection.metres_per_unit(), plane.period()},
          projection.axes(),
          projection.north_first()};
}

std::string name_of_crs(int32_t srid) {
  const std::string number = std::to_string(srid);
  return find_srid("EPSG", srid) == srid ? "http://www.opengis.net/def/crs/EPSG/0/" + number
                                         : "SRID:" + number;
}

}  // namespace maptile::pg
