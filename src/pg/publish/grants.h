// Who may call a tileset that has a cache. Safe to call with C++ objects alive.
//
// Such a tileset lends its owner's rights, so it is open only to those who were granted it on
// purpose. But a new function is open to PUBLIC, and a restore without privileges leaves it so. A
// dump cannot tell that default from a grant to PUBLIC either. So publishing also gives the owner
// the grant option: that changes no right, and is kept by just the dumps that keep privileges.
#pragma once

#include "pg/publish/tileset.h"

namespace maptile::pg {

// Of a row of pg_proc: whether PUBLIC may call it only because nobody has said otherwise.
bool is_open_by_default(HeapTuple function);

// Raises an error if the tileset is open by default, unless the caller could become its owner.
void check_granted_on_purpose(const Tileset& tileset, Oid caller);

// After the function has been made. `old` is the tileset that it replaced. The current user must be
// the owner itself, since a role revokes only the grants that it made.
void settle_grants(const Tileset& tileset, const std::optional<Tileset>& old);

}  // namespace maptile::pg
