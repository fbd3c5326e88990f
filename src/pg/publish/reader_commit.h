// Spares a transaction that wrote nothing but cached tiles the wait for the disk, and for a
// synchronous standby that may be down. Losing those tiles in a crash does no harm.
#pragma once

namespace maptile::pg {

// Ask before work that may store a tile, and runs none of the user's code.
bool has_written_only_tiles();

// Call afterwards, if that was so.
void note_only_tiles_written();

}  // namespace maptile::pg
