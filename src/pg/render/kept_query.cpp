#include "pg/render/kept_query.h"

#include "core/base/lru_cache.h"
#include "pg/support/boundary.h"
#include "pg/support/relation_news.h"
#include "pg/support/table.h"

namespace maptile::pg {
namespace {

constexpr size_t kMostQueries = 64;

// Beside this many rows, planning for the very tile is cheap, and may find a better way to them.
constexpr uint64_t kManyRows = 5000;

using Queries = LruCache<std::string, std::shared_ptr<KeptQuery>>;

// The server plans again by itself, but the columns rest on names, rights and types, and on the
// members of types. Callbacks only mark, since a query may be running.
bool has_catalog_changed = false;

// Never destroyed, as plans cannot be freed while we exit.
Queries& kept_queries() {
  static Queries* const queries = guarded([] {
    for (const int cache : {AUTHOID, AUTHMEMROLEMEM, PROCOID, TYPEOID, CASTSOURCETARGET}) {
      CacheRegisterSyscacheCallback(
          cache, [](Datum, int, uint32) { has_catalog_changed = true; }, 0);
    }
    return new Queries;
  });
  static uint64_t news = 0;
  has_catalog_changed |= news != count_relation_news();
  news = count_relation_news();
  if (std::exchange(has_catalog_changed, false)) queries->shrink_to(0);
  return *queries;
}

// All that the columns and the query depend on, besides the catalogs.
std::string key_of(const LayerSource& source, const RenderOptions& o, Forms forms, bool has_grid) {
  const std::array<uint32_t, 7> numbers{source.relation,
                                        source.grantee,
                                        GetUserId(),
                                        static_cast<uint32_t>(o.srid),
                                        o.cluster,
                                        has_grid,
                                        static_cast<uint32_t>(forms)};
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

}  // namespace

std::shared_ptr<KeptQuery> KeptQuery::find(const LayerSource& source, const RenderOptions& options,
                                           Forms forms, const TileFilter& like) {
  // Locking takes in whatever has changed.
  Relation table = guarded([&] { return open_readable(source.relation); });
  Queries& queries = kept_queries();
  std::string key = key_of(source, options, forms, like.tiles[0].matrix != nullptr);
  const std::shared_ptr<KeptQuery>* query = queries.find(key);
  if (query == nullptr) {
    queries.shrink_to(kMostQueries - 1);
    query = &queries.insert(
        std::move(key), std::make_shared<KeptQuery>(table, source.grantee, options, forms, like));
  }
  guarded([table] { relation_close(table, NoLock); });
  return *query;
}

KeptQuery::KeptQuery(Relation table, Oid grantee, const RenderOptions& options, Forms forms,
                     const TileFilter& like)
    : table_name_(RelationGetRelationName(table)),
      columns_(RelationGetDescr(table), table, options, forms, grantee),
      query_(table, grantee, {columns_.used(), columns_.geometry, options.srid}, like) {
  columns_.renumber();
  recent_rows_.fill(kManyRows);
}

// The server's own choice would settle on the generic plan, whose index scan is slow for a tile
// that has most of the table. The order of tile_mvt's rows must not depend on earlier calls.
void KeptQuery::run(const TileFilter& filter, const LayerQuery::Visitor& visit) {
  using Planning = LayerQuery::Planning;
  uint64_t& recent = recent_rows_[filter.tiles[0].tile.z];
  const Planning planning = columns_.forms == Forms::kPostgis ? Planning::kEachTime
                            : recent >= kManyRows             ? Planning::kWithWorkers
                                                              : Planning::kOnce;
  const uint64_t rows = query_.run(filter, planning, visit);
  recent = std::max(rows, recent - recent / 4);
}

}  // namespace maptile::pg
