-- Sampling

CREATE FUNCTION _tile_sample_next(key tile, t tile, depth integer, margin float8) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_sample_next' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_next(tile, tile, integer, float8) IS
  'the key at which tile_sample goes on after this one';

CREATE FUNCTION _tile_sample_keeps(key tile, t tile, depth integer, margin float8) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_sample_keeps' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_keeps(tile, tile, integer, float8) IS
  'whether tile_sample wants a row with this key';

CREATE FUNCTION _tile_sample_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_sample_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_support(internal) IS 'planner support for tile_sample';

CREATE FUNCTION tile_sample(
    source anyelement, tile_column text, t tile, depth integer DEFAULT 6, margin float8 DEFAULT 0)
  RETURNS SETOF anyelement
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000 SUPPORT _tile_sample_support;
COMMENT ON FUNCTION tile_sample(anyelement, text, tile, integer, float8) IS
  'an even sample of a table''s rows in a tile';
