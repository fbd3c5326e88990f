#include "pg/render/source_query.h"

#include <list>

#include "pg/support/catalog.h"
#include "pg/support/datum.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

constexpr size_t kMostQueries = 64;

// Beside this many rows, planning for the very tile is cheap, and may find a better way to them.
constexpr uint64_t kManyRows = 5000;

struct Entry {
  Oid source;
  std::string key;
  std::shared_ptr<SourceQuery> query;
  bool is_stale;
};

// The most recently used comes first. Never destroyed, as plans cannot be freed while we exit.
std::list<Entry>& entries() {
  static auto* const list = new std::list<Entry>;
  return *list;
}

// The server re-plans by itself. This is for what went into the query's text: names, types and
// rights. Callbacks only mark, since a query may be running.
void watch_sources() {
  static bool is_watching = false;
  if (std::exchange(is_watching, true)) return;
  CacheRegisterRelcacheCallback(
      [](Datum, Oid relation) {
        for (Entry& entry : entries())
          entry.is_stale = entry.is_stale || entry.source == relation || !OidIsValid(relation);
      },
      0);
  for (const int cache : {AUTHOID, AUTHMEMROLEMEM, NAMESPACEOID, PROCOID, TYPEOID}) {
    CacheRegisterSyscacheCallback(
        cache,
        [](Datum, int, uint32) {
          for (Entry& entry : entries()) entry.is_stale = true;
        },
        0);
  }
}

// All that the columns and the text depend on.
std::string key_of(const RenderOptions& o, Forms forms, bool has_grid) {
  const std::array<uint32_t, 5> numbers{GetUserId(), static_cast<uint32_t>(o.srid), o.cluster,
                                        has_grid, static_cast<uint32_t>(forms)};
  std::string key(reinterpret_cast<const char*>(numbers.data()), sizeof numbers);
  const auto add = [&](const std::string& name) { (key += '+').append(name) += '\0'; };
  for (const auto* name : {&o.geom_column, &o.id_column, &o.rank, &o.order_by}) {
    if (*name) add(**name);
    key += ';';
  }
  std::for_each(o.sum.begin(), o.sum.end(), add);
  key += o.columns ? ';' : '*';
  if (o.columns) std::for_each(o.columns->begin(), o.columns->end(), add);
  return key;
}

// $1 is the margin. $2 is the tile, or $2 to $5 are its z, x, y and grid. It may raise an error.
const char* filter_text(Form_pg_attribute geometry, int32_t srid, bool has_grid) {
  const bool is_geometry = getBaseType(geometry->atttypid) == oid_of(Type::kGeometry);
  const char* feature = psprintf("r.%s", quoted_name(geometry));
  // A domain is cast to its base, so that no function made for the domain can be taken for ours.
  if (geometry->atttypid != getBaseType(geometry->atttypid)) {
    feature =
        psprintf("%s::%s.%s", feature, postgis_schema(), is_geometry ? "geometry" : "geography");
  }
  if (has_grid) {
    return psprintf("%s.tile_grid_bbox_intersects(%s, $2, $3, $4, $5, $1, %d)", maptile_schema(),
                    feature, srid);
  }
  return psprintf("%s.%s(%s, $2, $1, %d)", maptile_schema(),
                  is_geometry ? "_tile_may_draw" : "tile_bbox_intersects", feature, srid);
}

// A filter's margin is one tile at the most, so a wider buffer takes an ancestor's.
ParamListInfo parameters_of(const TileAddress& address, const TileFrame& frame) {
  Tile selected = frame.tile;
  double margin = frame.margin();
  for (; !address.matrix && margin > 1 && selected.z > 0; margin /= 2)
    selected = ancestor(selected, selected.z - 1);
  const Parameter first{FLOAT8OID, {Float8GetDatum(std::min(margin, 1.0)), false}};
  if (!address.matrix)
    return make_parameters({first, {oid_of(Type::kTile), {datum_of(selected), false}}});
  return make_parameters({first,
                          {INT4OID, {Int32GetDatum(address.z), false}},
                          {INT4OID, {Int32GetDatum(address.x), false}},
                          {INT4OID, {Int32GetDatum(address.y), false}},
                          {TEXTOID, {CStringGetTextDatum(address.grid.c_str()), false}}});
}

}  // namespace

