#include "pg/publish/grants.h"

#include "core/base/error.h"
#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/support/catalog_rows.h"
#include "pg/support/refusal.h"

extern "C" {
#include "utils/acl.h"
}

namespace maptile::pg {
namespace {

// Null if it has the defaults.
Acl* privileges_of(HeapTuple function) {
  return guarded([function] {
    bool is_null = false;
    const Datum acl = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_proacl, &is_null);
    return is_null ? nullptr : DatumGetAclP(acl);
  });
}

std::string sql_role(Oid role) {
  if (role == ACL_ID_PUBLIC) return "PUBLIC";
  return sql_identifier(guarded([role] { return GetUserNameFromId(role, false); }));
}

HeapTuple function_row(const Tileset& tileset) {
  return catalog_row(PROCOID, ObjectIdGetDatum(tileset.function));
}

// A member of the owning role keeps the right to grant, so CASCADE spares the grants that it made.
void check_revoked(const Tileset& tileset, const std::vector<Oid>& roles) {
  const Acl* const left = privileges_of(function_row(tileset));
  for (int i = 0; i < ACL_NUM(left); i++) {
    const AclItem& item = ACL_DAT(left)[i];
    if (std::count(roles.begin(), roles.end(), item.ai_grantee) == 0) continue;
    Refusal{ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST,
            "cannot cache tileset " + quote(tileset.name) + ": role " + sql_role(item.ai_grantor) +
                " has granted it to " + sql_role(item.ai_grantee),
            "Have that role revoke its grant first."}
        .raise();
  }
}

// From PUBLIC and from all who are in `privileges`, but for the owner.
void revoke(const Tileset& tileset, const Acl* privileges) {
  Oid* roles = nullptr;
  const int count = guarded([&] { return aclmembers(privileges, &roles); });
  std::vector<Oid> revoked{ACL_ID_PUBLIC};
  std::remove_copy(roles, roles + count, std::back_inserter(revoked), tileset.owner);
  std::string grantees;
  for (const Oid role : revoked) grantees += (grantees.empty() ? "" : ", ") + sql_role(role);
  execute("REVOKE ALL ON FUNCTION " + sql_function(tileset.function) + " FROM " + grantees +
          " CASCADE");
  check_revoked(tileset, revoked);
}

}  // namespace

// The default comes first in the list, and a grant that follows a revocation comes last.
bool is_open_by_default(HeapTuple function) {
  const Acl* const privileges = privileges_of(function);
  if (privileges == nullptr) return true;
  const AclItem* const first = ACL_DAT(privileges);
  const AclItem* const end = first + ACL_NUM(privileges);
  const Oid owner = form_of<FormData_pg_proc>(function).proowner;
  return first != end && first->ai_grantee == ACL_ID_PUBLIC &&
         std::none_of(first, end, [owner](const AclItem& item) {
           return item.ai_grantee == owner && ACLITEM_GET_GOPTIONS(item) != ACL_NO_RIGHTS;
         });
}

void check_granted_on_purpose(const Tileset& tileset, Oid caller) {
  if (!tileset.is_open_by_default || can_become(caller, tileset.owner)) return;
  Refusal{ERRCODE_INSUFFICIENT_PRIVILEGE,
          "permission denied for tileset " + quote(tileset.name) +
              ": it has a cache, and its privileges were not restored",
          "Its owner must publish it again, or revoke EXECUTE on its function from PUBLIC, and "
          "then grant that to those who may see it."}
      .raise();
}

// Default privileges, and grants from before it had a cache, were not meant to lend the owner's
// rights.
void settle_grants(const Tileset& tileset, const std::optional<Tileset>& old) {
  const std::string grant = "GRANT EXECUTE ON FUNCTION " + sql_function(tileset.function) + " TO ";
  const bool had_cache = old && old->cache;
  if (!tileset.cache) {
    if (had_cache) execute(grant + "PUBLIC");
    return;
  }
  if (!had_cache) {
    revoke(tileset, privileges_of(function_row(tileset)));
  } else if (old->is_open_by_default) {
    revoke(tileset, guarded([&] {
             return get_user_default_acl(OBJECT_FUNCTION, tileset.owner,
                                         get_func_namespace(tileset.function));
           }));
  }
  execute(grant + sql_role(tileset.owner) + " WITH GRANT OPTION");
}

}  // namespace maptile::pg
