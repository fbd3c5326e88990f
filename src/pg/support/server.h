// The server's headers that most files need, and every difference between PostgreSQL 14 and 18.
#pragma once

// port.h renames printf and its kin, so the standard headers that mention them come first.
#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

extern "C" {
#include "postgres.h"

#if PG_VERSION_NUM < 160000
#undef PGDLLEXPORT
#define PGDLLEXPORT __attribute__((visibility("default")))
#endif

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "executor/spi.h"
#include "executor/tstoreReceiver.h"
#include "fmgr.h"
#include "funcapi.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"
#include "storage/lock.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/inval.h"
#include "utils/jsonb.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/ruleutils.h"
#include "utils/selfuncs.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
}

static_assert(PG_VERSION_NUM >= 140000, "maptile needs PostgreSQL 14 or later");
static_assert(sizeof(Datum) == 8, "maptile needs a 64-bit server");

#if PG_VERSION_NUM < 150000
#define MarkGUCPrefixReserved EmitWarningsOnPlaceholders
#endif

#if PG_VERSION_NUM < 160000
// There are no soft errors yet.
#define errsave(context, ...) ereport(((void)(context), ERROR), __VA_ARGS__)

namespace maptile::pg {
inline Oid get_extension_schema(Oid extension) {
  Relation extensions = table_open(ExtensionRelationId, AccessShareLock);
  SysScanDesc scan = systable_beginscan(extensions, InvalidOid, false, nullptr, 0, nullptr);
  Oid schema = InvalidOid;
  while (HeapTuple tuple = systable_getnext(scan)) {
    const auto* row = reinterpret_cast<Form_pg_extension>(GETSTRUCT(tuple));
    if (row->oid == extension) schema = row->extnamespace;
  }
  systable_endscan(scan);
  table_close(extensions, AccessShareLock);
  return schema;
}
}  // namespace maptile::pg
#endif

namespace maptile::pg {
// Whether this transaction has locked a relation of this database in that very mode. The server's
// CheckRelationOidLockedByMe() is missing from the earlier minor releases of 14 to 16.
inline bool holds_lock(Oid relation, LOCKMODE mode) {
  LOCKTAG tag;
  SET_LOCKTAG_RELATION(tag, MyDatabaseId, relation);
#if PG_VERSION_NUM < 170000
  return LockHeldByMe(&tag, mode);
#else
  return LockHeldByMe(&tag, mode, false);
#endif
}
}  // namespace maptile::pg
