-- Other grids: their table, and their tiles against arithmetic and PostGIS.
SET jit = off;
\pset format unaligned
\pset tuples_only on
DO $$ BEGIN PERFORM setseed(0.7); END $$;

SELECT bool_and(tile_grid_at(p, z, 'WebMercatorQuad') = (z, tile_x(t), tile_y(t))
                AND tile_grid_envelope(z, tile_x(t), tile_y(t), 'WebMercatorQuad') = tile_envelope(t)
                AND tile_grid_pixel(p, z, tile_x(t), tile_y(t), 'WebMercatorQuad') = tile_point_pixel(p, t)
                AND tile_grid_resolution(z, 'WebMercatorQuad') = tile_resolution(z)) AS as_the_plain_functions
FROM (SELECT ST_Point(uniform(-200, 200), uniform(-90, 90), 4326), i % 32 FROM generate_series(1, 200) i) q(p, z),
  tile_at(p, z) t;

-- Grids as agencies publish them.
CREATE FUNCTION level(id text, cell float8, origin text, across integer, down integer, more jsonb DEFAULT '{}')
RETURNS jsonb RETURN jsonb_build_object('id', id, 'cellSize', cell, 'pointOfOrigin', origin::jsonb, 'tileWidth', 256,
                                        'tileHeight', 256, 'matrixWidth', across, 'matrixHeight', down) || more;
CREATE FUNCTION grid(crs jsonb, VARIADIC levels jsonb[]) RETURNS jsonb
  RETURN jsonb_build_object('crs', crs, 'tileMatrices', levels);
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990030, '+proj=robin +lon_0=150 +datum=WGS84');
INSERT INTO tile_grids VALUES
  ('swiss', grid('"urn:ogc:def:crs:EPSG::2056"', level('lv95:a', 4000, '[2420000, 1350000]', 1, 1),
                 level('lv95:b', 650, '[2420000, 1350000]', 3, 2), level('lv95:c', 100, '[2420000, 1350000]', 19, 13))),
  ('upward', grid('"epsg:27700"', VARIADIC ARRAY(
     SELECT level(z::text, round(3333.3333333 / 2 ^ z::numeric, 5), '[-0.1, 0.3]', 1 << z, 3 << z,
         '{"cornerOfOrigin": "bottomLeft"}')
     FROM generate_series(3, 0, -1) z))),
  ('tiny', tile_grid_define(25832, 500000.1, 5600000.7, 100, 3)),
  ('pacific', tile_grid_define(990030, -1.8e7, 1.8e7, 3.6e7, 5)),
  ('deep', tile_grid_define(4326, 0, 180, 360, 31));
INSERT INTO tile_grids
SELECT 'axes ' || i, grid(crs::jsonb, level('0', 1, origin, 1, 1)) || jsonb_build_object('orderedAxes', axes::jsonb)
FROM (VALUES (1, '"EPSG:3035"', NULL, '[20, 10]'), (2, '"EPSG:3035"', '["X", "Y"]', '[10, 20]'),
             (3, '{"uri": "https://www.opengis.net/def/crs/EPSG/0/2193"}', '["Y", "X"]', '[20, 10]'),
             (4, '"EPSG:2180"', '["X", "Y"]', '[20, 10]'), (5, '"EPSG:4326"', NULL, '[20, 10]'),
             (6, '"urn:ogc:def:crs:OGC:1.3:CRS84"', NULL, '[10, 20]'), (7, '"EPSG:4326"', '["lon", "lat"]', '[10, 20]'),
             (8, '"EPSG:32661"', NULL, '[20, 10]'), (9, '"ESRI:102003"', NULL, '[10, 20]')) v(i, crs, axes, origin);
SELECT string_agg(DISTINCT Box2D(tile_grid_envelope(0, 0, 0, name))::text, ' ') FROM tile_grids WHERE name LIKE 'axes%';
DELETE FROM tile_grids WHERE name LIKE 'axes%';
SELECT tile_grid_at(ST_Point(2600000, 1200000, 2056), 2, 'swiss'), tile_grid_at(ST_Point(1, 1, 27700), 2, 'upward'),
       tile_grid_resolution(3, 'upward') * 8 = tile_grid_resolution(0, 'upward');
