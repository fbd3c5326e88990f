// Parents, children, neighbours and containment.
#include "core/tile/hierarchy.h"

#include "pg/support/catalog.h"
#include "pg/support/row_stream.h"

namespace maptile::pg {
namespace {

Descendants open_children(FunctionCallInfo fcinfo) {
  const Quadkey key = quadkey_arg(fcinfo, 0);
  if (PG_NARGS() > 1) return {key, check_range("zoom", PG_GETARG_INT32(1), key.z, kMaxZoom)};
  return key.z < kMaxZoom ? Descendants(key, key.z + 1) : Descendants();
}

Ancestors open_ancestors(FunctionCallInfo fcinfo) { return Ancestors(quadkey_arg(fcinfo, 0)); }

Neighbors open_neighbors(FunctionCallInfo fcinfo) {
  return {tile_arg(fcinfo, 0), PG_GETARG_INT32(1)};
}

// Tiles lie in an array one after the other, and nulls take no room.
CompactSet open_compact(FunctionCallInfo fcinfo) {
  ArrayType* const array = PG_GETARG_ARRAYTYPE_P(0);
  const auto* ids = reinterpret_cast<const TileId*>(ARR_DATA_PTR(array));
  return CompactSet({ids, ids + (ARR_SIZE(array) - ARR_DATA_OFFSET(array)) / sizeof(TileId)});
}

}  // namespace

MAPTILE_FUNCTION(tile_parent) {
  const Quadkey key = quadkey_arg(fcinfo, 0);
  if (PG_NARGS() > 1)
    return datum_of(ancestor(key, check_range("zoom", PG_GETARG_INT32(1), 0, key.z)));
  if (key.z == 0) PG_RETURN_NULL();
  return datum_of(ancestor(key, key.z - 1));
}

MAPTILE_FUNCTION(tile_children) { return stream_tiles<open_children>(fcinfo); }
MAPTILE_FUNCTION(tile_children_support) { return estimate_rows(fcinfo, count_of<open_children>); }

MAPTILE_FUNCTION(tile_ancestors) { return stream_tiles<open_ancestors>(fcinfo); }
MAPTILE_FUNCTION(tile_ancestors_support) { return estimate_rows(fcinfo, count_of<open_ancestors>); }

MAPTILE_FUNCTION(tile_neighbors) { return stream_tiles<open_neighbors>(fcinfo); }
MAPTILE_FUNCTION(tile_neighbors_support) { return estimate_rows(fcinfo, count_of<open_neighbors>); }

MAPTILE_FUNCTION(tile_compact) { return stream_tiles<open_compact>(fcinfo); }
MAPTILE_FUNCTION(tile_compact_support) { return estimate_rows(fcinfo, count_of<open_compact>); }

MAPTILE_FUNCTION(tile_offset) {
  return datum_or_null(fcinfo, offset(tile_arg(fcinfo, 0), PG_GETARG_INT32(1), PG_GETARG_INT32(2)));
}

MAPTILE_FUNCTION(tile_distance) {
  PG_RETURN_INT32(distance(tile_arg(fcinfo, 0), tile_arg(fcinfo, 1)));
}

MAPTILE_FUNCTION(tile_last_descendant) { return datum_of(last_descendant(id_arg(fcinfo, 0))); }

MAPTILE_FUNCTION(tile_lineage) {
  const Quadkey key = quadkey_arg(fcinfo, 0);
  std::array<Datum, kMaxZoom + 1> tiles{};
  for (int zoom = 0; zoom <= key.z; zoom++) tiles[zoom] = datum_of(ancestor(key, zoom));
  PG_RETURN_ARRAYTYPE_P(construct_array(tiles.data(), key.z + 1, oid_of(Type::kTile),
                                        sizeof(TileId), true, TYPALIGN_DOUBLE));
}

MAPTILE_FUNCTION(tile_contains) { PG_RETURN_BOOL(contains(id_arg(fcinfo, 0), id_arg(fcinfo, 1))); }
MAPTILE_FUNCTION(tile_within) { PG_RETURN_BOOL(contains(id_arg(fcinfo, 1), id_arg(fcinfo, 0))); }

MAPTILE_FUNCTION(tile_overlaps) {
  const TileId a = id_arg(fcinfo, 0);
  const TileId b = id_arg(fcinfo, 1);
  PG_RETURN_BOOL(contains(std::min(a, b), std::max(a, b)));
}

}  // namespace maptile::pg
