-- The filters through each kind of index, against a sequential scan and against covers.
SET jit = off;
DO $$ BEGIN PERFORM setseed(0.6); END $$;
CREATE TABLE features (id integer, geom geometry(Geometry, 4326));
INSERT INTO features SELECT i, ST_Point(uniform(-360, 360), uniform(-90, 90), 4326) FROM generate_series(1, 1500) i;
INSERT INTO features SELECT i, random_shape(i, ST_Point(uniform(-340, 340), uniform(-80, 80), 4326), 9)
  FROM generate_series(1501, 1700) i;
INSERT INTO features VALUES (0, NULL), (-1, 'POINT EMPTY'), (-2, 'POINT(180 0)'), (-3, 'POINT(-180 90.0005)'),
  (-4, 'POINT(360.001 -90)');
CREATE TABLE probes AS SELECT tile_children('0/0/0', z) AS t FROM generate_series(0, 3) z;
CREATE TABLE metres AS SELECT id, ST_Transform(geom, 3857)::geometry(Geometry, 3857) AS geom FROM features WHERE id > 0;
CREATE TABLE sphere AS SELECT id, ST_Transform(geom, 4326)::geography AS geom FROM metres
  WHERE ST_XMax(geom) - ST_XMin(geom) < 1e7;
CREATE DOMAIN place AS geometry(Geometry, 4326);
CREATE TABLE by_domain AS SELECT id, geom::place FROM features;
CREATE VIEW seen AS SELECT id, geom AS shape FROM features WHERE id % 2 = 0;
ANALYZE;

CREATE FUNCTION searches(source text) RETURNS text LANGUAGE sql AS $$
  SELECT string_agg(DISTINCT by_index(format(query, source), '&&'), ', ') FROM unnest(ARRAY[
    'SELECT id FROM %s f(id, geom) WHERE geom && tile(2, 0, 1)',
    'SELECT id FROM %s f(id, geom) WHERE (SELECT tile(2, 3, 0)) && geom',
    'SELECT id, t FROM probes JOIN %s f(id, geom) ON geom && t',
    'SELECT id, t FROM probes JOIN %s f(id, geom) ON tile_bbox_intersects(geom, t, 0.3)',
    'SELECT id, t FROM probes JOIN %s f(id, geom) ON tile_intersects(geom, t, tile_z(t) / 3.0)']) query
$$;
CREATE FUNCTION searches(source text, method text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  result text;
BEGIN
  EXECUTE format('CREATE INDEX searched ON %s USING %s (geom)', source, method);
  result := searches(source);
  DROP INDEX searched;
  RETURN result;
END $$;
SELECT source, method, searches(source, method) FROM (VALUES
  ('features', 'gist'), ('metres', 'gist'), ('metres', 'spgist'), ('metres', 'brin'),
  ('sphere', 'gist'), ('sphere', 'spgist'), ('by_domain', 'gist')) v(source, method);
CREATE INDEX ON features USING gist (geom);
SELECT searches('seen');

-- The exact filter gives the cover, so the fast one has lost nothing.
SELECT source, margin, answer(format($$
  ARRAY(SELECT (id, t) FROM %1$s, probes WHERE tile_z(t) = 3 AND tile_intersects(geom, t, %2$s) ORDER BY id, t) =
  ARRAY(SELECT (id, t) FROM %1$s, tile_cover(geom, 3, margin => %2$s) t ORDER BY id, t)$$, source, margin))
FROM unnest('{features,metres,sphere}'::text[]) source, unnest('{0,0.7}'::float8[]) margin;

-- A plan for any tile uses the index, and never as a plain index scan, which cannot take an array.
SET plan_cache_mode = force_generic_plan;
PREPARE in_tile(integer, integer, integer) AS SELECT count(*) FROM features WHERE geom && tile($1, $2, $3);
SELECT count(*) FROM plan('EXECUTE in_tile(3, 4, 2)') line WHERE line LIKE '%Bitmap Index Scan%';
SET enable_bitmapscan = off;
SET enable_seqscan = off;
SELECT id FROM features WHERE geom && tile(12, 0, 0) ORDER BY geom <-> 'SRID=4326;POINT(0 0)';
RESET ALL;

SELECT is_estimated('SELECT FROM features WHERE geom && tile(2, 1, 1)', 1.5) AS operator,
       is_estimated('SELECT FROM metres WHERE tile_intersects(geom, tile(3, 0, 3), 1)', 1.5) AS function;

-- Where the type does not tell the SRID.
CREATE TABLE untyped (name text, geom geometry);
CREATE INDEX ON untyped USING gist (geom);
INSERT INTO untyped VALUES ('degrees', 'SRID=4326;POINT(13 52)'), ('metres', 'SRID=3857;POINT(1492237 6894699)'),
  ('none', 'POINT(13 52)');
SELECT name FROM untyped WHERE geom && tile(3, 4, 2);
SET enable_seqscan = off;
SELECT name FROM untyped WHERE tile_intersects(geom, '3/4/2', srid => 4326);
SELECT srid, ARRAY(SELECT name FROM untyped WHERE tile_bbox_intersects(geom, '3/4/2', srid => srid))
FROM unnest('{0,3857}'::integer[]) srid;
RESET ALL;

-- A geography column may hold any datum.
CREATE TABLE datums AS SELECT 'SRID=4267;POINT(-122.4 37.8)'::geography AS geom;
CREATE INDEX ON datums USING gist (geom);
SELECT by_index($$SELECT FROM datums
  WHERE geom && tile_at(ST_Transform('SRID=4267;POINT(-122.4 37.8)'::geometry, 4326), 22)$$);

-- A feature with no place is skipped; a table with no SRID that cannot be degrees is a mistake.
SELECT geom::geometry && tile(0, 0, 0) AS fast, tile_intersects(geom, '0/0/0') AS exact
FROM unnest(ARRAY['SRID=4326;POINT(566332 5928359)', 'SRID=4326;LINESTRING(0 0,1 1,1 99)',
                  'SRID=27700;LINESTRING(0 0,1 1,1e30 1)']) geom;
SELECT geom::geometry && tile(6, 30, 21) AS fast
FROM unnest(ARRAY['SRID=27700;LINESTRING(0 0,1 1,1e30 1)', 'SRID=4269;LINESTRING(-8 50,-7 50,-7 99)']) geom;
SELECT 'LINESTRING(0 0,1 1,566332 5928359)'::geometry && tile(0, 0, 0);

-- Data past the seam of a cylindrical projection is found where it is drawn.
SELECT geom && tile_at(geom, 12) AS found FROM ST_Point(2.1e7, 1e6, 3832) geom;
SET client_min_messages = warning;
DROP TABLE features, probes, metres, sphere, by_domain, untyped, datums CASCADE;
