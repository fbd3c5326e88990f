// A survey tells what a layer was a moment ago. Its tables can gain a child or a policy before the
// query is planned, even through the layer's own code. Two such changes would use the right that
// the tileset lends for more than its source, so the server's hooks refuse them as it plans:
//
//  - row-level security, since a policy's subqueries are checked as the role that lends;
//  - a foreign table whose owner could point it at anything that this role's user mapping opens.
#pragma once

#include <optional>

#include "pg/support/refusal.h"

namespace maptile::pg {

// Call it as the library is loaded.
void install_plan_guards();

// While it lives, whatever is planned as this role is guarded. What kNoRole plans always is.
class GuardedPlanning {
 public:
  explicit GuardedPlanning(Oid role);
  ~GuardedPlanning();
  GuardedPlanning(const GuardedPlanning&) = delete;
  GuardedPlanning& operator=(const GuardedPlanning&) = delete;

 private:
  Oid outer_;
};

// Why a foreign table may not be read by the user mapping of `grantee`, if that is a role. Safe to
// call with C++ objects alive.
std::optional<Refusal> why_not_by_mapping(Oid table, Oid grantee);

}  // namespace maptile::pg
