-- The cache in one session. Of the seven tiles that audit() asks for, an edit in one city leaves four.
\set ECHO none
SET client_min_messages = warning;
SET jit = off;
CREATE SCHEMA caching;
SET search_path = caching, public;
\i test/t/tilesets.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
DO $$ BEGIN PERFORM setseed(0.13); END $$;

-- Fills the cache, runs the statements, and audits it, each in a transaction of its own.
CREATE PROCEDURE after(tileset text, statements text, result INOUT text DEFAULT NULL) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM count(served(tileset, t)) FROM probes;
  COMMIT;
  result := cached(tileset) || ' cached, ';
  EXECUTE statements;
  COMMIT;
  result := result || audit(tileset);
END $$;
CREATE FUNCTION publish(tileset text, source text, options jsonb DEFAULT '{}') RETURNS regprocedure
  RETURN tile_publish(tileset, jsonb_build_array(source), '{"cache": true}' || options);

CREATE TYPE mood AS ENUM ('calm', 'busy');
CREATE TYPE pair AS (a integer, b mood[]);
CREATE TABLE towns (id integer PRIMARY KEY, name text, geom geometry(Point, 4326), pair pair DEFAULT '(1,{calm})');
CREATE VIEW cities AS SELECT * FROM (VALUES (1, 'Berlin', place(13.4, 52.5)), (2, 'Paris', place(2.35, 48.85)),
                                            (3, 'Lima', place(-77, -12))) c(id, name, geom);
INSERT INTO towns TABLE cities;
SELECT publish('map', 'towns');
SELECT audit('map');
SELECT cached_tiles, cached_bytes = (SELECT sum(length(rendered(layers, t))) FROM probes) FROM tile_tilesets;

-- A hit does come from the cache, also in a transaction that only reads, which stores nothing.
UPDATE _tile_cache SET mvt = 'planted' WHERE z = 0;
BEGIN READ ONLY;
SELECT encode(map(0, 0, 0), 'escape'), length(map(1, 1, 0)) > 0;
COMMIT;
SELECT audit('map');
SELECT tile_expire('map');
SELECT count(*) FROM _tile_cache;

-- Edits.
CALL after('map', $$UPDATE towns SET name = 'Spree' WHERE id = 1$$);
CALL after('map', $$UPDATE towns SET geom = place(2.351, 48.85) WHERE id = 1$$);
CALL after('map', $$DELETE FROM towns WHERE id = 1$$);
CALL after('map', $$INSERT INTO towns TABLE cities ON CONFLICT DO NOTHING$$);
CALL after('map', $$INSERT INTO towns VALUES (3) ON CONFLICT (id) DO UPDATE SET name = 'Rimac'$$);
CALL after('map', $$INSERT INTO towns VALUES (4, 'nowhere', NULL), (5, 'empty', 'POINT EMPTY')$$);
CALL after('map', $$UPDATE towns SET id = 0 WHERE false$$);
CALL after('map', $$SET LOCAL session_replication_role = replica; UPDATE towns SET name = 'Seine' WHERE id = 2$$);
COPY towns (id, geom) FROM STDIN;
6	POINT(13.401 52.5)
\.
SELECT audit('map');
CALL after('map', 'TRUNCATE towns');
CALL after('map', 'INSERT INTO towns TABLE cities');

-- A transaction's own edits, also while their triggers have yet to fire.
BEGIN;
UPDATE towns SET name = 'mine' WHERE id = 1;
SELECT audit('map');
SAVEPOINT s;
UPDATE towns SET name = 'undone' WHERE id = 2;
SELECT audit('map');
ROLLBACK TO s;
SELECT audit('map');
ROLLBACK;
SELECT audit('map');
CREATE FUNCTION audit_now() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN audit('map'); END $$;
UPDATE towns SET name = 'early' WHERE id = 1 RETURNING audit_now();
CREATE TABLE countries (id integer PRIMARY KEY);
INSERT INTO countries VALUES (1), (2), (3);
ALTER TABLE towns ADD FOREIGN KEY (id) REFERENCES countries ON DELETE CASCADE;
CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN RAISE WARNING '%', audit('map'); RETURN NULL; END $$;
CREATE TRIGGER tell AFTER DELETE ON countries FOR EACH ROW EXECUTE FUNCTION tell();
CALL after('map', 'DELETE FROM countries WHERE id = 1');
DROP TABLE countries CASCADE;
BEGIN;
DECLARE old CURSOR FOR SELECT audit('map');
SELECT tile_expire('map');
INSERT INTO towns SELECT * FROM cities WHERE id = 1;
FETCH old;
COMMIT;
SELECT audit('map');

