-- tile_render: attributes, ids, options and sources. The promises of thinning are in thinning.sql.
\pset tuples_only on
\pset format unaligned
SET client_min_messages = warning;
CREATE EXTENSION hstore;

-- The attributes of one row with these columns.
CREATE FUNCTION attributes(columns text, options jsonb DEFAULT '{}') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  mvt bytea;
BEGIN
  EXECUTE format('SELECT tile_render_agg(r, ''0/0/0'', $1) FROM (SELECT %s, ST_Point(0, 0) AS geom) r', columns)
    INTO mvt USING options;
  RETURN (SELECT concat(id || ' ', properties) FROM tile_features(mvt));
END $$;

CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE TYPE visit AS (day timestamptz, stay interval, paid money);
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE DOMAIN doc AS jsonb;
CREATE TABLE forms (columns text, options jsonb, want text);
COPY forms FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '~');
true a, 1::int2 b, -2 c, -9223372036854775808 d, 1.5::float4 e, 1e-7::float8 f, 3::positive g, NULL h||{"a": true, "b": 1, "c": -2, "d": -9223372036854775808, "e": 1.5, "f": 0.0000001, "g": 3}
12.50 a, 800.00 b, 18446744073709551615 c, -9007199254740993 d, 1e20 e||{"a": 12.5, "b": 800, "c": 18446744073709551615, "d": -9007199254740993, "e": 100000000000000000000}
'{"s": "x", "n": 1e-7, "i": 2.0, "b": false, "z": null, "o": {"k": [1]}}'::doc j||{"b": false, "i": 2, "n": 0.0000001, "o": "{\"k\": [1]}", "s": "x"}
' {"a":1, "a" :2e1, "q\"":"\u00e9\n\ud83d\ude00", "l":[ "}", {"x":1} ],"z":null}'::json j||{"a": 20, "l": "[ \"}\", {\"x\":1} ]", "q\"": "é\n😀"}
'{"half": "\ud83d", "tiny": 1e-999999}'::json j||{"half": "�", "tiny": 0}
'[1, 2]'::json a, '"s"'::jsonb b, '3'::jsonb c, '{}'::json d||{"a": "[1, 2]", "b": "\"s\"", "c": "3"}
'a=>1, ""=>"", z=>NULL'::hstore h, ''::hstore e||{"": "", "a": "1"}
'{"a": 1, "b": 1, "c": 1}'::jsonb j, 'a=>2, c=>2, d=>2'::hstore h, 0 a, NULL::integer b||{"a": 0, "c": 1, "d": "2"}
ARRAY[[1, 2], [3, NULL]] a, ROW(0.1::float8 + 0.2, 'x') b||{"a": "[[1,2],[3,null]]", "b": "{\"f1\":0.30000000000000004,\"f2\":\"x\"}"}
ROW('2024-03-01 12:00+01', '90 min', 5::numeric)::visit v||{"v": "{\"day\":\"2024-03-01T11:00:00+00:00\",\"stay\":\"PT1H30M\",\"paid\":\"$5.00\"}"}
date '2024-03-01' a, time '12:30' b, timestamp '2024-03-01 12:30' c, timestamptz '2024-03-01 12:30+02' d||{"a": "2024-03-01", "b": "12:30:00", "c": "2024-03-01T12:30:00", "d": "2024-03-01T10:30:00+00:00"}
interval '1 day 2 h' a, date 'infinity' b, daterange('2024-03-01', NULL) c||{"a": "P1DT2H", "b": "infinity", "c": "[2024-03-01,)"}
'glad'::mood a, '\x00ff'::bytea b, 'x'::char(3) c, inet '::1' d, tile(1, 0, 0) e, 'known'::regclass f||{"a": "glad", "b": "\\x00ff", "c": "x  ", "d": "::1", "e": "1/0/0", "f": "public.known"}
1 a, 2 a||{"a": 1}
7::positive i, 1 a|{"id_column": "i"}|7 {"a": 1}
7 i, 1 a|{"id_column": "i", "columns": ["i"]}|7 {"i": 7}
0 i, 1 a|{"id_column": "i", "columns": []}|0 {}
-7 i, '{"i": 1}'::jsonb j|{"id_column": "i"}|{"i": -7}
'7'::text i, 1 a|{"id_column": "i", "columns": []}|{"i": "7"}
18446744073709551615 i|{"id_column": "i"}|18446744073709551615 {}
7.5 i|{"id_column": "i"}|{"i": 7.5}
NULL::integer i|{"id_column": "i"}|{}
1 a, 2 b|{"columns": null, "id_column": null, "rank": null}|{"a": 1, "b": 2}
5 point_count, 2 w, 0.5::float8 f, NULL::integer z|{"cluster": true, "sum": ["w", "f", "z"]}|{"f": 0.5, "w": 2, "point_count": 1}
\.
CREATE VIEW wrong_forms AS
  SELECT columns, got FROM forms, attributes(columns, options) got WHERE got IS DISTINCT FROM want;
