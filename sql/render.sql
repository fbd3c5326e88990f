-- tile_render: options and sources. The promises of thinning are in thinning.sql.
\pset tuples_only on
\pset format unaligned
SET client_min_messages = warning;
CREATE EXTENSION hstore;

-- Bad options are refused before any row is read.
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE TABLE towns (id integer, name text, size mood, area numeric, doc json, geom geometry(Point, 4326));
CREATE VIEW unreadable AS SELECT * FROM towns
  UNION ALL SELECT 1 / (random() * 0)::integer, '', NULL, 0, NULL, 'POINT(0 0)';
SELECT answer(format($$tile_render('unreadable', '0/0/0', %L)$$, options)) FROM unnest(ARRAY[
  '[]', '{"max_byte": 1}', '{"max_bytes": "1"}', '{"max_bytes": 5}', '{"extent": 0}', '{"buffer": 1.5}',
  '{"tolerance": -1}', '{"cluster": 1}', '{"columns": "name"}', '{"columns": [null]}', '{"layer": ""}',
  '{"columns": ["name FROM towns; --"]}', '{"geom_column": "name"}', '{"rank": "doc"}', '{"sum": ["name"]}']) options;
SELECT answer(query) FROM unnest(ARRAY[
  $$SELECT tile_render_agg(t, '0/0/0', '{"rnak": "id"}') FROM towns t$$,
  $$SELECT tile_render_agg(ST_Point(0, 0), '0/0/0')$$,
  $$SELECT tile_render_agg(ROW(1), '0/0/0')$$,
  $$SELECT tile_render_agg(ROW(ST_Point(0, 0)), '0/0/0', '{"rank": "id"}')$$,
  $$SELECT tile_render_agg(ROW(ST_Point(0, 0)), t) FROM tile_children('0/0/0') t$$,
  $$SELECT tile_render_agg(CASE WHEN b THEN ROW(ST_Point(0, 0), 1) ELSE ROW(ST_Point(0, 0), text 'a', 2) END, '0/0/0')
    FROM unnest('{t, f}'::boolean[]) b$$]) query;
SELECT tile_render('towns', '0/0/0') AS empty, tile_render(NULL, '0/0/0') IS NULL, tile_render('towns', NULL) IS NULL;

-- Order: by falling rank, with nulls last, or by order_by, in the column's own order.
INSERT INTO towns VALUES (1, 'b', 'glad', 1e-30, NULL, 'POINT(1 1)'), (2, NULL, 'sad', 2e-30, NULL, 'POINT(2 1)'),
  (3, 'a', NULL, 'NaN', NULL, 'POINT(3 1)'), (4, 'c', 'fine', NULL, NULL, 'POINT(4 1)');
SELECT option, name, ARRAY(SELECT id FROM tile_features(
         tile_render('towns', '0/0/0', jsonb_build_object('id_column', 'id', option, name))))
FROM unnest('{rank, order_by}'::text[]) option, unnest('{id, name, size, area}'::text[]) name ORDER BY 1, 2;
SELECT array_agg(id) AS larger_first FROM tile_features((
  SELECT tile_render_agg(r, '0/0/0', '{"id_column": "i"}')
  FROM (SELECT i, ST_Expand(ST_Point(i * 10, 0), i) FROM unnest('{2, 3, 1}'::integer[]) i) r));

-- Every kind of source gives the same bytes.
SELECT setseed(0.5) \gset
TRUNCATE towns;
INSERT INTO towns (id, name, geom)
  SELECT i, 'town ' || i % 50, ST_Point(uniform(-20, 20), uniform(35, 65), 4326) FROM generate_series(1, 2000) i;
