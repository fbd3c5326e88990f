-- Pixels and scale

CREATE FUNCTION tile_world_size(zoom float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_size(float8, float8) IS 'the world''s side in pixels';

CREATE FUNCTION tile_world_pixel(
    lon float8, lat float8, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_pixel(float8, float8, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom geometry, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_world_pixel(geometry, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom geography, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_world_pixel(geography, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom text, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_point_world_pixel(geom::geometry, zoom, size);
COMMENT ON FUNCTION tile_point_world_pixel(text, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_world_lonlat(
    px float8, py float8, zoom float8, size float8 DEFAULT 256, OUT lon float8, OUT lat float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_lonlat(float8, float8, float8, float8) IS
  'the point at a position in the world image';

CREATE FUNCTION tile_pixel(
    lon float8, lat float8, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_pixel(float8, float8, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom geometry, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_pixel(geometry, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom geography, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_pixel(geography, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom text, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_point_pixel(geom::geometry, t, size);
COMMENT ON FUNCTION tile_point_pixel(text, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_lonlat(
    px float8, py float8, t tile, size float8 DEFAULT 256, OUT lon float8, OUT lat float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_lonlat(float8, float8, tile, float8) IS
  'the point at a position in a tile''s image';

CREATE FUNCTION tile_from_pixel(px float8, py float8, zoom integer, size float8 DEFAULT 256)
  RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_pixel(float8, float8, integer, float8) IS
  'the tile that holds a position in the world image';

CREATE FUNCTION tile_resolution(zoom float8, lat float8 DEFAULT 0, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_resolution(float8, float8, float8) IS 'ground metres per pixel';

CREATE FUNCTION tile_scale(
    zoom float8, lat float8 DEFAULT 0, dpi float8 DEFAULT 96, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_scale(float8, float8, float8, float8) IS 'the scale denominator';

CREATE FUNCTION tile_zoom_for_resolution(
    resolution float8, lat float8 DEFAULT 0, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_zoom_for_resolution(float8, float8, float8) IS
  'the fractional zoom that has this many ground metres per pixel';

CREATE FUNCTION tile_zoom_for_scale(
    scale float8, lat float8 DEFAULT 0, dpi float8 DEFAULT 96, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_zoom_for_scale(float8, float8, float8, float8) IS
  'the fractional zoom that has this scale denominator';

CREATE FUNCTION tile_zoom_to_fit(
    geom geometry, width float8, height float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_zoom_to_fit(geometry, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION tile_zoom_to_fit(
    geom geography, width float8, height float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_zoom_to_fit(geography, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION tile_zoom_to_fit(geom text, width float8, height float8, size float8 DEFAULT 256)
  RETURNS float8
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
  RETURN tile_zoom_to_fit(geom::geometry, width, height, size);
COMMENT ON FUNCTION tile_zoom_to_fit(text, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION _tile_viewport_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_viewport_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_viewport_support(internal) IS 'planner support for tile_viewport';

CREATE FUNCTION tile_viewport(
    lon float8, lat float8, zoom integer, width float8, height float8, size float8 DEFAULT 256,
    OUT tile tile, OUT px float8, OUT py float8) RETURNS SETOF record
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 20 SUPPORT _tile_viewport_support;
COMMENT ON FUNCTION tile_viewport(float8, float8, integer, float8, float8, float8) IS
  'the tiles of a window, and where their corners are drawn';
