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
  const bool is_latest = !entries_.empty() && (is_constant || entries_.front().stored == stored);
  const auto found = is_latest ? by_bytes_.end() : by_bytes_.find(stored);
  if (found != by_bytes_.end()) entries_.splice(entries_.begin(), entries_, found->second);
  if (!is_latest && found == by_bytes_.end()) {
    add(stored, datum, assumed_srid);
  } else if (entries_.front().assumed_srid != assumed_srid) {
    drop(entries_.begin());
    add(stored, datum, assumed_srid);
  }

  const Entry& entry = entries_.front();
  if (entry.problem) throw NoPlace(*entry.problem);
  return *entry.shape;
}

void ShapeCache::add(std::string_view stored, Datum datum, int32_t assumed_srid) {
  while (memory_ > kMostMemory) drop(std::prev(entries_.end()));
  Entry entry{std::string(stored), assumed_srid, std::nullopt, std::nullopt};
  try {
    entry.shape.emplace(read_on_map(datum, assumed_srid));
  } catch (const NoPlace& problem) {
    entry.problem = problem;
  }
  entries_.push_front(std::move(entry));
  memory_ += entries_.front().memory();
  by_bytes_.emplace(entries_.front().stored, entries_.begin());
}

void ShapeCache::drop(std::list<Entry>::iterator entry) {
  memory_ -= entry->memory();
  by_bytes_.erase(entry->stored);
  entries_.erase(entry);
}

}  // namespace maptile::pg
