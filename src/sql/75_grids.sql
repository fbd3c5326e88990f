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

CREATE FUNCTION _tile_skip_row() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_skip_row' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_skip_row() IS 'leaves out the row that a trigger fires for';

-- A subscriber has the built-in grids already, so its first copy of this table would fail on them.
CREATE TRIGGER built_in_copies BEFORE INSERT ON tile_grids
  FOR EACH ROW WHEN (new.name ~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$'))
  EXECUTE FUNCTION _tile_skip_row();
ALTER TABLE tile_grids ENABLE REPLICA TRIGGER built_in_copies;
COMMENT ON TRIGGER built_in_copies ON tile_grids IS 'leaves out a publisher''s built-in grids';

CREATE FUNCTION tile_grid_define(
    srid integer, west float8, north float8, side float8, max_zoom integer) RETURNS jsonb
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_grid_define(integer, float8, float8, float8, integer) IS
  'the definition of a square quadtree';