-- This projection folds the South Pacific onto Switzerland.
SELECT tile_grid_at(ST_Transform(p, 2056), 0, 'swiss'), tile_grid_at(p, 0, 'swiss') IS NULL,
       (SELECT count(*) FROM tile_grid_cover(ST_Buffer(p, 1), 0, 'swiss'))
FROM ST_Point(-172.6, -46.9, 4326) p;

-- What cannot be served is refused, with the reason.
CREATE FUNCTION refusal(definition jsonb) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO tile_grids VALUES ('bad', definition);
  RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
SELECT refusal(bad) FROM level('0', 1, '[0, 0]', 1, 1) good, unnest(ARRAY[
  '[]', '{}', '{"crs": "EPSG:2056", "tileMatrices": []}', grid('null', good), grid('"EPSG:1"', good),
      grid('"2056"', good),
  grid('"EPSG:4978"', good), grid('{"wkt": {}}', good), grid('"x'';--:1"', good), grid('"EPSG:2056"', good, good),
  grid('"EPSG:2056"', good) || '{"orderedAxes": ["up", "down"]}', grid('"EPSG:2056"', good - 'cellSize'),
  grid('"EPSG:2056"', VARIADIC array_fill(good, '{65}'))] || ARRAY(
    SELECT grid('"EPSG:2056"', good || change) FROM unnest(ARRAY[
      '{"variableMatrixWidths": [{"coalesce": 2}]}', '{"cellSize": 0}', '{"cellSize": "1m"}', '{"tileWidth": 2.5}',
      '{"matrixHeight": 1e10}', '{"pointOfOrigin": [1]}', '{"pointOfOrigin": [1, 1e400]}',
          '{"cornerOfOrigin": "centre"}',
      '{"cellSize": 1e-9, "pointOfOrigin": [1e9, 0]}']::jsonb[]) change)) bad;
UPDATE tile_grids SET definition = '{}' WHERE name = 'tiny';
\set VERBOSITY terse
UPDATE tile_grids SET name = 'mine' WHERE name = 'LonLatQuad';
DELETE FROM tile_grids WHERE name = 'UTM07WGS84Quad';
TRUNCATE tile_grids;

-- Some tiles of some levels of each kind of grid, with the first and the last.
CREATE TABLE levels AS
SELECT name, z, (m ->> 'matrixWidth')::bigint AS across, (m ->> 'matrixHeight')::bigint AS down
FROM tile_grids, jsonb_array_elements(definition -> 'tileMatrices') WITH ORDINALITY e(m, n),
     LATERAL (SELECT coalesce(substring(m ->> 'id' FROM '^\d+$')::integer, n::integer - 1)) l(z)
WHERE name !~ 'UTM|WebMercator' OR name = 'UTM31WGS84Quad';
CREATE TABLE tiles AS
SELECT *, tile_grid_envelope(z, x, y, name) AS box FROM (
  SELECT *, floor(least(greatest(uniform(-0.3, 1.3), 0) * across, across - 1))::integer AS x,
            floor(least(greatest(uniform(-0.3, 1.3), 0) * down, down - 1))::integer AS y
  FROM levels, generate_series(1, 6)) q;

-- A tile owns its west and north edges to the last bit, and the last tiles own the other two.
SELECT count(*) > 1000,
       bool_and(tile_grid_at(ST_Point(ST_XMin(box), ST_YMax(box), srid), z, name) = (z, x, y)),
       bool_and(x = 0 OR (tile_grid_at(ST_Point(ST_XMin(box) - abs(ST_XMin(box)) * 1.2e-16 - 1e-300, ST_YMax(box),
           srid), z, name)).x = x - 1),
       bool_and((tile_grid_at(ST_Point(ST_XMax(box), ST_YMax(box), srid), z, name)).x = least(x + 1::bigint,
           across - 1)),
       bool_and((tile_grid_at(ST_Point(ST_XMin(box), ST_YMin(box), srid), z, name)).y =
                CASE name WHEN 'upward' THEN greatest(y - 1, 0) ELSE least(y + 1::bigint, down - 1) END),
       bool_and(ARRAY(SELECT tile_grid_cover(box, z, name))::text = ARRAY[(z, x, y)]::text)
