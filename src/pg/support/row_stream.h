// Set-returning functions: one row a call, a limit that is checked first, and row estimates.
#pragma once

#include "pg/support/datum.h"

namespace maptile::pg {

constexpr int kDefaultMaxTiles = 100000000;

// maptile.max_tiles
inline int max_tiles = kDefaultMaxTiles;

inline uint64_t row_limit() {
  return max_tiles == 0 ? UINT64_MAX / 2 : static_cast<uint64_t>(max_tiles);
}

inline void check_row_count(uint64_t rows) {
  if (rows <= row_limit()) return;
  throw Error(
      ErrorCode::kPastLimit,
      "call would return more than " + std::to_string(max_tiles) +
          " rows, the limit in maptile.max_tiles",
      "Ask for a lower zoom or a smaller area, or raise maptile.max_tiles; 0 means no limit.");
}

// The source of a call's rows, which `open` makes on the first call. The server destroys it when
// the set ends, stops early or fails.
template <typename Open>
auto& row_source(FunctionCallInfo fcinfo, Open open) {
  using Source = decltype(open());
  if (SRF_IS_FIRSTCALL()) {
    FuncCallContext* call = SRF_FIRSTCALL_INIT();
    call->user_fctx = own_in_context<Source>(call->multi_call_memory_ctx, open);
  }
  return *static_cast<Source*>(static_cast<FuncCallContext*>(fcinfo->flinfo->fn_extra)->user_fctx);
}

inline Datum return_row(FunctionCallInfo fcinfo, std::optional<Datum> row) {
  auto* call = static_cast<FuncCallContext*>(fcinfo->flinfo->fn_extra);
  if (row) SRF_RETURN_NEXT(call, *row);
  SRF_RETURN_DONE(call);
}

// The body of a function that returns the tiles of a source with next(), which checks the limit.
template <typename Open>
Datum stream_checked_tiles(FunctionCallInfo fcinfo, Open open) {
  const std::optional<TileId> id = row_source(fcinfo, open).next();
  return return_row(fcinfo, id ? std::optional(datum_of(*id)) : std::nullopt);
}

// The same for a source that knows its count().
template <auto open>
Datum stream_tiles(FunctionCallInfo fcinfo) {
  return stream_checked_tiles(fcinfo, [fcinfo] {
    auto source = open(fcinfo);
    check_row_count(source.count());
    return source;
  });
}

// The body of a support function. If the planner knows the arguments that `count` needs, from
// `first` on, it tells the number of rows; otherwise the function's ROWS stands.
Datum estimate_rows(FunctionCallInfo fcinfo, double (*count)(FunctionCallInfo), int first = 0);

template <auto open>
double count_of(FunctionCallInfo fcinfo) {
  return static_cast<double>(open(fcinfo).count());
}

}  // namespace maptile::pg
