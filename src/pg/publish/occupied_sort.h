// Puts blocks of one zoom's tiles in order, and drops those that repeat or lie within another.
// Safe to call with C++ objects alive.
#pragma once

#include "pg/publish/occupied.h"

struct Tuplesortstate;

namespace maptile::pg {

// Its memory and files are the server's, which frees them on an error.
class BlockSort {
 public:
  BlockSort(int zoom, TileOrder order);

  // The block is a tile of this zoom or a lower one.
  void add(Tile block);

  // Ends the sort, after visiting each of its tiles once.
  void drain(const std::function<void(Tile)>& visit);

 private:
  std::optional<TileId> next_block();

  int zoom_;
  TileOrder order_;
  Tuplesortstate* sort_;
};

}  // namespace maptile::pg
