// Spares a transaction that wrote nothing but cached tiles the wait for the disk, and for a
// synchronous standby that may be down. Losing those tiles in a crash does no harm.
#pragma once

namespace maptile::pg {

// Ask just before storing a tile, once it is drawn: a view may write as it is read.
bool has_written_only_tiles();

// Call as soon as it is stored, if that was so.
void note_only_tiles_written();

}  // namespace maptile::pg
