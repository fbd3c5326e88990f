// A survey tells what a layer was a moment ago. Its tables can gain a child or a policy before the
// query is planned, even through the layer's own code. And the server may find code by ways that no
// catalog records. So its hooks refuse what would use a lent right for more than the source:
//
//  - row-level security, since a policy's subqueries are checked as the role that lends;
//  - a foreign table whose owner could point it at anything that this role's user mapping opens;
//  - while the code has a role, a function that the rule of rights.h does not give that role, and
//    any search path but the pinned one.
#pragma once

#include <optional>

#include "pg/support/refusal.h"

namespace maptile::pg {

// Call it as the library is loaded.
void install_lending_guards();

// Call it within run_as(). Until that returns, whatever is planned or run as its role is guarded.
// kNoRole always is. Safe to call with C++ objects alive.
void guard_current_role();

// While it lives, no function runs but those in C and those whose owner can become this role.
class OnlyTrustedCode {
 public:
  explicit OnlyTrustedCode(Oid role);
  ~OnlyTrustedCode();
  OnlyTrustedCode(const OnlyTrustedCode&) = delete;
  OnlyTrustedCode& operator=(const OnlyTrustedCode&) = delete;

 private:
  Oid outer_;
};

// Why a foreign table may not be read by the user mapping of `grantee`, if that is a role. Safe to
// call with C++ objects alive.
std::optional<Refusal> why_not_by_mapping(Oid table, Oid grantee);

}  // namespace maptile::pg