-- What no trigger sees.
CALL after('map', 'ALTER TABLE towns ADD size integer DEFAULT 7');
CALL after('map', 'ALTER TABLE towns RENAME size TO people');
CALL after('map', 'ALTER TABLE towns ALTER people TYPE integer USING people + 1');
CALL after('map', 'ALTER TABLE towns DROP people');
CALL after('map', $$ALTER TYPE mood RENAME VALUE 'calm' TO 'quiet'$$);
CALL after('map', 'ALTER TYPE pair RENAME ATTRIBUTE a TO c');
CALL after('map', 'ALTER TABLE towns RENAME geom TO shape; ALTER TABLE towns RENAME shape TO geom');
CALL after('map', 'CREATE INDEX ON towns USING gist (geom); ANALYZE towns; GRANT SELECT ON towns TO PUBLIC');
VACUUM FREEZE towns, pg_class, pg_attribute, pg_trigger;
SELECT audit('map');
SELECT tgname AS watch FROM pg_trigger WHERE tgrelid = 'towns'::regclass \gset
CALL after('map', format($$ALTER TABLE towns DISABLE TRIGGER ALL; UPDATE towns SET name = 'unseen';
                           ALTER TABLE towns ENABLE ALWAYS TRIGGER %I$$, :'watch'));
CALL after('map', $$ALTER TABLE towns DISABLE TRIGGER ALL; ALTER TABLE towns ENABLE TRIGGER ALL$$);
SELECT publish('map', 'towns');
CALL after('map', $$CREATE TABLE fresh (LIKE towns); INSERT INTO fresh SELECT id, 'swapped', geom FROM towns;
                    ALTER TABLE towns RENAME TO retired; ALTER TABLE fresh RENAME TO towns$$);
CALL after('map', $$UPDATE towns SET name = 'unwatched'$$);
SELECT tile_publish(name, layers, options) FROM tile_tilesets;
CALL after('map', $$UPDATE towns SET name = 'watched' WHERE id = 1$$);
SELECT tgrelid::regclass FROM pg_trigger WHERE tgfoid = '_tile_note_edit'::regproc;
CALL after('map', $$SELECT tile_publish('map', '[{"source": "towns", "extent": 512}]', '{"cache": true}')$$);

-- Partitions and inheritance.
CREATE TABLE parted (id integer, name text, geom geometry) PARTITION BY LIST (id);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES IN (1, 4) PARTITION BY LIST (id);
CREATE TABLE part_1_1 PARTITION OF part_1 DEFAULT;
CREATE TABLE part_2 PARTITION OF parted FOR VALUES IN (2);
CREATE TABLE part_3 AS SELECT geom, name, id FROM cities WHERE id = 3;
ALTER TABLE part_3 ALTER geom TYPE geometry;
INSERT INTO parted SELECT * FROM cities WHERE id < 3;
SELECT publish('parts', 'parted'), publish('third', 'part_3');
CALL after('parts', $$UPDATE part_1_1 SET name = 'straight in'$$);
CALL after('parts', 'UPDATE parted SET id = 4 WHERE id = 2');
CALL after('parts', 'ALTER TABLE parted ATTACH PARTITION part_3 FOR VALUES IN (3)');
CALL after('parts', $$UPDATE part_3 SET name = 'attached'$$);
CALL after('third', $$UPDATE parted SET name = 'from above'$$);
ALTER TABLE part_1_1 DISABLE TRIGGER ALL;
SELECT publish('parts', 'parted');
CALL after('parts', $$UPDATE part_3 SET name = 'mended'$$);
CALL after('parts', 'TRUNCATE part_1_1');
CALL after('parts', 'ALTER TABLE parted DETACH PARTITION part_3');
CALL after('parts', $$UPDATE part_3 SET name = 'detached'$$);
CALL after('parts', 'CREATE TABLE part_5 PARTITION OF parted DEFAULT');
CALL after('parts', 'INSERT INTO part_5 SELECT * FROM cities WHERE id = 3');
CALL after('parts', 'DROP TABLE part_5');
CREATE TABLE parent (LIKE parted);
CREATE TABLE child (more integer) INHERITS (parent);
SELECT publish('family', 'parent');
CALL after('family', 'INSERT INTO child SELECT * FROM cities WHERE id = 1');
CALL after('family', $$CREATE TEMP TABLE kid () INHERITS (parent); INSERT INTO kid TABLE cities$$);
CALL after('family', 'DROP TABLE kid');
CALL after('family', 'ALTER TABLE child NO INHERIT parent');
CALL after('family', 'ALTER TABLE part_3 INHERIT parent');