CREATE VIEW t_view AS SELECT id, name, geom FROM towns;
CREATE MATERIALIZED VIEW t_stored AS TABLE t_view;
CREATE TABLE t_parted (id integer, gone text, name text, geom geography) PARTITION BY HASH (id);
ALTER TABLE t_parted DROP gone;
CREATE TABLE t_even PARTITION OF t_parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE t_odd (geom geography, name text, id integer);
ALTER TABLE t_parted ATTACH PARTITION t_odd FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO t_parted TABLE t_view;
CREATE INDEX ON t_parted USING gist (geom);
CREATE DOMAIN town_point AS geometry(Point, 4326);
CREATE TABLE "t; ""odd""" AS SELECT id, name, geom::town_point AS "the geom" FROM towns;
CREATE TABLE t_unstated AS SELECT id, name, ST_SetSRID(geom, 0) AS geom FROM towns
  UNION ALL SELECT 0, 'of another SRID', ST_Transform(ST_Point(5, 50, 4326), 3857);
CREATE FUNCTION like_towns(source regclass, more jsonb DEFAULT '{}') RETURNS boolean RETURN (
  SELECT bool_and(tile_render(source, t, o || more) = want AND length(want) > 1000)
  FROM unnest('{0/0/0, 3/4/2, 4/7/5}'::tile[]) t, CAST('{"layer": "a", "max_bytes": 9000, "rank": "id"}' AS jsonb) o,
       LATERAL (SELECT tile_render_agg(v, t, o) FROM t_view v) q(want));
SELECT like_towns('t_view'), like_towns('t_stored'), like_towns('t_parted'), like_towns('"t; ""odd"""'),
       like_towns('t_unstated', '{"srid": 4326}');

CREATE TABLE t_laea AS SELECT id, ST_Transform(geom, 3035)::geometry(Point, 3035) AS geom FROM towns;
CREATE INDEX t_laea_index ON t_laea USING gist (geom);
SELECT count(*) > 100, bool_and(ST_DWithin(f.geom, tile_mvtgeom(t.geom, '5/16/10'), 1) IS TRUE)
FROM (SELECT id, ST_SetSRID(geom, 3857) AS geom
      FROM tile_features(tile_render('t_laea', '5/16/10', '{"id_column": "id"}'))) f
     FULL JOIN (SELECT * FROM towns WHERE tile_mvtgeom(geom, '5/16/10') IS NOT NULL) t USING (id);
BEGIN;
SET LOCAL enable_seqscan = off;
SELECT pg_stat_get_xact_numscans('t_laea_index'::regclass) AS scans \gset
SELECT count(tile_render('t_laea', t)), pg_stat_get_xact_numscans('t_laea_index'::regclass) >= :scans + 16
FROM tile_children('5/16/10', 7) t;
COMMIT;

-- A kept plan follows DDL, the role, its grants and row-level security.
CREATE FUNCTION seen(source regclass) RETURNS text RETURN (
  SELECT count(*) / 9 || ' ' || min(ARRAY(SELECT jsonb_object_keys(properties))::text)
  FROM generate_series(0, 8) i, tile_features(tile_render(source, tile(0, 0, i * 0), '{"buffer": 0}')));
CREATE TABLE kept AS SELECT * FROM t_view WHERE id <= 10;
SELECT seen('kept');
ALTER TABLE kept RENAME name TO title;
ALTER TABLE kept ADD extra integer DEFAULT 1;
SELECT seen('kept');
ALTER TABLE kept ALTER id TYPE text;
ALTER TABLE kept RENAME TO moved;
CREATE TABLE kept AS TABLE t_view;
SELECT seen('moved');
CREATE ROLE regress_maptile_viewer;
CREATE ROLE regress_maptile_staff;
GRANT SELECT (id, geom) ON moved TO regress_maptile_viewer;
GRANT SELECT (title) ON moved TO regress_maptile_staff;
SET ROLE regress_maptile_viewer;
SELECT seen('moved');
SELECT answer($$tile_render('moved', '0/0/0', '{"rank": "title"}')$$), answer($$tile_render('kept', '0/0/0')$$);
RESET ROLE;
GRANT regress_maptile_staff TO regress_maptile_viewer;
ALTER TABLE moved ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON moved USING (id < '3');
SET ROLE regress_maptile_viewer;
SELECT seen('moved');
RESET ROLE;
SELECT seen('moved');

