// The tile type: I/O, parts and index support. Ids compare as bigint does.
#include "core/base/numeric.h"
#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"
#include "pg/support/datum.h"
#include "pg/support/white_space.h"

namespace maptile::pg {
namespace {

// bigint's hash folds its halves together, which would make a quarter of a region's ids collide.
// Hash indexes and partitions depend on this: it can never change.
Datum mixed_arg(FunctionCallInfo fcinfo) {
  return UInt64GetDatum(static_cast<uint64_t>(id_arg(fcinfo, 0)) * 0x9E3779B97F4A7C15);
}

}  // namespace

MAPTILE_FUNCTION(tile_in) { return datum_of(parse_tile(trim_unicode(PG_GETARG_CSTRING(0)))); }

MAPTILE_FUNCTION(tile_out) {
  auto* text = static_cast<char*>(palloc(kTileTextSize));
  *write_tile(tile_arg(fcinfo, 0), text) = '\0';
  PG_RETURN_CSTRING(text);
}

MAPTILE_FUNCTION(tile_recv) {
  return datum_of(from_wire(pq_getmsgint64(reinterpret_cast<StringInfo>(PG_GETARG_POINTER(0)))));
}

MAPTILE_FUNCTION(tile_send) {
  return DirectFunctionCall1(int8send, Int64GetDatum(to_wire(quadkey_arg(fcinfo, 0))));
}

MAPTILE_FUNCTION(tile_make) {
  return datum_of(checked_tile(PG_GETARG_INT32(0), PG_GETARG_INT32(1), PG_GETARG_INT32(2)));
}

MAPTILE_FUNCTION(tile_z) { PG_RETURN_INT32(quadkey_arg(fcinfo, 0).z); }
MAPTILE_FUNCTION(tile_x) { PG_RETURN_INT32(tile_arg(fcinfo, 0).x); }
MAPTILE_FUNCTION(tile_y) { PG_RETURN_INT32(tile_arg(fcinfo, 0).y); }

// LANGUAGE internal would save these lines, but the server finds such an alias by a linear search
// each time that it plans or runs a query.
MAPTILE_FUNCTION(tile_eq) { PG_RETURN_BOOL(id_arg(fcinfo, 0) == id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_ne) { PG_RETURN_BOOL(id_arg(fcinfo, 0) != id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_lt) { PG_RETURN_BOOL(id_arg(fcinfo, 0) < id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_le) { PG_RETURN_BOOL(id_arg(fcinfo, 0) <= id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_gt) { PG_RETURN_BOOL(id_arg(fcinfo, 0) > id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_ge) { PG_RETURN_BOOL(id_arg(fcinfo, 0) >= id_arg(fcinfo, 1)); }
MAPTILE_FUNCTION(tile_smaller) { return datum_of(std::min(id_arg(fcinfo, 0), id_arg(fcinfo, 1))); }
MAPTILE_FUNCTION(tile_larger) { return datum_of(std::max(id_arg(fcinfo, 0), id_arg(fcinfo, 1))); }
MAPTILE_FUNCTION(tile_cmp) { PG_RETURN_INT32(sign_of(id_arg(fcinfo, 0) - id_arg(fcinfo, 1))); }
MAPTILE_FUNCTION(tile_sortsupport) { return btint8sortsupport(fcinfo); }
MAPTILE_FUNCTION(tile_hash) { return DirectFunctionCall1(hashint8, mixed_arg(fcinfo)); }
MAPTILE_FUNCTION(tile_hash_extended) {
  return DirectFunctionCall2(hashint8extended, mixed_arg(fcinfo), PG_GETARG_DATUM(1));
}

}  // namespace maptile::pg
