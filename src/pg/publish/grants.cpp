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
  return sql_identifier(guarded([role] { return GetUserNameFromId(role, false); }));
}

// From PUBLIC and from all who are in `privileges`, but for the owner.
void revoke(const Tileset& tileset, const Acl* privileges) {
  Oid* roles = nullptr;
  const int count = guarded([&] { return aclmembers(privileges, &roles); });
  std::string grantees = "PUBLIC";
  for (int i = 0; i < count; i++) {
    if (roles[i] != tileset.owner) grantees += ", " + sql_role(roles[i]);
  }
  execute("REVOKE ALL ON FUNCTION " + sql_function(tileset.function) + " FROM " + grantees +
          " CASCADE");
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
    revoke(tileset, privileges_of(catalog_row(PROCOID, ObjectIdGetDatum(tileset.function))));
  } else if (old->is_open_by_default) {
    revoke(tileset, guarded([&] {
             return get_user_default_acl(OBJECT_FUNCTION, tileset.owner,
                                         get_func_namespace(tileset.function));
           }));
  }
  execute(grant + sql_role(tileset.owner) + " WITH GRANT OPTION");
}

}  // namespace maptile::pg