FROM tiles, ST_SRID(box) srid;

-- Covers in the grid's own SRID, against PostGIS on every tile nearby.
CREATE TABLE shapes AS
SELECT name, z, x, y, across, down, row_number() OVER () AS id,
       random_shape(x % 5 + y % 5 + z, ST_Centroid(box), 2.5 * (ST_YMax(box) - ST_YMin(box))) AS geom
FROM tiles WHERE z < 20 AND random() < 0.15 AND name !~ 'World|CRS84|LonLat|deep';
SELECT count(*) > 60, bool_and(
  ARRAY(SELECT (c.x, c.y) FROM tile_grid_cover(geom, z, name, margin => margin) c ORDER BY c.x, c.y) =
  ARRAY(SELECT (i, j) FROM generate_series(greatest(x - 5, 0), least(x + 5, across - 1)::integer) i,
                           generate_series(greatest(y - 5, 0), least(y + 5, down - 1)::integer) j
        WHERE EXISTS (SELECT FROM ST_Dump(shapes.geom) d
                      WHERE ST_Intersects(d.geom, tile_grid_envelope(z, i, j, name, margin => margin))) ORDER BY i, j))
FROM shapes, LATERAL (SELECT id % 2 * 0.3) m(margin);

-- At every level, at and beside the poles, on the cuts and anywhere: a point in another SRID, and a
-- short line from it, are found by the filter in each tile that they cover.
CREATE TABLE marks AS
SELECT name, z, ST_Point(lon, lat, 4326) AS point, 10 ^ uniform(-1, 0.5) * 180 / (down + 9) AS length
FROM levels, generate_series(1, 4) i, LATERAL (SELECT
  CASE WHEN i = 1 THEN ('{180,-180,85,-30}'::float8[])[1 + z % 4] + uniform(-90, 90) / down ELSE uniform(-180, 180) END,
  CASE WHEN i = 2 THEN (z % 2 * 2 - 1) * (90 - uniform(0, 90) / down) ELSE uniform(-89, 89) END) p(lon, lat)
WHERE z < 25;
SET client_min_messages = error;
SELECT count(*) > 1500, array_agg((name, c, ST_AsEWKT(geom)))
  FILTER (WHERE NOT tile_grid_bbox_intersects(geom, c.z, x, y, name))
FROM marks, ST_MakeLine(point, ST_Point(ST_X(point) - length / 2, ST_Y(point) - sign(ST_Y(point)) * length / 4,
  4326)) line,
     unnest(ARRAY[point, line, ST_Transform(line, CASE WHEN ST_Y(point) > 0 THEN 3413 ELSE 3031 END)]) geom,
     tile_grid_cover(geom, marks.z, name) c;
RESET client_min_messages;

-- Caps and bands of the Earth, in any form, hold the tiles whose centres are on them.
CREATE FUNCTION place_of(point geometry) RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
  place geometry;
BEGIN
  place := ST_Transform(point, 4326);
  RETURN CASE WHEN ST_DWithin(ST_Transform(place, ST_SRID(point)), point, 100) THEN place END;
EXCEPTION WHEN OTHERS THEN
  RETURN NULL;
