#include "pg/render/geometry_cache.h"

#include <array>

#include "core/base/lru_cache.h"
#include "pg/support/geometry_io.h"

extern "C" {
#include "access/detoast.h"
#include "access/toast_internals.h"
#include "utils/fmgroids.h"
}

namespace maptile::pg {
namespace {

constexpr int kDefaultKilobytes = 64 * 1024;
int most_kilobytes = kDefaultKilobytes;

// A stored value never changes, but its id is free for another once it has been vacuumed away, and
// the ids of tables come round too. So a value is also known by the row of its first chunk: the
// file and the place that it is in, and the transaction and command that wrote it.
using Identity = std::array<uint32, 9>;

// May raise a server error.
std::optional<Identity> identify(const varatt_external& pointer) {
  std::array<ScanKeyData, 2> keys{};
  ScanKeyInit(keys.data(), 1, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(pointer.va_valueid));
  ScanKeyInit(&keys[1], 2, BTEqualStrategyNumber, F_INT4EQ, Int32GetDatum(0));
  Relation chunks = table_open(pointer.va_toastrelid, AccessShareLock);
  const Oid index = toast_get_valid_index(pointer.va_toastrelid, AccessShareLock);
  // No id is given out while any row, dead or alive, has it.
  SysScanDesc scan = systable_beginscan(chunks, index, true, SnapshotAny, keys.size(), keys.data());
  std::optional<Identity> identity;
  if (HeapTuple chunk = systable_getnext(scan)) {
    identity = {pointer.va_toastrelid,
                pointer.va_valueid,
                static_cast<uint32>(pointer.va_rawsize),
                pointer.va_extinfo,
                chunks->rd_rel->relfilenode,
                ItemPointerGetBlockNumber(&chunk->t_self),
                ItemPointerGetOffsetNumber(&chunk->t_self),
                HeapTupleHeaderGetRawXmin(chunk->t_data),
                HeapTupleHeaderGetRawCommandId(chunk->t_data)};
  }
  systable_endscan(scan);
  table_close(chunks, AccessShareLock);
  return identity;
}

LruCache<Identity, std::shared_ptr<CachedGeometry>> cache;

size_t memory_of(const CachedGeometry& value) {
  constexpr size_t kOverhead = sizeof(CachedGeometry) + 256;
  return kOverhead + value.vertices.capacity() * sizeof(Vertex) +
         value.geometry.parts.capacity() * sizeof(Part) + value.index.runs.memory();
}

size_t bytes_in(int kilobytes) { return static_cast<size_t>(kilobytes) * 1024; }

// Makes a geometry's parts point to copies of their vertices.
std::vector<Vertex> take_vertices(Geometry& geometry) {
  size_t count = 0;
  for (const Part& part : geometry.parts) count += part.size;
  std::vector<Vertex> vertices(count);
  Vertex* copy = vertices.data();
  for (Part& part : geometry.parts) {
    for (size_t i = 0; i < part.size; i++) copy[i] = part[i];
    part.coordinates = reinterpret_cast<const char*>(copy);
    part.stride = sizeof(Vertex);
    copy += part.size;
  }
  return vertices;
}

}  // namespace

CachedGeometry::CachedGeometry(Geometry source)
    : vertices(take_vertices(source)), geometry(std::move(source)), index(geometry) {}

std::shared_ptr<CachedGeometry> find_cached_geometry(Datum datum) {
  const char* const value = DatumGetPointer(datum);
  if (!VARATT_IS_EXTERNAL_ONDISK(value)) return nullptr;
  const auto pointer = load<varatt_external>(VARDATA_EXTERNAL(value));
  const size_t most = bytes_in(most_kilobytes);
  if (static_cast<size_t>(pointer.va_rawsize) > most) return nullptr;
  const std::optional<Identity> identity = guarded([&] { return identify(pointer); });
  if (!identity) return nullptr;
  if (const auto* found = cache.find(*identity)) return *found;

  Geometry geometry;
  read_geometry(datum, geometry);
  auto made = std::make_shared<CachedGeometry>(std::move(geometry));
  if (const size_t memory = memory_of(*made); memory <= most) {
    cache.shrink_to(most - memory);
    cache.insert(*identity, made, memory);
  }
  return made;
}

void define_geometry_cache_setting() {
  DefineCustomIntVariable(
      "maptile.geometry_cache",
      "Sets the memory in which a connection keeps large geometries ready to draw.",
      "0 turns the cache off.", &most_kilobytes, kDefaultKilobytes, 0, MAX_KILOBYTES, PGC_USERSET,
      GUC_UNIT_KB, nullptr,
      [](int kilobytes, void* /*extra*/) { cache.shrink_to(bytes_in(kilobytes)); }, nullptr);
}

}  // namespace maptile::pg
