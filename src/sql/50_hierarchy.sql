-- Hierarchy

CREATE FUNCTION tile_parent(t tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_parent(tile) IS 'the tile one zoom up; null for the root';

CREATE FUNCTION tile_parent(t tile, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_parent(tile, integer) IS 'the ancestor at a zoom';

CREATE FUNCTION _tile_children_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_children_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_children_support(internal) IS 'planner support for tile_children';

CREATE FUNCTION tile_children(t tile) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 4 SUPPORT _tile_children_support;
COMMENT ON FUNCTION tile_children(tile) IS 'the four tiles one zoom down';

CREATE FUNCTION tile_children(t tile, zoom integer) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 256 SUPPORT _tile_children_support;
COMMENT ON FUNCTION tile_children(tile, integer) IS 'the descendants at a zoom';

CREATE FUNCTION _tile_ancestors_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_ancestors_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_ancestors_support(internal) IS 'planner support for tile_ancestors';

CREATE FUNCTION tile_ancestors(t tile) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 16 SUPPORT _tile_ancestors_support;
COMMENT ON FUNCTION tile_ancestors(tile) IS 'every tile above, root first';

CREATE FUNCTION _tile_neighbors_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_neighbors_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_neighbors_support(internal) IS 'planner support for tile_neighbors';

CREATE FUNCTION tile_neighbors(t tile, distance integer DEFAULT 1) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 8 SUPPORT _tile_neighbors_support;
COMMENT ON FUNCTION tile_neighbors(tile, integer) IS
  'the other tiles of the same zoom within some steps';

CREATE FUNCTION _tile_compact_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_compact_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_compact_support(internal) IS 'planner support for tile_compact';

CREATE FUNCTION tile_compact(tiles tile[]) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 100 SUPPORT _tile_compact_support;
COMMENT ON FUNCTION tile_compact(tile[]) IS 'the fewest tiles with the same area';

CREATE FUNCTION tile_offset(t tile, dx integer, dy integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_offset(tile, integer, integer) IS
  'the tile some steps east and south; null off the map';

CREATE FUNCTION tile_distance(a tile, b tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_distance(tile, tile) IS 'king''s moves between tiles of one zoom';

CREATE FUNCTION tile_last_descendant(t tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_last_descendant(tile) IS 'the last tile within this one, in quadkey order';

CREATE FUNCTION _tile_lineage(t tile) RETURNS tile[]
  AS 'MODULE_PATHNAME', 'tile_lineage' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_lineage(tile) IS 'a tile and its ancestors';

-- The operators never raise an error, so indexes serve them under row-level security too.

CREATE FUNCTION _tile_within_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_within_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_within_support(internal) IS 'planner support for <@';

CREATE FUNCTION _tile_contains_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_contains_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_contains_support(internal) IS 'planner support for @>';

CREATE FUNCTION _tile_overlaps_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_overlaps_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_overlaps_support(internal) IS 'planner support for &&';

CREATE FUNCTION _tile_within_range_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_within_range_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_within_range_support(internal) IS
  'planner support for _tile_within_range';

CREATE FUNCTION _tile_containment_sel(internal, oid, internal, integer) RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_containment_sel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_containment_sel(internal, oid, internal, integer) IS
  'restriction selectivity of <@, @> and &&';

CREATE FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal)
  RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_containment_joinsel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of <@, @> and &&';

CREATE FUNCTION tile_within(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_within_support;
COMMENT ON FUNCTION tile_within(tile, tile) IS 'implements <@';

CREATE FUNCTION tile_contains(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_contains_support;
COMMENT ON FUNCTION tile_contains(tile, tile) IS 'implements @>';

CREATE FUNCTION tile_overlaps(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_overlaps_support;
COMMENT ON FUNCTION tile_overlaps(tile, tile) IS 'implements &&';

CREATE FUNCTION _tile_within_range(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_within' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_within_range_support;
COMMENT ON FUNCTION _tile_within_range(tile, tile) IS
  '<@ beside the conditions that stand for it';

CREATE OPERATOR <@ (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_within, COMMUTATOR = @>,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
);
COMMENT ON OPERATOR <@ (tile, tile) IS 'is contained by, or equal';

CREATE OPERATOR @> (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_contains, COMMUTATOR = <@,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
);
COMMENT ON OPERATOR @> (tile, tile) IS 'contains, or equal';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
);
COMMENT ON OPERATOR && (tile, tile) IS 'either contains the other';
