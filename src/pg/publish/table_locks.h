// Locks several tables without risk of a deadlock with those who use them in any order. Safe to
// call with C++ objects alive.
#pragma once

#include <map>

#include "pg/support/server.h"

namespace maptile::pg {

// Takes each table's lock until the transaction ends. It never waits for long while it holds
// one of them, since those who want that one would wait too.
void lock_together(const std::map<Oid, LOCKMODE>& locks);

}  // namespace maptile::pg
