// PostGIS's repair takes time that grows faster than the square of a tangle's size, and hears no
// cancel for most of it. So a large job is cut into parts that are each quick, and joined again.
#pragma once

#include "core/draw/ring_index.h"

namespace maptile {

// What repairer.repair(rings) gives, but that an edge may move by half a unit where it is cut.
// The index is scratch space.
Drawing repair_in_parts(const Drawing& rings, Repairer& repairer, RingIndex& index);

}  // namespace maptile
