// Follows the drawing commands of a vector tile's feature.
#pragma once

#include <string>
#include <vector>

#include "core/geometry/geometry.h"

namespace maptile {

// Replaces `out` with paths in grid units, or with none if the type of geometry is unknown. Rings
// are closed. Those that turn as the first one does are shells, as renderers have it. Version 1
// left much unsaid, so there a ring may stay open and a path that is too short is left out.
void read_tile_paths(uint64_t type, const std::vector<uint32_t>& commands, uint32_t version,
                     Paths<double>& out);

[[noreturn]] void throw_damaged_tile(const std::string& fault);

}  // namespace maptile