std::shared_ptr<SourceQuery> SourceQuery::find(Oid source, const RenderOptions& options,
                                               Forms forms, bool has_grid) {
  // Locking takes in whatever has changed.
  Relation table = guarded([source] {
    watch_sources();
    return open_readable(source);
  });
  std::string key = key_of(options, forms, has_grid);
  std::list<Entry>& cache = entries();
  cache.remove_if([](const Entry& entry) { return entry.is_stale || !entry.query; });
  const auto found = std::find_if(cache.begin(), cache.end(), [&](const Entry& entry) {
    return entry.source == source && entry.key == key;
  });
  if (found != cache.end()) {
    cache.splice(cache.begin(), cache, found);
  } else {
    if (cache.size() == kMostQueries) cache.pop_back();
    // Listed first, so that it hears of a change while it is made.
    cache.push_front({source, std::move(key), nullptr, false});
    cache.front().query = std::make_shared<SourceQuery>(table, options, forms, has_grid);
  }
  guarded([table] { relation_close(table, NoLock); });
  return cache.front().query;
}

SourceQuery::SourceQuery(Relation table, const RenderOptions& options, Forms forms, bool has_grid)
    : table_name_(RelationGetRelationName(table)),
      columns_(RelationGetDescr(table), table, options, forms) {
  const auto attribute = [table](int column) {
    return TupleDescAttr(RelationGetDescr(table), column);
  };
  const char* separator = "SELECT r.";
  for (const int column : columns_.used()) {
    text_ += std::exchange(separator, ", r.");
    text_ += guarded([&] { return quoted_name(attribute(column)); });
  }
  text_ += guarded([&] {
    return psprintf(" FROM %s r WHERE %s", qualified_name(table),
                    filter_text(attribute(columns_.geometry), options.srid, has_grid));
  });
  columns_.renumber();
  recent_rows_.fill(kManyRows);
}

SourceQuery::~SourceQuery() {
  for (SPIPlanPtr plan : {generic_plan_, custom_plan_}) {
    if (plan != nullptr) SPI_freeplan(plan);
  }
}

// The server's own choice would settle on the generic plan, whose index scan is slow for a tile
// that has most of the table. The order of tile_mvt's rows must not depend on earlier calls.
SPIPlanPtr SourceQuery::plan_for(int zoom, ParamListInfo parameters) {
  const bool is_verbatim = columns_.forms == Forms::kPostgis;
  const bool is_custom = is_verbatim || recent_rows_[zoom] >= kManyRows;
  SPIPlanPtr& plan = is_custom ? custom_plan_ : generic_plan_;
  if (plan != nullptr) return plan;

  Oid types[5];
  for (int i = 0; i < parameters->numParams; i++) types[i] = parameters->params[i].ptype;
  SPIPlanPtr prepared =
      SPI_prepare_cursor(text_.c_str(), parameters->numParams, types,
                         (is_custom ? CURSOR_OPT_CUSTOM_PLAN : CURSOR_OPT_GENERIC_PLAN) |
                             (is_custom && !is_verbatim ? CURSOR_OPT_PARALLEL_OK : 0));
  if (prepared == nullptr || SPI_keepplan(prepared) != 0)
    elog(ERROR, "could not plan \"%s\"", text_.c_str());
  return plan = prepared;
}

void SourceQuery::run(const TileAddress& address, const TileFrame& frame, DestReceiver* receiver) {
  guarded([&] {
    SPI_connect();
    SPIExecuteOptions options{};
    options.params = parameters_of(address, frame);
    options.read_only = true;
    options.dest = receiver;
    if (SPI_execute_plan_extended(plan_for(frame.tile.z, options.params), &options) < 0)
      elog(ERROR, "could not run \"%s\"", text_.c_str());
    uint64_t& recent = recent_rows_[frame.tile.z];
    recent = std::max<uint64_t>(SPI_processed, recent - recent / 4);
    SPI_finish();
  });
}

}  // namespace maptile::pg
