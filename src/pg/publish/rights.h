// Under whose rights a tileset's rows are read. Safe to call with C++ objects alive.
//
// A tileset without a cache is read by its caller, like any query. A tileset with a cache lends its
// owner's right to select from its sources. But reading a source also runs code: a view's
// functions, a type's cast, an index's predicate. Whoever owns one of these objects, or takes the
// source's name, chooses that code. So the owner's other rights are not lent:
//
//   The code runs as no role at all, with the rights of PUBLIC.
//
// The one exception is code that is seen to need more, such as a function that reads a table. If
// the catalogs tell all that it runs, it runs as a role that the tileset's owner and the owner of
// each of those objects can all become, if there is one. The caller's role would not do instead,
// since the server hides who that is.
//
// layer_survey.h finds the needs and the owners, and open_layer.h applies the rule.
// lending_guards.h refuses what has come since the survey, or escaped it.
#pragma once

#include <functional>
#include <vector>

#include "pg/support/server.h"

namespace maptile::pg {

// No role has this OID, so it has PUBLIC's rights alone and can own nothing. It is above the OIDs
// of the server's own objects, which are taken to exist, and below those that users' objects get.
constexpr Oid kNoRole = FirstNormalObjectId - 1;

// As by SET ROLE.
bool can_become(Oid member, Oid role);

// The first of these roles that all of them can become, or else kNoRole.
Oid common_role(const std::vector<Oid>& roles);

// Runs `body` as a restricted operation, as the server runs ANALYZE, with pinned settings, and
// out of reach of the session's cursors.
void run_as(Oid role, const std::function<void()>& body);

// Whether code may have failed so just because of the role that run_as() gave it, and the error
// gives no advice of its own.
bool may_be_for_want_of_rights(const ErrorData& error);

// Whether code failed because it asked for the name of kNoRole. It may raise a server error.
bool is_about_no_role(const ErrorData& error);

// The current user's rights.
bool owns_function(Oid function);
bool owns_relation(Oid relation);
bool may_make_trigger(Oid table);

bool may_use_schema(Oid schema, Oid role);
bool may_execute_function(Oid function, Oid role);

}  // namespace maptile::pg
