#include "pg/publish/occupied_sort.h"

#include "core/base/interrupt.h"
#include "core/names/tile_numbers.h"
#include "pg/support/boundary.h"

extern "C" {
#include "utils/tuplesort.h"
}

namespace maptile::pg {
namespace {

// Along the Hilbert curve too, a tile's place starts with that of its parent. So in either order
// the id of a path puts a block just before all that lies within it.
Quadkey path_to(Tile tile, TileOrder order) {
  if (order == TileOrder::kQuadkey) return quadkey_of(tile);
  return {tile.z, static_cast<uint64_t>(to_pmtiles(tile) - to_pmtiles({tile.z, 0, 0}))};
}

}  // namespace

BlockSort::BlockSort(int zoom, TileOrder order)
    : zoom_(zoom), order_(order), sort_(guarded([] {
        return tuplesort_begin_datum(INT8OID, Int8LessOperator, InvalidOid, false, work_mem,
                                     nullptr, {});
      })) {}

void BlockSort::add(Tile block) {
  const Datum id = Int64GetDatum(id_of(path_to(block, order_)));
  guarded([&] { tuplesort_putdatum(sort_, id, false); });
}

std::optional<TileId> BlockSort::next_block() {
  Datum id = 0;
  bool is_null = false;
  const bool found = guarded([&] {
#if PG_VERSION_NUM >= 160000
    return tuplesort_getdatum(sort_, true, false, &id, &is_null, nullptr);
#else
    return tuplesort_getdatum(sort_, true, &id, &is_null, nullptr);
#endif
  });
  return found ? std::optional(DatumGetInt64(id)) : std::nullopt;
}

void BlockSort::drain(const std::function<void(Tile)>& visit) {
  guarded([this] { tuplesort_performsort(sort_); });
  const int64_t first_number = to_pmtiles({zoom_, 0, 0});
  TileId done = -1;
  unsigned long steps = 0;
  while (const std::optional<TileId> id = next_block()) {
    poll_interrupt_at(steps++);
    if (*id <= done) continue;
    done = last_descendant(*id);
    const Quadkey block = quadkey_of(*id);
    const uint64_t count = tiles_at_depth(zoom_ - block.z);
    for (uint64_t digits = block.digits * count; digits < (block.digits + 1) * count; digits++) {
      poll_interrupt_at(steps++);
      visit(order_ == TileOrder::kQuadkey
                ? tile_of(Quadkey{zoom_, digits})
                : from_pmtiles(first_number + static_cast<int64_t>(digits)));
    }
  }
  guarded([this] { tuplesort_end(sort_); });
}

}  // namespace maptile::pg