-- Views. One that picks rows and columns is as local as its table.
CREATE TABLE notes AS SELECT id, 'note' AS note FROM cities;
CREATE VIEW picked AS SELECT concat(name, id) AS label, geom AS shape FROM towns WHERE id > 0;
CREATE VIEW picked_again AS SELECT shape, label FROM picked;
CREATE VIEW joined AS SELECT note, geom FROM towns JOIN notes USING (id);
CREATE VIEW moved AS SELECT name, ST_Translate(geom, -11.05, -3.65) AS geom FROM towns;
CREATE VIEW ranked AS SELECT rank() OVER (ORDER BY name), geom FROM towns;
CREATE VIEW nested AS SELECT (SELECT max(note) FROM notes), geom FROM towns;
SELECT count(publish(v || '_map', v)) FROM unnest('{picked_again,joined,moved,ranked,nested}'::text[]) v;
CALL after('picked_again_map', $$UPDATE towns SET name = 'viewed' WHERE id = 1$$);
CALL after('picked_again_map', $$CREATE OR REPLACE VIEW picked AS SELECT name AS label, geom AS shape FROM towns$$);
CALL after('joined_map', $$UPDATE notes SET note = 'other' WHERE id = 3$$);
CALL after('moved_map', $$UPDATE towns SET name = 'moved' WHERE id = 1$$);
CALL after('ranked_map', $$UPDATE towns SET name = 'zed' WHERE id = 1$$);
CALL after('nested_map', $$INSERT INTO notes VALUES (9, 'zed')$$);
CREATE FUNCTION twice(n integer) RETURNS integer IMMUTABLE RETURN 2 * n;
CREATE VIEW computed AS SELECT twice(id), geom FROM towns;
SELECT publish('computed_map', 'computed');
CALL after('computed_map', 'CREATE OR REPLACE FUNCTION twice(n integer) RETURNS integer IMMUTABLE RETURN 3 * n');
CREATE OPERATOR ### (FUNCTION = twice, RIGHTARG = integer);
CREATE FUNCTION indirect(n integer) RETURNS integer IMMUTABLE RETURN ### n;
CREATE OR REPLACE VIEW computed AS SELECT indirect(id) AS twice, geom FROM towns;
CALL after('computed_map', 'CREATE OR REPLACE FUNCTION twice(n integer) RETURNS integer IMMUTABLE RETURN 4 * n');

-- An aggregate's steps are followed too, and the tables that they read are watched.
CREATE FUNCTION add_noted(total bigint, n integer) RETURNS bigint STABLE
  RETURN total + n * (SELECT count(*) FROM notes);
CREATE AGGREGATE noted_sum(integer) (SFUNC = add_noted, STYPE = bigint, INITCOND = 0);
CREATE VIEW summed AS SELECT noted_sum(id), geom FROM towns GROUP BY geom;
CREATE VIEW looked_up AS SELECT add_noted(0, id), geom FROM towns;
SELECT publish('summed_map', 'summed'), publish('looked_up_map', 'looked_up');
CALL after('summed_map', $$INSERT INTO notes VALUES (10, 'more')$$);
CALL after('looked_up_map', $$INSERT INTO notes VALUES (11, 'more')$$);

-- An immutable function may vouch for an extension's that is only stable.
CREATE EXTENSION unaccent;
CREATE FUNCTION plain(words text) RETURNS text IMMUTABLE RETURN unaccent(words);
CREATE VIEW unaccented AS SELECT plain(name), geom FROM towns;
SELECT publish('unaccented_map', 'unaccented');
CALL after('unaccented_map', $$UPDATE towns SET name = 'Genève' WHERE id = 2$$);

-- An edit leaves the zooms at which its layer is not shown.
SELECT tile_publish('zooms', '[{"source": "towns", "min_zoom": 9}, "part_3"]', '{"cache": true}');
CALL after('zooms', $$UPDATE towns SET name = 'all'$$);

