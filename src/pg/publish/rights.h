// The current user's rights, which PostgreSQL 16 renamed. Each may raise a server error.
#pragma once

#include "pg/support/server.h"

extern "C" {
#include "catalog/pg_namespace.h"
#include "utils/acl.h"
}

namespace maptile::pg {

#if PG_VERSION_NUM >= 160000
inline bool owns_function(Oid oid) {
  return object_ownercheck(ProcedureRelationId, oid, GetUserId());
}
inline bool owns_relation(Oid oid) {
  return object_ownercheck(RelationRelationId, oid, GetUserId());
}
inline bool may_execute_function(Oid oid) {
  return object_aclcheck(ProcedureRelationId, oid, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
}
inline bool may_use_schema(Oid oid) {
  return object_aclcheck(NamespaceRelationId, oid, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}
#else
inline bool owns_function(Oid oid) { return pg_proc_ownercheck(oid, GetUserId()); }
inline bool owns_relation(Oid oid) { return pg_class_ownercheck(oid, GetUserId()); }
inline bool may_execute_function(Oid oid) {
  return pg_proc_aclcheck(oid, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
}
inline bool may_use_schema(Oid oid) {
  return pg_namespace_aclcheck(oid, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}
#endif

}  // namespace maptile::pg