TABLE wrong_forms;

-- The same in any session, which keeps its settings.
BEGIN;
SET LOCAL DateStyle = 'German';
SET LOCAL IntervalStyle = 'sql_standard';
SET LOCAL TimeZone = 'Asia/Kathmandu';
SET LOCAL extra_float_digits = -5;
SET LOCAL bytea_output = 'escape';
SET LOCAL quote_all_identifiers = on;
TABLE wrong_forms;
SELECT timestamptz '2024-03-01 12:00+00', current_setting('search_path');
COMMIT;

-- Bad options are refused before any row is read.
CREATE TABLE towns (id integer, name text, size mood, area numeric, doc json, geom geometry(Point, 4326));
CREATE VIEW unreadable AS SELECT * FROM towns UNION ALL SELECT 1 / (random() * 0)::integer, '', NULL, 0, NULL, 'POINT(0 0)';
SELECT answer(format($$tile_render('unreadable', '0/0/0', %L)$$, options)) FROM unnest(ARRAY[
  '[]', '{"max_byte": 1}', '{"max_bytes": "1"}', '{"max_bytes": 5}', '{"extent": 0}', '{"buffer": 1.5}',
  '{"tolerance": -1}', '{"cluster": 1}', '{"columns": "name"}', '{"columns": [null]}', '{"layer": ""}',
  '{"columns": ["name FROM towns; --"]}', '{"geom_column": "name"}', '{"rank": "doc"}', '{"sum": ["name"]}']) options;
SELECT answer(query) FROM unnest(ARRAY[
  $$SELECT tile_render_agg(t, '0/0/0', '{"rnak": "id"}') FROM towns t$$,
  $$SELECT tile_render_agg(ST_Point(0, 0), '0/0/0')$$,
  $$SELECT tile_render_agg(ROW(1), '0/0/0')$$,
  $$SELECT tile_render_agg(ROW(ST_Point(0, 0)), '0/0/0', '{"rank": "id"}')$$,
  $$SELECT tile_render_agg(ROW(ST_Point(0, 0)), t) FROM tile_children('0/0/0') t$$]) query;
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
CREATE DOMAIN place AS geometry(Point, 4326);
CREATE TABLE "t; ""odd""" AS SELECT id, name, geom::place AS "the geom" FROM towns;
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
FROM (SELECT id, ST_SetSRID(geom, 3857) AS geom FROM tile_features(tile_render('t_laea', '5/16/10', '{"id_column": "id"}'))) f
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

-- tile_mvt has ST_AsMVT's bytes, but for its faults.
CREATE TABLE typed AS
  SELECT i AS id, 1.50 * i AS n, ARRAY[i, 2] AS a, hstore('k', i::text) AS h, date '2024-03-01' + i AS d, NULL::text AS z,
         jsonb_build_object('z', i, 'r', i / 4.0) AS j, '[1]'::json AS js, i / 3.0::float4 AS f,
         i % 2 = 0 AS b, ST_Buffer(ST_Point(i, i, 4326), 1, 2) AS geom
  FROM generate_series(1, 20) i;
SELECT tile_mvt('typed', '1/1/0', id_column => 'id') = ST_AsMVT(q, 'typed', 4096, 'geom', 'id')
FROM (SELECT id, n, a, h, d, z, j, js, f, b, tile_mvtgeom(geom, '1/1/0') AS geom FROM typed) q;
CREATE DOMAIN osm_id AS bigint;
CREATE TABLE faulty AS SELECT i::osm_id AS id, '{"name": "key", "p": 1e-7, "o": [1]}'::jsonb AS j, text 'column' AS name,
  ST_Point(0, 0, 4326) AS geom FROM unnest('{5, -5}'::integer[]) i;
SELECT id, properties FROM tile_features(tile_mvt('faulty', '0/0/0', id_column => 'id'));

DROP TABLE towns, kept, moved, t_parted, "t; ""odd""", t_unstated, t_laea, forms, typed, faulty CASCADE;
DROP ROLE regress_maptile_viewer, regress_maptile_staff;
DROP EXTENSION hstore;
