// Keeps large features decoded and projected while a join tests them against tile after tile.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/lru_cache.h"
#include "core/cover/shape_index.h"
#include "pg/support/server.h"

namespace maptile::pg {

class ShapeCache {
 public:
  // The shape of a geometry or a geography, which lasts until the next call. `is_constant` promises
  // that the datum is the same in every call. Throws NoPlace, and remembers that too.
  const ShapeIndex& find(Datum datum, int32_t assumed_srid, bool is_constant);

 private:
  struct Entry {
    int32_t assumed_srid;
    std::optional<ShapeIndex> shape;
    std::optional<NoPlace> problem;
  };

  const Entry& add(std::string_view stored, Datum datum, int32_t assumed_srid);

  // A value is known by its bytes as stored: for a large one, just its TOAST pointer.
  LruCache<std::string, Entry> entries_;
  std::optional<ShapeIndex> uncached_;
};

}  // namespace maptile::pg
