// Repair costs by the vertex, though most of a long ring is nowhere near its tangles. So stretches
// that are clear of everything go to be repaired as single chords, and are put back afterwards.
#pragma once

#include <functional>
#include <optional>

#include "core/draw/ring_index.h"

namespace maptile {

// A repair that may decline its job.
using Attempt = std::function<std::optional<Drawing>(const Drawing&)>;

// What attempt(rings) gives, sooner. The index is scratch space.
std::optional<Drawing> repair_with_shortcuts(const Drawing& rings, RingIndex& index,
                                             const Attempt& attempt);

}  // namespace maptile