END $$;
SELECT name, count(*), bool_and(found = wanted), bool_or(cardinality(wanted) > 20) FROM (VALUES
  ('UPSArcticWGS84Quad', 5), ('UTM31WGS84Quad', 4), ('CanadianNAD83_LCC', 3), ('pacific', 5),
      ('WorldCRS84Quad', 4)) g(name, z),
  LATERAL (SELECT array_agg(ARRAY[x, y, ST_Y(place)] ORDER BY x, y)
      FROM levels l, generate_series(0, across::integer - 1) x,
             generate_series(0, down::integer - 1) y, ST_Centroid(tile_grid_envelope(g.z, x, y, g.name)) centre,
                 place_of(centre) place
           WHERE (l.name, l.z) = (g.name, g.z) AND place IS NOT NULL) c(centres),
  LATERAL (SELECT ST_MakePolygon(ST_MakeLine(ST_Point(i % 360 - 180, 41, 4326))),
      ST_MakePolygon(ST_MakeLine(ST_Point(i % 360 - 180, -21, 4326)))
           FROM generate_series(0, 360) i) r(north, south),
  LATERAL (VALUES
    (41, 90, ARRAY(SELECT (x, y)::text FROM tile_grid_cover(north::geography, z, name, 'center') ORDER BY x, y)),
    (-90, -21, ARRAY(SELECT (x, y)::text FROM tile_grid_cover(south::geography, z, name, 'center') ORDER BY x, y)),
    (-90, -21, ARRAY(SELECT (x, y)::text FROM tile_grid_cover(ST_Transform(south, 3031), z, name, 'center')
        ORDER BY x, y)),
    (-21, 90, ARRAY(SELECT (x, y)::text FROM tile_grid_cover(ST_Transform(south, 3413), z, name, 'center')
        ORDER BY x, y)),
    (-21, 41, ARRAY(SELECT (x, y)::text
        FROM tile_grid_cover(ST_MakeEnvelope(0, -21, 360, 41, 4326), z, name, 'center') ORDER BY x, y)),
    (-21, 41, ARRAY(SELECT (x, y)::text
        FROM tile_grid_cover(ST_Transform(ST_MakeEnvelope(-180, -21, 180, 41, 4326), 3857), z, name, 'center')
        ORDER BY x, y))
  ) f(low, high, found),
  LATERAL (SELECT ARRAY(SELECT (centres[i][1], centres[i][2])::text FROM generate_subscripts(centres, 1) i
                        WHERE centres[i][3] BETWEEN low AND high ORDER BY i)) w(wanted)
GROUP BY name ORDER BY name;

-- A changed definition takes effect at once: in a prepared plan, within a statement, and on rollback.
CREATE TABLE dots AS SELECT i, ST_Point(500000 + i, 5599999 - i % 50, 25832)::geometry(Point, 25832) AS geom
  FROM generate_series(1, 3000) i;
CREATE INDEX ON dots USING gist (geom);
ANALYZE dots;
SET plan_cache_mode = force_generic_plan;
PREPARE in_tile AS SELECT count(*) FROM dots WHERE tile_grid_bbox_intersects(geom, 0, 0, 0, 'tiny');
SELECT count(*) FROM plan('EXECUTE in_tile') line WHERE line LIKE '%Index Cond%';
SELECT is_estimated($$SELECT FROM dots WHERE tile_grid_bbox_intersects(geom, 0, 0, 0, 'tiny')$$, 2);
EXECUTE in_tile;
BEGIN;
UPDATE tile_grids SET definition = tile_grid_define(25832, 500000.1, 5600000.7, 700, 3) WHERE name = 'tiny';
EXECUTE in_tile;
ROLLBACK;
EXECUTE in_tile;
DO $$
BEGIN
  BEGIN
    RAISE NOTICE '%', tile_grid_resolution(0, 'tiny');
    UPDATE tile_grids SET definition = tile_grid_define(25832, 0, 0, 512, 3) WHERE name = 'tiny';
    RAISE NOTICE '%', tile_grid_resolution(0, 'tiny');
    RAISE division_by_zero;
  EXCEPTION WHEN division_by_zero THEN
    RAISE NOTICE '%', tile_grid_resolution(0, 'tiny');
  END;
END $$;

-- Every role reads the table, and only those who were granted it write.
CREATE ROLE regress_grid_reader;
SET ROLE regress_grid_reader;
SELECT count(*), tile_grid_at('POINT(8 47)', 0, 'swiss') FROM tile_grids;
DELETE FROM tile_grids WHERE name = 'swiss';
RESET ROLE;
DROP ROLE regress_grid_reader;

DELETE FROM tile_grids WHERE name IN ('swiss', 'upward', 'tiny', 'pacific', 'deep');
EXECUTE in_tile;
DELETE FROM spatial_ref_sys WHERE srid = 990030;
DROP TABLE levels, tiles, shapes, marks, dots;
DROP FUNCTION place_of, refusal, grid, level;
