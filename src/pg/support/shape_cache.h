// Keeps large features decoded and projected while a join tests them against tile after tile.
#pragma once

#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "core/cover/shape_index.h"
#include "pg/support/server.h"

namespace maptile::pg {

class ShapeCache {
 public:
  // The shape of a geometry or a geography, which lasts until the next call. `is_constant` promises
  // that the datum is the same in every call. Throws NoPlace, and remembers that too.
  const ShapeIndex& find(Datum datum, int32_t assumed_srid, bool is_constant);

 private:
  // A value is known by its bytes as stored: for a large one, just its TOAST pointer.
  struct Entry {
    std::string stored;
    int32_t assumed_srid;
    std::optional<ShapeIndex> shape;
    std::optional<NoPlace> problem;

    size_t memory() const { return sizeof(Entry) + stored.size() + (shape ? shape->memory() : 0); }
  };

  void add(std::string_view stored, Datum datum, int32_t assumed_srid);
  void drop(std::list<Entry>::iterator entry);

  std::list<Entry> entries_;  // the most recently used first
  std::unordered_map<std::string_view, std::list<Entry>::iterator> by_bytes_;
  size_t memory_ = 0;
  std::optional<ShapeIndex> uncached_;
};

}  // namespace maptile::pg
