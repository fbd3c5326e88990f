-- Selecting a tile's features

DROP FUNCTION _tile_search_small(tile, float8, integer, integer);

CREATE FUNCTION _tile_filter_joinsel(internal, oid, internal, smallint, internal) RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_filter_joinsel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_filter_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of && with a feature';

ALTER OPERATOR && (geometry, tile) SET (JOIN = _tile_filter_joinsel);
ALTER OPERATOR && (tile, geometry) SET (JOIN = _tile_filter_joinsel);
ALTER OPERATOR && (geography, tile) SET (JOIN = _tile_filter_joinsel);
ALTER OPERATOR && (tile, geography) SET (JOIN = _tile_filter_joinsel);
