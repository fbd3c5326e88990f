#include "pg/publish/rights.h"

#include "pg/publish/cursor_shield.h"
#include "pg/render/canonical_text.h"
#include "pg/support/boundary.h"
#include "pg/support/snapshot.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "utils/acl.h"
}

namespace maptile::pg {
namespace {

#if PG_VERSION_NUM < 160000
// PostgreSQL 16 brought these names.
bool member_can_set_role(Oid member, Oid role) { return is_member_of_role(member, role); }

bool object_ownercheck(Oid catalog, Oid object, Oid role) {
  return catalog == ProcedureRelationId ? pg_proc_ownercheck(object, role)
                                        : pg_class_ownercheck(object, role);
}

AclResult object_aclcheck(Oid catalog, Oid object, Oid role, AclMode mode) {
  return catalog == ProcedureRelationId ? pg_proc_aclcheck(object, role, mode)
                                        : pg_namespace_aclcheck(object, role, mode);
}
#endif

}  // namespace

bool can_become(Oid member, Oid role) {
  return guarded([=] { return member_can_set_role(member, role); });
}

Oid common_role(const std::vector<Oid>& roles) {
  for (const Oid candidate : roles) {
    const auto can = [candidate](Oid role) { return can_become(role, candidate); };
    if (std::all_of(roles.begin(), roles.end(), can)) return candidate;
  }
  return kNoRole;
}

// After an error, the server restores the user and the settings as it aborts.
void run_as(Oid role, const std::function<void()>& body) {
  const CursorShield shield;
  Oid caller = InvalidOid;
  int context = 0;
  GetUserIdAndSecContext(&caller, &context);
  const int level = guarded([role] {
    return pin_settings(role == kNoRole ? Pinned::kForUsersCode : Pinned::kForQueries);
  });
  SetUserIdAndSecContext(role,
                         context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
  const auto restore = [&] {
    guarded([level] { AtEOXact_GUC(false, level); });
    SetUserIdAndSecContext(caller, context);
  };
  try {
    body();
  } catch (const TableReplaced&) {
    restore();
    throw;
  }
  restore();
}

bool may_be_for_want_of_rights(const ErrorData& error) {
  const int state = error.sqlerrcode;
  return error.hint == nullptr &&
         (state == ERRCODE_INSUFFICIENT_PRIVILEGE || state == ERRCODE_UNDEFINED_OBJECT ||
          state == ERRCODE_UNDEFINED_TABLE);
}

bool is_about_no_role(const ErrorData& error) {
  return error.sqlerrcode == ERRCODE_UNDEFINED_OBJECT && error.message != nullptr &&
         strstr(error.message, psprintf("%u", kNoRole)) != nullptr;
}

bool owns_function(Oid function) {
  return guarded([=] { return object_ownercheck(ProcedureRelationId, function, GetUserId()); });
}

bool owns_relation(Oid relation) {
  return guarded([=] { return object_ownercheck(RelationRelationId, relation, GetUserId()); });
}

bool may_make_trigger(Oid table) {
  return guarded([=] { return pg_class_aclcheck(table, GetUserId(), ACL_TRIGGER) == ACLCHECK_OK; });
}

bool may_use_schema(Oid schema, Oid role) {
  return guarded(
      [=] { return object_aclcheck(NamespaceRelationId, schema, role, ACL_USAGE) == ACLCHECK_OK; });
}

bool may_execute_function(Oid function, Oid role) {
  return guarded([=] {
    return object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE) == ACLCHECK_OK;
  });
}

}  // namespace maptile::pg
