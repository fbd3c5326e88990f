// Repair costs by the vertex, though most of a long ring is nowhere near its tangles. So stretches
// that are clear of everything go to be repaired as single chords, and are put back afterwards.
#pragma once

#include "core/ring_index.h"

namespace maptile {

// What repairer.repair(rings) gives, sooner. The index is scratch space.
Drawing repair_with_shortcuts(const Drawing& rings, Repairer& repairer, RingIndex& index);

}  // namespace maptile