-- What cannot be watched.
CREATE MATERIALIZED VIEW frozen_towns AS TABLE cities;
CREATE UNLOGGED TABLE unlogged AS TABLE cities;
CREATE FOREIGN DATA WRAPPER nothing;
CREATE SERVER far FOREIGN DATA WRAPPER nothing;
CREATE FOREIGN TABLE far_part PARTITION OF parted FOR VALUES IN (9) SERVER far;
CREATE VIEW recent AS SELECT geom FROM towns WHERE now() > '2000-01-01';
CREATE VIEW personal AS SELECT geom FROM towns WHERE name = current_user;
CREATE VIEW dated AS SELECT concat(date '2000-01-01' + id), geom FROM towns;
CREATE VIEW marked_up AS SELECT xmlelement(name a, date '2000-01-01' + id)::text, geom FROM towns;
CREATE VIEW of_catalog AS SELECT geom FROM towns, pg_am;
CREATE TABLE naming (what regclass, geom geometry);
SELECT answer(format('publish(''bad'', %L)', source))
FROM unnest('{frozen_towns,unlogged,parted,recent,personal,dated,marked_up,of_catalog,naming}'::text[]) source;
DROP FOREIGN DATA WRAPPER nothing CASCADE;

-- Only a transaction that wrote nothing but tiles commits without waiting for the disk.
CREATE TABLE visits (n integer);
CREATE FUNCTION visit() RETURNS boolean LANGUAGE sql SECURITY DEFINER
  AS 'INSERT INTO caching.visits VALUES (1) RETURNING true';
CREATE VIEW visited AS SELECT geom FROM towns WHERE (SELECT visit());
SELECT tile_publish('visited_map', '["visited"]'), publish('visited_cache', 'visited', '{"watch": false}');
SET synchronous_commit = on;
SELECT pg_current_wal_insert_lsn() AS written FROM visited_map(0, 0, 0) \gset
SELECT pg_current_wal_flush_lsn() > :'written';
SELECT pg_current_wal_insert_lsn() AS written FROM visited_cache(0, 0, 0) \gset
SELECT pg_current_wal_flush_lsn() > :'written', cached('visited_cache'), count(*) >= 2 FROM visits;
SELECT publish('beside', 'cities', '{"watch": false}');
SELECT visit(), length(beside(0, 0, 0)) > 0 AS drawn, pg_current_wal_insert_lsn() AS written \gset
SELECT pg_current_wal_flush_lsn() > :'written', cached('beside');
SELECT length(beside(1, 1, 0)) > 0 AS drawn, visit(), pg_current_wal_insert_lsn() AS written \gset
SELECT pg_current_wal_flush_lsn() > :'written', cached('beside');

-- Without triggers a tile is stale until it is expired; with max_stale, until it is old.
CREATE TABLE manual AS TABLE cities;
SELECT publish('by_hand', 'manual', '{"watch": false}');
CALL after('by_hand', $$UPDATE manual SET name = 'edited' WHERE id = 1$$);
CALL after('by_hand', $$SELECT tile_expire('by_hand', ST_Transform(place(13.4, 52.5), 25833))$$);
CALL after('by_hand', $$SELECT tile_expire('by_hand', 'POINT(2.35 48.85)')$$);
CALL after('by_hand', $$SELECT tile_expire('by_hand')$$);
SELECT count(*) FROM pg_trigger WHERE tgrelid = 'manual'::regclass;
SELECT publish('lenient', 'manual', '{"max_stale": 3600}');
CALL after('lenient', $$UPDATE manual SET name = 'lately' WHERE id = 1$$);
CALL after('lenient', $$UPDATE _tile_cache SET drawn_at = drawn_at - interval '61 minutes'$$);
CALL after('lenient', $$SELECT tile_expire('lenient')$$);

-- Even so, neither keeps a state that was never committed.
CREATE PROCEDURE draft(tileset text) LANGUAGE sql AS $$
  UPDATE manual SET name = name || '?' WHERE id = 1;
  SELECT audit(tileset);
  UPDATE manual SET name = rtrim(name, '?') WHERE id = 1
$$;
SELECT tile_expire('lenient'), tile_expire('by_hand');
CALL draft('lenient');
SELECT audit('lenient');
CALL draft('by_hand');
SELECT audit('by_hand');

