// Our support functions. A call is recognized by its own, which needs no look-up by name, and so
// works in a database where the extension is absent or half made.
#pragma once

#include "pg/support/server.h"

extern "C" {
PGDLLEXPORT Datum tile_within_support(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum tile_contains_support(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum tile_overlaps_support(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum tile_within_range_support(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum tile_filter_support(PG_FUNCTION_ARGS);
PGDLLEXPORT Datum tile_may_draw_support(PG_FUNCTION_ARGS);
}

namespace maptile::pg {

// The support function of an extension's operator or function; null for any other expression.
inline PGFunction support_of(Node* clause) {
  const Oid function = is_opclause(clause)     ? castNode(OpExpr, clause)->opfuncid
                       : is_funcclause(clause) ? castNode(FuncExpr, clause)->funcid
                                               : InvalidOid;
  const Oid support = function >= FirstNormalObjectId ? get_func_support(function) : InvalidOid;
  if (!OidIsValid(support)) return nullptr;
  FmgrInfo info;
  fmgr_info(support, &info);
  return info.fn_addr;
}

// Whether its index conditions may have the form "op ANY (array)".
inline bool derives_array_conditions(PGFunction support) {
  for (const PGFunction ours :
       {tile_within_support, tile_contains_support, tile_overlaps_support,
        tile_within_range_support, tile_filter_support, tile_may_draw_support}) {
    if (support == ours) return true;
  }
  return false;
}

}  // namespace maptile::pg
