\echo Use "ALTER EXTENSION maptile UPDATE" to load this file. \quit

COMMENT ON EXTENSION maptile IS
  'web maps from PostGIS tables: vector tiles, a cache and exact tile maths';

-- Hierarchy

COMMENT ON FUNCTION _tile_containment_sel(internal, oid, internal, integer) IS
  'restriction selectivity of <@, @> and &&';
COMMENT ON FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of <@, @> and &&';
COMMENT ON FUNCTION _tile_within_range(tile, tile) IS
  '<@ beside the conditions that stand for it';

ALTER OPERATOR && (tile, tile)
  SET (RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel);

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

-- Other grids

CREATE TABLE tile_grids (
  name text COLLATE "C" PRIMARY KEY CHECK (octet_length(name) BETWEEN 1 AND 200),
  definition jsonb NOT NULL
);
COMMENT ON TABLE tile_grids IS 'the built-in grids and your own, as OGC Tile Matrix Sets';
GRANT SELECT ON tile_grids TO PUBLIC;

-- Dumps leave out the built-in grids.
SELECT pg_extension_config_dump('tile_grids', $$WHERE name !~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$')$$);

-- The figures are those of OGC's registry, of Land Information New Zealand and of Geonovum. A row
-- gives the first level of a grid whose levels halve: its id, its tiles' width and height in pixels,
-- the width of a tile in the grid's units, and its columns and rows.
WITH quads (name, crs, axes, origin, top, deepest, width, height, side, across, down) AS (
  VALUES
    ('WebMercatorQuad', 'EPSG/0/3857', '["X", "Y"]', '[-20037508.342789244, 20037508.342789244]',
     0, 31, 256, 256, 40075016.685578488::float8, 1, 1),
    ('WorldMercatorWGS84Quad', 'EPSG/0/3395', '["E", "N"]',
     '[-20037508.342789244, 20037508.342789244]', 0, 24, 256, 256, 40075016.685578488, 1, 1),
    ('WorldCRS84Quad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 90]', 0, 23, 256, 256, 180, 2, 1),
    ('LonLatQuad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 90]', 0, 24, 256, 128, 360, 1, 1),
    ('GoogleCRS84Quad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 180]',
     0, 24, 256, 256, 360, 1, 1),
    ('EuropeanETRS89_LAEAQuad', 'EPSG/0/3035', '["Y", "X"]', '[5500000, 2000000]',
     0, 15, 256, 256, 4500000, 1, 1),
    ('UPSArcticWGS84Quad', 'EPSG/0/5041', '["E", "N"]', '[-14440759.350252, 18440759.350252]',
     0, 24, 256, 256, 32881518.700504, 1, 1),
    ('UPSAntarcticWGS84Quad', 'EPSG/0/5042', '["E", "N"]', '[-14440759.350252, 18440759.350252]',
     0, 24, 256, 256, 32881518.700504, 1, 1),
    ('NZTM2000Quad', 'EPSG/0/2193', '["N", "E"]', '[10438190.1652, -3260586.7284]',
     0, 21, 256, 256, 10018754.171394622, 1, 1),
    ('NetherlandsRDNewQuad', 'EPSG/0/28992', '["X", "Y"]', '[-285401.92, 903401.92]',
     0, 16, 256, 256, 880803.84, 1, 1)
  UNION ALL
  SELECT
    'UTM' || to_char(zone, 'FM00') || 'WGS84Quad', 'EPSG/0/' || (32600 + zone)::text, '["E", "N"]',
    '[-9501965.72931276, 20003931.4586255]', 1, 24, 256, 256, 20003931.4586255, 1, 2
  FROM generate_series(1, 60) AS zone
),

levels (name, crs, axes, origin, id, width, height, cell, scale, across, down) AS (
  SELECT
    q.name, q.crs, q.axes, q.origin, q.top + i, q.width, q.height, q.side / q.width / 2 ^ i,
    q.side / q.width / 2 ^ i / 0.00028 * CASE WHEN q.crs ~ 'CRS84' THEN 111319.49079327358 ELSE 1 END,
    q.across::bigint << i, q.down::bigint << i
  FROM quads AS q, generate_series(0, q.deepest - q.top) AS i
  UNION ALL
  -- Canada's scales are for 96 pixels to the inch, and 39.37 inches to the metre.
  SELECT
    'CanadianNAD83_LCC', 'EPSG/0/3978', '["E", "N"]', '[-34655800, 39310000]', c.n - 1, 256, 256,
    c.scale / (96 * 39.37)::float8, c.scale, c.across, c.down
  FROM unnest(
    ARRAY[145000000, 85000000, 50000000, 30000000, 17500000, 10000000, 6000000, 3500000, 2000000,
          1200000, 700000, 420000, 250000, 145000, 85000, 50000, 30000, 17500, 10000, 6000, 3500,
          2000, 1200, 700, 420, 250],
    ARRAY[5, 8, 13, 21, 36, 62, 103, 177, 309, 515, 882, 1470, 2469, 4257, 7262, 12344, 20574,
          35269, 61720, 102866, 176341, 308596, 514327, 881703, 1469505, 2468768],
    ARRAY[5, 8, 14, 22, 38, 66, 110, 188, 329, 548, 938, 1563, 2626, 4528, 7723, 13130, 21882,
          37512, 65646, 109409, 187558, 328227, 547044, 937790, 1562983, 2625811]
  ) WITH ORDINALITY AS c (scale, across, down, n)
)

INSERT INTO tile_grids
SELECT
  name,
  jsonb_build_object(
    'id', name, 'crs', 'http://www.opengis.net/def/crs/' || crs, 'orderedAxes', axes::jsonb,
    'tileMatrices', jsonb_agg(jsonb_build_object(
      'id', id::text, 'scaleDenominator', scale, 'cellSize', cell, 'pointOfOrigin', origin::jsonb,
      'tileWidth', width, 'tileHeight', height, 'matrixWidth', across, 'matrixHeight', down
    ) ORDER BY id))
FROM levels
GROUP BY name, crs, axes;

CREATE FUNCTION _tile_grid_check() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_grid_check' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_grid_check() IS 'refuses a grid that cannot be served';

CREATE TRIGGER check_definition BEFORE INSERT OR UPDATE ON tile_grids
  FOR EACH ROW EXECUTE FUNCTION _tile_grid_check();
COMMENT ON TRIGGER check_definition ON tile_grids IS 'refuses a grid that cannot be served';

CREATE FUNCTION _tile_grid_protect() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_grid_protect' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_grid_protect() IS 'refuses to change the built-in grids';

CREATE TRIGGER built_in_rows BEFORE UPDATE OR DELETE ON tile_grids
  FOR EACH ROW WHEN (old.name ~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$'))
  EXECUTE FUNCTION _tile_grid_protect();
COMMENT ON TRIGGER built_in_rows ON tile_grids IS 'keeps the built-in grids';

CREATE TRIGGER built_in_table BEFORE TRUNCATE ON tile_grids EXECUTE FUNCTION _tile_grid_protect();
COMMENT ON TRIGGER built_in_table ON tile_grids IS 'keeps the built-in grids';

CREATE FUNCTION tile_grid_define(
    srid integer, west float8, north float8, side float8, max_zoom integer) RETURNS jsonb
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_grid_define(integer, float8, float8, float8, integer) IS
  'the definition of a square quadtree';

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

-- Rendering

-- Not strict: null options are the defaults.
CREATE FUNCTION tile_render(source regclass, t tile, options jsonb DEFAULT '{}') RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_render(regclass, tile, jsonb) IS
  'a table or a view as one layer of a vector tile, simplified and thinned to fit';

CREATE FUNCTION _tile_render_add(internal, anyelement, tile) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_render_add(internal, anyelement, tile) IS 'adds a row to a layer';

CREATE FUNCTION _tile_render_add(internal, anyelement, tile, jsonb) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_render_add(internal, anyelement, tile, jsonb) IS 'adds a row to a layer';

CREATE FUNCTION _tile_render_combine(internal, internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_combine' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_combine(internal, internal) IS 'joins two parts of a layer';

CREATE FUNCTION _tile_render_serialize(internal) RETURNS bytea
  AS 'MODULE_PATHNAME', 'tile_render_serialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_serialize(internal) IS 'sends a part of a layer from a worker';

CREATE FUNCTION _tile_render_deserialize(bytea, internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_deserialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_deserialize(bytea, internal) IS
  'receives a part of a layer from a worker';

CREATE FUNCTION _tile_render_finish(internal) RETURNS bytea
  AS 'MODULE_PATHNAME', 'tile_render_finish' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_finish(internal) IS 'writes a layer';

-- A hash aggregate cannot see how large these states are, so SSPACE steers the planner from one
-- with many groups.
CREATE AGGREGATE tile_render_agg("row" anyelement, t tile) (
  SFUNC = _tile_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_render_agg(anyelement, tile) IS 'tile_render for the rows of any query';

CREATE AGGREGATE tile_render_agg("row" anyelement, t tile, options jsonb) (
  SFUNC = _tile_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_render_agg(anyelement, tile, jsonb) IS
  'tile_render for the rows of any query';

-- Rendering on other grids

CREATE FUNCTION tile_grid_render(
    source regclass, z integer, x integer, y integer, grid text, options jsonb DEFAULT '{}')
  RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_grid_render(regclass, integer, integer, integer, text, jsonb) IS
  'tile_render for a tile of any grid';

CREATE FUNCTION _tile_grid_render_add(internal, anyelement, integer, integer, integer, text)
  RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_render_add' LANGUAGE C STABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_grid_render_add(
    internal, anyelement, integer, integer, integer, text) IS 'adds a row to a layer';

CREATE AGGREGATE tile_grid_render_agg(
    "row" anyelement, z integer, x integer, y integer, grid text) (
  SFUNC = _tile_grid_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_grid_render_agg(anyelement, integer, integer, integer, text) IS
  'tile_render_agg for a tile of any grid';

CREATE FUNCTION _tile_grid_render_add(internal, anyelement, integer, integer, integer, text, jsonb)
  RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_render_add' LANGUAGE C STABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_grid_render_add(
    internal, anyelement, integer, integer, integer, text, jsonb) IS 'adds a row to a layer';

CREATE AGGREGATE tile_grid_render_agg(
    "row" anyelement, z integer, x integer, y integer, grid text, options jsonb) (
  SFUNC = _tile_grid_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_grid_render_agg(anyelement, integer, integer, integer, text, jsonb) IS
  'tile_render_agg for a tile of any grid';

-- Reading vector tiles

-- Not strict: without a tile, the geometry is in grid units.
CREATE FUNCTION tile_features(mvt bytea, t tile DEFAULT NULL)
  RETURNS TABLE (layer text, id numeric, geom geometry, properties jsonb)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_features(bytea, tile) IS
  'the features of a vector tile, in EPSG:3857 if its tile is given, or else in grid units';

-- Publishing

-- Dumps name this language and _tile_note_edit(), so neither can ever change.
CREATE FUNCTION _tile_tileset_handler() RETURNS language_handler
  AS 'MODULE_PATHNAME', 'tile_tileset_handler' LANGUAGE C;
COMMENT ON FUNCTION _tile_tileset_handler() IS 'serves a tile of a tileset';

CREATE FUNCTION _tile_tileset_validator(oid) RETURNS void
  AS 'MODULE_PATHNAME', 'tile_tileset_validator' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_tileset_validator(oid) IS 'checks the form of a tileset''s definition';

CREATE TRUSTED LANGUAGE maptile HANDLER _tile_tileset_handler VALIDATOR _tile_tileset_validator;
COMMENT ON LANGUAGE maptile IS 'the functions that tile_publish makes, whose body is JSON';

CREATE FUNCTION _tile_note_edit() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_note_edit' LANGUAGE C;
COMMENT ON FUNCTION _tile_note_edit() IS 'records where a watched table was edited';

-- Only the library uses these two tables, and dumps leave their rows out. Row security with no
-- policy keeps them closed even after GRANT ... ON ALL TABLES. Vacuum must not
-- shorten them, for which it would lock everyone out.
CREATE TABLE _tile_cache (
  tileset bigint NOT NULL,
  hash bigint NOT NULL,
  z integer NOT NULL,
  x integer NOT NULL,
  y integer NOT NULL,
  fingerprint bigint NOT NULL,
  drawn_at timestamptz NOT NULL,
  seen bytea NOT NULL,
  reach bytea NOT NULL,
  mvt bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE _tile_cache ALTER mvt SET STORAGE EXTERNAL, ENABLE ROW LEVEL SECURITY;
CREATE INDEX _tile_cache_key ON _tile_cache (tileset, hash);
COMMENT ON TABLE _tile_cache IS 'the tiles that tilesets keep, each with the snapshot it was drawn in';
COMMENT ON INDEX _tile_cache_key IS 'finds a tile, or a share of a tileset''s tiles';

CREATE TABLE _tile_edits (
  log bigint NOT NULL,
  writer bigint NOT NULL,
  since bigint NOT NULL,
  earlier bytea NOT NULL,
  boxes bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE _tile_edits ALTER boxes SET STORAGE EXTERNAL, ENABLE ROW LEVEL SECURITY;
CREATE INDEX _tile_edits_key ON _tile_edits (log, writer);
COMMENT ON TABLE _tile_edits IS 'where watched tables were edited, and by which transactions';
COMMENT ON INDEX _tile_edits_key IS 'finds the records of a trigger';

CREATE FUNCTION tile_publish(name text, layers jsonb, options jsonb DEFAULT '{}')
  RETURNS regprocedure
  AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION tile_publish(text, jsonb, jsonb) IS
  'makes or replaces a function that serves tables as vector tiles';

CREATE FUNCTION tile_unpublish(name text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION tile_unpublish(text) IS 'removes a tileset, its triggers and its cache';

CREATE FUNCTION tile_expire(name text, area geometry DEFAULT NULL) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION tile_expire(text, geometry) IS
  'forgets a tileset''s cached tiles in an area, or all';

CREATE FUNCTION tile_json(name text, url text) RETURNS jsonb
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT COST 100000;
COMMENT ON FUNCTION tile_json(text, text) IS 'a tileset''s TileJSON';

CREATE FUNCTION _tile_layers_json(layers jsonb, options jsonb DEFAULT '{}') RETURNS jsonb
  AS 'MODULE_PATHNAME', 'tile_layers_json' LANGUAGE C STABLE STRICT COST 100000;
COMMENT ON FUNCTION _tile_layers_json(jsonb, jsonb) IS 'the TileJSON of layers that are not published';

CREATE FUNCTION _tile_cache_size(tileset oid, OUT tiles bigint, OUT bytes bigint)
  AS 'MODULE_PATHNAME', 'tile_cache_size' LANGUAGE C STABLE STRICT COST 1000;
COMMENT ON FUNCTION _tile_cache_size(oid) IS 'how much of a tileset''s cache is good';

CREATE VIEW tile_tilesets AS
  SELECT CASE WHEN pg_function_is_visible(p.oid) THEN quote_ident(p.proname)
              ELSE p.oid::regproc::text END COLLATE "default" AS name,
         p.prosrc::jsonb -> 'layers' AS layers,
         p.prosrc::jsonb -> 'options' AS options,
         (_tile_cache_size(p.oid)).tiles AS cached_tiles,
         (_tile_cache_size(p.oid)).bytes AS cached_bytes
  FROM (SELECT oid, proname, prosrc FROM pg_catalog.pg_proc
        WHERE prolang = (SELECT oid FROM pg_catalog.pg_language WHERE lanname = 'maptile')
        OFFSET 0) AS p;
GRANT SELECT ON tile_tilesets TO PUBLIC;
COMMENT ON VIEW tile_tilesets IS 'the published tilesets';

-- The tiles that hold something, and what the maptile command asks

CREATE FUNCTION tile_occupied(name text, zoom integer, area geometry DEFAULT NULL)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_occupied(text, integer, geometry) IS
  'the tiles of a zoom in which a tileset may have a feature';

CREATE FUNCTION _tile_export_source(
    source text, OUT function text, OUT relation regclass, OUT cache_bytes bigint, OUT grid text,
    OUT min_zoom integer, OUT max_zoom integer)
  AS 'MODULE_PATHNAME', 'tile_export_source' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_source(text) IS
  'finds a tileset or else a table, checks it, and locks what it reads';

CREATE FUNCTION _tile_export_json(source text, with_bounds boolean) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'tile_export_json' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_json(text, boolean) IS 'the TileJSON of a tileset or a table';

CREATE FUNCTION _tile_export_plan(source text, min_zoom integer, max_zoom integer, box float8[])
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME', 'tile_export_plan' LANGUAGE C STABLE STRICT COST 10000;
COMMENT ON FUNCTION _tile_export_plan(text, integer, integer, float8[]) IS
  'tile_occupied for a tileset or a table in any grid, over several zooms, in the order of PMTiles';
