#include "pg/support/shape_cache.h"

#include "pg/support/geometry_io.h"

namespace maptile::pg {
namespace {

// Beyond the one in use.
constexpr size_t kMostMemory = size_t{64} << 20;

// Anything smaller is as quick to decode as to look up, unless it must be projected.
constexpr size_t kLeastCachedSize = 1024;

bool is_worth_caching(Datum datum) {
  const char* const value = DatumGetPointer(datum);
  if (VARATT_IS_EXTERNAL(value)) return VARATT_IS_EXTERNAL_ONDISK(value);
  if (VARATT_IS_COMPRESSED(value) || VARSIZE_ANY(value) >= kLeastCachedSize) return true;
  const gserialized::Header header = read_header(datum);
  return header.geodetic || !Crs::is_native(header.srid);
}

}  // namespace

const ShapeIndex& ShapeCache::find(Datum datum, int32_t assumed_srid, bool is_constant) {
  if (!is_worth_caching(datum)) return uncached_.emplace(read_on_map(datum, assumed_srid));

  const char* const value = DatumGetPointer(datum);
  const std::string_view stored(value, VARSIZE_ANY(value));
  const Entry* entry = is_constant ? entries_.latest() : entries_.find(stored);
  if (entry == nullptr || entry->assumed_srid != assumed_srid)
    entry = &add(stored, datum, assumed_srid);
  if (entry->problem) throw NoPlace(*entry->problem);
  return *entry->shape;
}

const ShapeCache::Entry& ShapeCache::add(std::string_view stored, Datum datum,
                                         int32_t assumed_srid) {
  entries_.shrink_to(kMostMemory);
  Entry entry{assumed_srid, std::nullopt, std::nullopt};
  try {
    entry.shape.emplace(read_on_map(datum, assumed_srid));
  } catch (const NoPlace& problem) {
    entry.problem = problem;
  }
  const size_t memory = sizeof entry + stored.size() + (entry.shape ? entry.shape->memory() : 0);
  return entries_.insert(std::string(stored), std::move(entry), memory);
}

}  // namespace maptile::pg