-- An area with no SRID, as ST_Extent gives, may be in the table's own coordinates. In doubt, all tiles go.
CREATE TABLE metres AS SELECT id, ST_Transform(geom, 3857)::geometry(Point, 3857) AS geom FROM cities;
CREATE TABLE national AS SELECT id, ST_Transform(geom, 2154)::geometry(Point, 2154) AS geom FROM cities WHERE id < 3;
CREATE TABLE unstated AS SELECT id, geom::geometry FROM national;
ALTER TABLE unstated ALTER geom TYPE geometry;
CREATE VIEW projected AS SELECT id, ST_Transform(geom, 3857)::geometry(Point, 3857) AS geom FROM national;
SELECT count(publish(t || '_map', t, '{"watch": false}')) FROM unnest('{metres,national,unstated,projected}'::text[]) t;
CALL after('projected_map', $$SELECT tile_expire('projected_map', ST_Extent(geom)) FROM national WHERE id = 2$$);
CALL after('metres_map', $$UPDATE metres SET id = 0 WHERE id = 2;
                           SELECT tile_expire('metres_map', ST_Extent(geom)) FROM metres WHERE id = 0$$);
CALL after('metres_map', $$SELECT tile_expire('metres_map', 'POINT(2.35 48.85)')$$);
CALL after('national_map', $$UPDATE national SET id = 0 WHERE id = 2;
                             SELECT tile_expire('national_map', ST_Extent(geom)) FROM national WHERE id = 0$$);
CALL after('unstated_map', $$UPDATE unstated SET id = 0 WHERE id = 2;
                             SELECT tile_expire('unstated_map', ST_Extent(geom)) FROM unstated WHERE id = 0$$);
CALL after('metres_map', $$SELECT tile_expire('metres_map', ST_Point(261600, 6249400, 4326))$$);

-- Shapes: a long line spares the corners of its box, and no shape makes an edit fail.
CREATE TABLE shapes (geom geometry);
SELECT publish('shape_map', 'shapes');
CALL after('shape_map', $$INSERT INTO shapes VALUES ('SRID=4326;LINESTRING(0 60, 20 45)')$$);
CALL after('shape_map', $$INSERT INTO shapes VALUES ('SRID=4326;POLYGON((-90 -30, -60 -30, -75 10, -90 -30))')$$);
CALL after('shape_map', $$INSERT INTO shapes VALUES (place(283, -12))$$);
CALL after('shape_map', $$INSERT INTO shapes VALUES (ST_Transform(place(2.35, 48.85), 2154))$$);
CALL after('shape_map', $$INSERT INTO shapes VALUES ('SRID=4326;CIRCULARSTRING(12.4 51.5, 13.4 52.5, 14.4 51.5)')$$);
BEGIN;
INSERT INTO shapes VALUES ('LINESTRING(0 0, NaN 1)'), (ST_Point('Infinity', 0)), (ST_Point(1, 1, 998000)),
  ('SRID=3857;LINESTRING(-1e300 0, 1e300 1e300, 0 0)'), ('GEOMETRYCOLLECTION EMPTY'),
  ('TRIANGLE((0 0, 0 1, 1 1, 0 0))');
COMMIT;

-- Random edits of each kind of column, against tiles all round them at every zoom.
CREATE TABLE near AS SELECT DISTINCT tile_offset(tile_at(place(lon, lat), z), dx, dy) AS t
  FROM (VALUES (179.9, 66), (3, 46)) c(lon, lat), unnest('{3,6,9,12}'::integer[]) z,
       generate_series(-1, 1) dx, generate_series(-1, 1) dy;
CREATE PROCEDURE shuffle(type text, conversion text, options jsonb, result INOUT text DEFAULT NULL)
LANGUAGE plpgsql AS $$
DECLARE
  kept bigint := 0;
  stale bigint := 0;
  centre geometry;
  layers jsonb := jsonb_build_array('{"source": "scatter"}' || options);
BEGIN
  EXECUTE format('DROP TABLE IF EXISTS scatter; CREATE TABLE scatter (id integer, geom %s)', type);
  PERFORM tile_publish('scatter_map', layers, '{"cache": true}');
  FOR i IN 1..20 LOOP
    COMMIT;
    kept := kept + cached('scatter_map');
    stale := stale + (SELECT count(*) FROM near WHERE served('scatter_map', t) <> rendered(layers, t));
    COMMIT;
    centre := CASE WHEN i % 2 = 0 AND conversion NOT LIKE '%2154%' THEN place(179.9, 66) ELSE place(3, 46) END;
    centre := ST_Translate(centre, uniform(-1, 1) * 0.1 ^ random(), uniform(-1, 1) * 0.1 ^ random());
    DELETE FROM scatter WHERE id = i - 3;
    EXECUTE format('INSERT INTO scatter SELECT $1, %s FROM (SELECT $2) s(g)', conversion)
    USING i, CASE WHEN i % 3 = 0 THEN centre ELSE random_shape(i, centre, 2 * 0.01 ^ random()) END;
  END LOOP;
  result := format('many kept: %s, %s stale', kept > 6 * (SELECT count(*) FROM near), stale);
