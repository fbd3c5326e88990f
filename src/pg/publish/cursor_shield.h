// A restricted operation may not CLOSE a cursor in SQL, but PL/pgSQL may fetch from one, close it
// and open another of that name, which the session would then run with its own rights.
#pragma once

#include <utility>
#include <vector>

#include "pg/support/server.h"

extern "C" {
#include "utils/portal.h"
}

namespace maptile::pg {

// While it lives, the session's cursors count as running, so the server lets nothing use them.
class CursorShield {
 public:
  CursorShield();
  ~CursorShield();
  CursorShield(const CursorShield&) = delete;
  CursorShield& operator=(const CursorShield&) = delete;

 private:
  std::vector<std::pair<Portal, PortalStatus>> shielded_;  // each with its real status
};

}  // namespace maptile::pg
