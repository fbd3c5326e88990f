-- Reading vector tiles

-- Not strict: without a tile, the geometry is in grid units.
CREATE FUNCTION tile_features(mvt bytea, t tile DEFAULT NULL)
  RETURNS TABLE (layer text, id numeric, geom geometry, properties jsonb)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_features(bytea, tile) IS
  'the features of a vector tile, in EPSG:3857 if its tile is given, or else in grid units';
