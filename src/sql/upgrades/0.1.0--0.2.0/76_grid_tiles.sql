-- The tiles of other grids. These read tile_grids, so none is immutable.

CREATE FUNCTION tile_grid_at(
    geom geometry, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_at(
    geometry, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_at(
    geom geography, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_at(
    geography, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_at(
    geom text, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_at(geom::geometry, zoom, grid);
COMMENT ON FUNCTION tile_grid_at(
    text, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_envelope(
    z integer, x integer, y integer, grid text, srid integer DEFAULT NULL, margin float8 DEFAULT 0)
  RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION tile_grid_envelope(integer, integer, integer, text, integer, float8) IS
  'a grid''s tile as a polygon';

CREATE FUNCTION tile_grid_resolution(zoom integer, grid text) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_grid_resolution(integer, text) IS 'a grid''s units in a pixel';

CREATE FUNCTION tile_grid_pixel(
    geom geometry, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_pixel(
    geometry, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION tile_grid_pixel(
    geom geography, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_pixel(
    geography, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION tile_grid_pixel(
    geom text, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_pixel(geom::geometry, z, x, y, grid);
COMMENT ON FUNCTION tile_grid_pixel(
    text, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION _tile_grid_cover_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_cover_support' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_cover_support(internal) IS 'planner support for tile_grid_cover';

CREATE FUNCTION tile_grid_cover(
    geom geometry, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_grid_cover_support;
COMMENT ON FUNCTION tile_grid_cover(
    geometry, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION tile_grid_cover(
    geom geography, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_grid_cover_support;
COMMENT ON FUNCTION tile_grid_cover(
    geography, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION tile_grid_cover(
    geom text, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC
    SELECT c.z, c.x, c.y FROM tile_grid_cover(geom::geometry, zoom, grid, mode, margin) AS c;
  END;
COMMENT ON FUNCTION tile_grid_cover(
    text, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION _tile_grid_search_geometry(
    z integer, x integer, y integer, grid text, margin float8, srid integer, box integer)
  RETURNS geometry
  AS 'MODULE_PATHNAME', 'tile_grid_search_geometry' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_search_geometry(
    integer, integer, integer, text, float8, integer, integer) IS
  'one of the boxes in which an index finds the features of a grid''s tile, or null';

CREATE FUNCTION _tile_grid_search_geography(
    z integer, x integer, y integer, grid text, margin float8, srid integer) RETURNS geography
  AS 'MODULE_PATHNAME', 'tile_grid_search_geography' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_search_geography(integer, integer, integer, text, float8, integer) IS
  'the box in which an index finds the features of a grid''s tile';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom geometry, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    geometry, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom geography, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    geography, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom text, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_bbox_intersects(geom::geometry, z, x, y, grid, margin, srid);
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    text, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';
