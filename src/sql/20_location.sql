-- From a point to its tile, and from a tile to the ground

CREATE FUNCTION tile_at(lon float8, lat float8, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_lonlat' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(float8, float8, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom geometry, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_point' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(geometry, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom geography, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_point' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(geography, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom text, zoom integer) RETURNS tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_at(geom::geometry, zoom);
COMMENT ON FUNCTION tile_at(text, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_bounds(
    t tile, OUT west float8, OUT south float8, OUT east float8, OUT north float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_bounds(tile) IS 'the edges in degrees';

CREATE FUNCTION tile_envelope(t tile, srid integer DEFAULT 3857, margin float8 DEFAULT 0)
  RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION tile_envelope(tile, integer, float8) IS 'the outline as a polygon';

CREATE FUNCTION tile_to_geometry(t tile) RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION tile_to_geometry(tile) IS 'implements the cast to geometry';

CREATE CAST (tile AS geometry) WITH FUNCTION tile_to_geometry(tile);
COMMENT ON CAST (tile AS geometry) IS 'the envelope in EPSG:3857';

CREATE FUNCTION tile_center(t tile, srid integer DEFAULT 3857) RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_center(tile, integer) IS 'the point in the middle of the tile''s image';

CREATE FUNCTION tile_area(t tile) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_area(tile) IS 'square metres on the WGS 84 ellipsoid';