END $$;
SET client_min_messages = error;
CALL shuffle('geometry', 'g', '{"buffer": 3000}');
CALL shuffle('geometry', 'ST_Transform(g, 3857)', '{"buffer": 0, "extent": 16, "labels": true}');
CALL shuffle('geometry(Geometry, 2154)', 'ST_Transform(g, 2154)', '{}');
CALL shuffle('geometry', 'ST_SetSRID(ST_Transform(g, 2154), 0)', '{"srid": 2154}');
CALL shuffle('geography', 'g', '{}');

-- Other grids: longitude and latitude, a polar one, and a user's own, which then changes.
CREATE TABLE arctic (geom geometry);
INSERT INTO tile_grids VALUES ('mine', tile_grid_define(3413, -4e6, 4e6, 8e6, 12));
CREATE FUNCTION publish_twins(grid text) RETURNS text
  RETURN publish('grid_map', 'arctic', jsonb_build_object('grid', grid))::text
         || tile_publish('uncached', '["arctic"]', jsonb_build_object('grid', grid));
SELECT publish_twins('mine');
CREATE FUNCTION audit_grid(grid text) RETURNS text LANGUAGE sql STABLE AS $$
  SELECT format('%s kept, %s filled, %s stale', cached('grid_map'), count(*) FILTER (WHERE mvt <> ''),
                count(*) FILTER (WHERE mvt <> grid_map(z, x, y)))
  FROM (VALUES (15, 78), (-179.99, 71)) c(lon, lat), unnest('{5,11}'::integer[]) zoom,
       tile_grid_at(place(lon, lat), zoom, grid), uncached(z, x, y) mvt
$$;
SELECT 'TRUNCATE arctic', format('SELECT publish_twins(%L)', grid), audit,
       $$INSERT INTO arctic VALUES ('SRID=4326;LINESTRING(14 77.5, 16 78.5)')$$, audit,
       $$INSERT INTO arctic VALUES (ST_Transform(place(-179.99, 71), 3413))$$, audit
FROM unnest('{WorldCRS84Quad,UPSArcticWGS84Quad,mine}'::text[]) grid,
     format('SELECT audit_grid(%L)', grid) audit \gexec
SELECT tile_json('grid_map', '') - '{vector_layers,bounds}'::text[];
UPDATE tile_grids SET definition = tile_grid_define(3413, -4.001e6, 4e6, 8e6, 12) WHERE name = 'mine';
SELECT audit_grid('mine');
DELETE FROM tile_grids WHERE name = 'mine';
SELECT cached('grid_map'), left(answer('grid_map(0, 0, 0)'), 44);
SELECT left(answer($$publish('bad', 'arctic', '{"grid": "mine"}')$$), 44);

-- No upkeep: records stay few while nobody reads, and stay local through more edits than they can list.
CREATE TABLE busy (id integer, geom geometry(Point, 4326));
SELECT publish('busy_map', 'busy');
SELECT audit('busy_map');
SELECT count(*) AS records FROM _tile_edits \gset
DO $$ BEGIN
  SET synchronous_commit = off;
  FOR i IN 1..600 LOOP
    INSERT INTO busy SELECT i, place(uniform(60, 140), uniform(-40, 60))
    FROM generate_series(1, ((i % 7) ^ 3)::integer);
    COMMIT;
  END LOOP;
END $$;
INSERT INTO busy SELECT 0, place(uniform(-40, -10), uniform(-60, 60)) FROM generate_series(1, 40000);
SELECT count(*) - :records <= 13, max(length(boxes)) <= 16384 * 32 FROM _tile_edits;
SELECT cached('busy_map');

-- The cache keeps to its size, even within one statement, and keeps the latest tiles.
SELECT publish('small', 'manual', '{"cache_bytes": 20000}');
SELECT count(small(10, x, 0)) FROM generate_series(0, 999) x, generate_series(1, 2);
SELECT count(*) BETWEEN 100 AND 130, min(x) > 800 FROM _tile_cache WHERE z = 10;

SELECT count(tile_unpublish(name)) FROM tile_tilesets;
DROP EXTENSION unaccent CASCADE;
SELECT count(*) FROM pg_trigger WHERE tgfoid = '_tile_note_edit'::regproc;
DROP SCHEMA caching CASCADE;
