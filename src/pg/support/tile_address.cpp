#include "pg/support/tile_address.h"

#include <tuple>

#include "core/base/lru_cache.h"
#include "core/base/options.h"
#include "pg/support/catalog.h"
#include "pg/support/datum.h"
#include "pg/support/extension_table.h"
#include "pg/support/json.h"
#include "pg/support/spatial_ref.h"

extern "C" {
#include "common/hashfn.h"
#include "utils/fmgroids.h"
}

namespace maptile::pg {
namespace {

constexpr size_t kMostGrids = 128;

// While this stays the same, so do the rows that can be seen: any commit moves a snapshot's xmax or
// shortens its lists, and any change of our own starts a command or ends a transaction.
auto visibility() {
  const SnapshotData* const snapshot =
      ActiveSnapshotSet() ? GetActiveSnapshot() : guarded([] { return GetTransactionSnapshot(); });
  return std::tuple(snapshot->xmax, snapshot->xcnt, snapshot->subxcnt, snapshot->curcid,
                    GetCurrentSubTransactionId(), GetCurrentTransactionStartTimestamp());
}

struct CachedGrid {
  decltype(visibility()) read_at;
  std::shared_ptr<const StoredGrid> stored;
};

// Copies of one column, of the row with this name or else of all.
List* read_column(const char* column, Oid type, const std::string_view* name) {
  ExtensionTable grids(Extension::kMaptile, "tile_grids");
  if (name != nullptr) {
    const text* value = cstring_to_text_with_len(name->data(), static_cast<int>(name->size()));
    grids.find("name", TEXTOID, F_TEXTEQ, PointerGetDatum(value));
  }
  List* values = NIL;
  while (grids.next()) {
    const NullableDatum found = grids.value(column, type);
    if (!found.isnull) values = lappend(values, PG_DETOAST_DATUM_COPY(found.value));
  }
  grids.close();
  return values;
}

[[noreturn]] void throw_unknown_grid(std::string_view name) {
  const List* const stored = guarded([] { return read_column("name", TEXTOID, nullptr); });
  std::vector<std::string_view> names{kWebMercatorQuad};
  for (int i = 0; i < list_length(stored); i++)
    names.push_back(bytes_of(PointerGetDatum(list_nth(stored, i))));
  throw Error(ErrorCode::kOutOfRange, "grid " + quote(name) + " is not in tile_grids",
              "The nearest name there is " + quote(nearest_word(name, names)) + ".");
}

void refresh(std::string_view name, CachedGrid& entry) {
  List* const found = guarded([&] { return read_column("definition", JSONBOID, &name); });
  if (found == NIL) throw_unknown_grid(name);
  const Datum definition = PointerGetDatum(linitial(found));
  const std::string_view bytes = bytes_of(definition);
  const uint64_t digest = hash_bytes_extended(reinterpret_cast<const unsigned char*>(bytes.data()),
                                              static_cast<int>(bytes.size()), 0);
  if (!entry.stored || entry.stored->digest != digest) {
    entry.stored = std::make_shared<const StoredGrid>(StoredGrid{
        parse_grid(read_json(definition, "a grid's definition"), find_grid_crs), digest});
  }
  list_free_deep(found);
}

}  // namespace

const std::shared_ptr<const StoredGrid>& find_tile_grid(std::string_view name) {
  static LruCache<std::string, CachedGrid> cache;
  const auto now = visibility();
  CachedGrid* const found = cache.find(name);
  if (found == nullptr) {
    CachedGrid entry{now, nullptr};
    refresh(name, entry);
    cache.shrink_to(kMostGrids - 1);
    return cache.insert(std::string(name), std::move(entry)).stored;
  }
  if (found->read_at != now) {
    refresh(name, *found);
    found->read_at = now;
  }
  return found->stored;
}

std::shared_ptr<const TileMatrix> find_tile_matrix(std::string_view grid, int32_t z) {
  if (grid == kWebMercatorQuad) {
    check_zoom(z);
    return nullptr;
  }
  const std::shared_ptr<const StoredGrid>& stored = find_tile_grid(grid);
  return {stored, &stored->grid.matrix(z)};
}

TileAddress find_tile_address(std::string_view grid, int32_t z, int32_t x, int32_t y) {
  std::shared_ptr<const TileMatrix> matrix = find_tile_matrix(grid, z);
  const Tile tile = embed(z, x, y, matrix.get());
  return {tile, std::move(matrix), std::string(grid), z, x, y};
}

}  // namespace maptile::pg