-- What cannot be drawn, or cannot fit, is skipped.
INSERT INTO t_view VALUES (0, 'in metres', 'SRID=4326;POINT(566332 5928359)'), (-1, 'nowhere', NULL),
  (-2, 'empty', 'POINT EMPTY'), (-3, repeat('long', 200000), 'POINT(0 0)');
SELECT count(*) FROM tile_features((SELECT tile_render_agg(v, '0/0/0') FROM t_view v));

-- A huge row takes no others with it, whether it is just too large or just small enough.
SELECT size, count(*) > 50, bool_or(properties ? 'story')
FROM unnest('{9000, 9930, 20000}'::integer[]) size, tile_features((
  SELECT tile_render_agg(r, '0/0/0', '{"max_bytes": 10000, "rank": "id", "columns": ["story"]}')
  FROM (SELECT *, CASE WHEN id = 2000 THEN repeat('x', size) END AS story FROM t_stored) r)) GROUP BY 1 ORDER BY 1;

-- tile_mvt has ST_AsMVT's bytes, but for its faults.
CREATE TABLE typed AS
  SELECT i AS id, 1.50 * i AS n, ARRAY[i, 2] AS a, hstore('k', i::text) AS h, date '2024-03-01' + i AS d,
         NULL::text AS z, jsonb_build_object('z', i, 'r', i / 4.0) AS j, '[1]'::json AS js,
         i / 3.0::float4 AS f, i % 2 = 0 AS b, ST_Buffer(ST_Point(i, i, 4326), 1, 2) AS geom
  FROM generate_series(1, 20) i;
SELECT tile_mvt('typed', '1/1/0', id_column => 'id') = ST_AsMVT(q, 'typed', 4096, 'geom', 'id')
FROM (SELECT id, n, a, h, d, z, j, js, f, b, tile_mvtgeom(geom, '1/1/0') AS geom FROM typed) q;
CREATE DOMAIN osm_id AS bigint;
CREATE TABLE faulty AS SELECT i::osm_id AS id, '{"name": "key", "p": 1e-7, "o": [1]}'::jsonb AS j,
  text 'column' AS name, ST_Point(0, 0, 4326) AS geom FROM unnest('{5, -5}'::integer[]) i;
SELECT id, properties FROM tile_features(tile_mvt('faulty', '0/0/0', id_column => 'id'));

-- A sum hides every column of its name, and adds up the first.
SELECT options, properties
FROM unnest('{"{}", "{\"cluster\": true}", "{\"id_column\": \"n\"}", "{\"columns\": [\"n\", \"m\"]}"}'::jsonb[]) options,
  tile_features((SELECT tile_render_agg(r, '0/0/0', options || '{"spacing": 1024, "sum": ["n", "m", "n"], "rank": "n"}')
                 FROM (SELECT n, 'x' AS n, n / 10 AS m, 5000 AS n, 7 AS m, 8 AS point_count, 9 AS point_count,
                              ST_Point(10, 10, 4326) AS geom FROM unnest('{100, 20}'::integer[]) n) r));

-- A kept query follows the members of a composite type.
CREATE TYPE origin AS (id integer);
CREATE TABLE sourced AS SELECT ARRAY[ROW(1)::origin] AS origins, ST_Point(1, 1, 4326) AS geom;
SELECT properties FROM tile_features(tile_render('sourced', '0/0/0'));
ALTER TYPE origin ADD ATTRIBUTE source regclass;
UPDATE sourced SET origins[1].source = 'sourced';
SELECT properties FROM tile_features(tile_render('sourced', '0/0/0'));

-- A fault of the rows is told from one of the request.
UPDATE sourced SET geom = ST_Point(566332, 5928359);
SELECT left(answer($$tile_render('sourced', '0/0/0')$$), 47),
       left(answer($$tile_render('sourced', '0/0/0', '{"extent": 0}')$$), 20);

-- A cast to JSON that uses more SRIDs than a session keeps does not disturb the feature that is being drawn.
CREATE TYPE busy AS ENUM ('a');
CREATE FUNCTION busy_json(busy) RETURNS json STABLE RETURN (
  SELECT to_json(count(tile_at(ST_Point(500000, 5000000, srid), 5)))
  FROM (SELECT generate_series(s + 1, s + 50) FROM unnest('{32600, 32700, 32200}'::integer[]) s) zones(srid));
