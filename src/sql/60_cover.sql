-- From a geometry to its tiles

CREATE FUNCTION _tile_cover_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_support(internal) IS 'planner support for tile_cover';

CREATE FUNCTION tile_cover(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_support;
COMMENT ON FUNCTION tile_cover(geometry, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION tile_cover(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_support;
COMMENT ON FUNCTION tile_cover(geography, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION tile_cover(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC SELECT tile_cover(geom::geometry, zoom, mode, margin); END;
COMMENT ON FUNCTION tile_cover(text, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION _tile_cover_compact_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_compact_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_compact_support(internal) IS
  'planner support for tile_cover_compact';

CREATE FUNCTION tile_cover_compact(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_compact_support;
COMMENT ON FUNCTION tile_cover_compact(geometry, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_cover_compact(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_compact_support;
COMMENT ON FUNCTION tile_cover_compact(geography, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_cover_compact(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC SELECT tile_cover_compact(geom::geometry, zoom, mode, margin); END;
COMMENT ON FUNCTION tile_cover_compact(text, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_count(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION tile_count(geometry, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION tile_count(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION tile_count(geography, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION tile_count(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0) RETURNS bigint
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 200
  RETURN tile_count(geom::geometry, zoom, mode, margin);
COMMENT ON FUNCTION tile_count(text, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION _tile_cover_bbox_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_bbox_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_bbox_support(internal) IS 'planner support for tile_cover_bbox';

CREATE FUNCTION tile_cover_bbox(west float8, south float8, east float8, north float8, zoom integer)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_bbox_support;
COMMENT ON FUNCTION tile_cover_bbox(float8, float8, float8, float8, integer) IS
  'the tiles of a box in degrees';

CREATE FUNCTION tile_enclosing(geom geometry) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_enclosing(geometry) IS 'the smallest tile that holds a shape';

CREATE FUNCTION tile_enclosing(geom geography) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_enclosing(geography) IS 'the smallest tile that holds a shape';

CREATE FUNCTION tile_enclosing(geom text) RETURNS tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
  RETURN tile_enclosing(geom::geometry);
COMMENT ON FUNCTION tile_enclosing(text) IS 'the smallest tile that holds a shape';
