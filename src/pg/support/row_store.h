// Set-returning functions whose rows wait in a store, which spills to disk past work_mem.
#pragma once

#include "pg/support/boundary.h"

namespace maptile::pg {

// Makes the function return its rows that way. It may raise a server error.
inline ReturnSetInfo* begin_rows(FunctionCallInfo fcinfo) {
  auto* const set = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  if (set == nullptr || !IsA(set, ReturnSetInfo) || set->expectedDesc == nullptr ||
      (set->allowedModes & SFRM_Materialize) == 0) {
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("set-valued function called in context that cannot accept a set"));
  }
  MemoryContext caller = MemoryContextSwitchTo(set->econtext->ecxt_per_query_memory);
  set->returnMode = SFRM_Materialize;
  set->setDesc = CreateTupleDescCopy(set->expectedDesc);
  set->setResult =
      tuplestore_begin_heap((set->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  MemoryContextSwitchTo(caller);
  return set;
}

// Safe to call with C++ objects alive.
template <typename... Datums>
void add_row(ReturnSetInfo* set, Datums... datums) {
  Datum values[] = {datums...};
  bool nulls[sizeof...(datums)] = {};
  guarded([&] { tuplestore_putvalues(set->setResult, set->setDesc, values, nulls); });
}

}  // namespace maptile::pg