CREATE CAST (busy AS json) WITH FUNCTION busy_json;
CREATE TABLE idle AS SELECT ARRAY[150] AS tags,
  'SRID=25832;GEOMETRYCOLLECTION(POINT(500000 5000000), LINESTRING(500000 5000000, 600000 5500000))'::geometry AS geom;
CREATE TABLE busied AS SELECT ARRAY['a'::busy] AS tags, geom FROM idle;
SELECT count(*) FROM tile_features(tile_render('idle', '0/0/0'));
SELECT tile_render('busied', '0/0/0', '{"layer": "a"}') = tile_render('idle', '0/0/0', '{"layer": "a"}') AS by_table,
       (SELECT tile_render_agg(r, '0/0/0'::tile) FROM busied r) = (SELECT tile_render_agg(r, '0/0/0'::tile) FROM idle r)
         AS by_aggregate;
SELECT tile_publish(name, jsonb_build_array(jsonb_build_object('source', name, 'layer', 'a')),
                    '{"grid": "EuropeanETRS89_LAEAQuad"}') IS NOT NULL
FROM unnest('{idle, busied}'::text[]) name;
SELECT busied(0, 0, 0) = idle(0, 0, 0) AS in_a_grid, (SELECT count(*) FROM tile_features(idle(0, 0, 0)));
DROP FUNCTION idle, busied;
DROP TABLE idle, busied;
DROP TYPE busy CASCADE;

-- A type that the query's own code alters gives an error.
CREATE TYPE shifting AS (n integer);
CREATE TYPE shifting_row AS (n integer, geom geometry);
CREATE FUNCTION shift(statement text) RETURNS boolean LANGUAGE plpgsql
  AS $$ BEGIN EXECUTE statement; RETURN false; END $$;
SELECT tile_render_agg(r, '0/0/0'::tile, '{"order_by": "key"}')
FROM (SELECT ROW(i)::shifting AS key, ST_Point(i * 20, 1, 4326) AS geom FROM generate_series(1, 3) i
      WHERE CASE WHEN i < 3 THEN true ELSE shift('ALTER TYPE shifting ADD ATTRIBUTE j json') END) r;
SELECT tile_render_agg(format('(%s,"SRID=4326;POINT(1 1)")', i)::shifting_row, '0/0/0'::tile)
FROM generate_series(1, 2) i
WHERE CASE WHEN i = 1 THEN true ELSE NOT shift('ALTER TYPE shifting_row ALTER ATTRIBUTE n TYPE text') END;
DROP TYPE shifting, shifting_row;
DROP FUNCTION shift;

-- Our estimators leave alone an operator of other types.
CREATE OPERATOR &&& (FUNCTION = int8eq, LEFTARG = bigint, RIGHTARG = bigint,
                     RESTRICT = _tile_filter_sel, JOIN = _tile_filter_joinsel);
CREATE OPERATOR <@@ (FUNCTION = int8eq, LEFTARG = bigint, RIGHTARG = bigint,
                     RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel);
CREATE OPERATOR !!! (FUNCTION = bool, RIGHTARG = integer, RESTRICT = _tile_filter_sel);
SELECT DISTINCT estimated_rows('SELECT FROM generate_series(1::bigint, 1000) a, generate_series(1::bigint, 1000) b '
                               'WHERE ' || condition) AS a_hundredth
FROM unnest('{a &&& b, a <@@ b, a &&& 1, a <@@ 1, !!! a::integer}'::text[]) condition;
DROP OPERATOR &&& (bigint, bigint), <@@ (bigint, bigint), !!! (NONE, integer);

DROP TYPE origin CASCADE;
DROP TABLE sourced, towns, kept, moved, t_parted, "t; ""odd""", t_unstated, t_laea, typed, faulty CASCADE;
DROP ROLE regress_maptile_viewer, regress_maptile_staff;
DROP EXTENSION hstore;
