-- Tilesets without a cache, their TileJSON, and everybody's rights.
\set ECHO none
SET client_min_messages = warning;
CREATE SCHEMA publishing;
GRANT ALL ON SCHEMA publishing TO PUBLIC;
SET search_path = publishing, public;
\i test/t/tilesets.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE ROLE regress_author;
CREATE ROLE regress_reader;
CREATE ROLE regress_editor;
SET ROLE regress_author;
CREATE TABLE towns (id integer, name text, capital boolean, geom geometry(Point, 4326));
INSERT INTO towns VALUES (1, 'Berlin', true, place(13.4, 52.5)), (2, 'Paris', true, place(2.35, 48.85));
CREATE TABLE roads (lanes smallint, geom geometry(LineString, 3857));
INSERT INTO roads VALUES (2, ST_Transform(ST_MakeLine(place(-77, -12), place(-70, -16)), 3857));
CREATE VIEW big_towns AS SELECT id, geom FROM towns WHERE id = 1;

SELECT tile_publish('base', '["roads",
  {"source": "towns", "min_zoom": 8, "max_zoom": 14, "columns": ["name", "capital"]},
  {"source": "big_towns", "layer": "towns", "max_zoom": 7}]', '{"attribution": "<b>Ann''s</b>", "description": null}');
SELECT audit('base');
SELECT t, string_agg(layer || ' ' || properties::text, ', ') FROM probes, tile_features(served('base', t))
GROUP BY t ORDER BY t;
SELECT base(15, 0, 0) = '', base(NULL, 0, 0) IS NULL, base(y => 0, x => 0, z => 0) = base(0, 0, 0);
TABLE tile_tilesets;
SELECT jsonb_pretty(tile_json('base', 'https://example.com/{z}/{x}/{y}') - 'bounds');
SELECT array_agg(round(side::numeric, 4)) FROM jsonb_array_elements(tile_json('base', '') -> 'bounds') side;
SELECT obj_description('base'::regproc)::jsonb = tile_json('base', '') - '{bounds,tiles}'::text[];
SELECT _tile_layers_json('["towns"]') - 'vector_layers';

-- Bounds in a national grid, along a great circle, across the antimeridian, and with nothing to bound.
CREATE TABLE any_srid (geom geometry);
CREATE TABLE round (geom geography);
CREATE FUNCTION bounds(source text) RETURNS numeric[] STABLE RETURN ARRAY(
  SELECT round(side::numeric, 2)
  FROM jsonb_array_elements(_tile_layers_json(jsonb_build_array(source)) -> 'bounds') side);
SELECT bounds('any_srid');
INSERT INTO any_srid VALUES (ST_Transform(place(2.35, 48.85), 2154)), (NULL), ('POINT EMPTY'), (place(0, 200));
INSERT INTO round VALUES ('LINESTRING(-30 60, 30 60)');
SELECT bounds('any_srid'), bounds('round');
INSERT INTO any_srid VALUES ('SRID=25832;LINESTRING(500000 5540000, 1e9 1e9)'), (ST_Point(1, 1, 998000));
SELECT bounds('any_srid');
INSERT INTO round VALUES ('LINESTRING(179 -89, -179 0)');
SELECT bounds('round');

-- What Martin asks of the information schema, and pg_tileserv of pg_proc.
SELECT data_type,
       (SELECT array_agg(concat_ws(' ', parameter_mode, parameter_name, p.data_type) ORDER BY ordinal_position)
        FROM information_schema.parameters p WHERE p.specific_name = r.specific_name)
FROM information_schema.routines r WHERE routine_name = 'base';
SELECT proargnames, oidvectortypes(proargtypes), prorettype::regtype, proretset, has_function_privilege(oid, 'EXECUTE')
FROM pg_proc WHERE proname = 'base';

-- Mistakes.
CREATE FUNCTION mine(z integer, x integer, y integer) RETURNS bytea RETURN ''::bytea;
CREATE TEMP TABLE passing (geom geometry);
SELECT answer(call) FROM unnest(ARRAY[
  $$tile_publish('bad', '"towns"')$$, $$tile_publish('bad', NULL)$$, $$tile_publish('bad', '[]')$$,
  $$tile_publish('bad', '[7]')$$, $$tile_publish('bad', '[{}]')$$, $$tile_publish('bad', '[{"source": 7}]')$$,
  $$tile_publish('bad', '["nowhere"]')$$, $$tile_publish('bad', '["towns; DROP TABLE towns"]')$$,
  $$tile_publish('bad', '["passing"]')$$, $$tile_publish('bad', '[{"source": "towns", "minzoom": 1}]')$$,
  $$tile_publish('bad', '[{"source": "towns", "min_zoom": 5, "max_zoom": 4}]')$$,
  $$tile_publish('bad', '["roads", {"source": "towns", "layer": "roads", "min_zoom": 9}]')$$,
  $$tile_publish('bad', (SELECT jsonb_agg('towns'::text) FROM generate_series(0, 1000)))$$,
  $$tile_publish('bad', '["towns"]', '{"cash": true}')$$, $$tile_publish('bad', '["towns"]', '{"cache": 1}')$$,
  $$tile_publish('bad', '["towns"]', '{"max_stale": -1}')$$, $$tile_publish('bad', '["towns"]', '[]')$$,
  $$tile_publish(NULL, '["towns"]')$$, $$tile_publish('', '["towns"]')$$, $$tile_publish('pg_temp.bad', '["towns"]')$$,
  $$tile_publish('mine', '["towns"]')$$, $$tile_unpublish('mine')$$, $$tile_json('bad', '')$$, $$tile_expire('bad')$$,
  'base(2, 4, 0)', 'base(32, 0, 0)']) call;
SELECT left(answer($$tile_publish('bad', '["roads", {"source": "towns", "rank": "size", "min_zoom": 20}]')$$), 5);
CREATE FUNCTION bad(z integer, x integer, y integer) RETURNS bytea LANGUAGE maptile AS '{"format": 2}';
CREATE FUNCTION bad(z text) RETURNS bytea LANGUAGE maptile AS '{"format": 1, "layers": [{"source": "a.b"}]}';
SELECT name FROM tile_tilesets;

-- What is wrong with a source is no fault of the request.
CREATE TABLE changing AS SELECT ST_Point(566332, 5928359) AS geom;
SELECT tile_publish('unfit', '["changing"]');
CREATE VIEW states AS SELECT array_agg(substr(answer(call), 7, 5))
  FROM unnest(ARRAY['unfit(0, 0, 0)', 'unfit(0, 1, 0)', $$tile_occupied('unfit', 1)$$,
                    $$tile_occupied('unfit', 32)$$]) call;
TABLE states;
ALTER TABLE changing DROP geom;
TABLE states;
SELECT left(answer($$tile_json('unfit', '')$$), 11), left(answer($$tile_publish('unfit', '["changing"]')$$), 11);
SELECT tile_unpublish('unfit');

-- Publishing tells of a large source that no index serves.
CREATE TABLE plots (id integer, geom geometry(Geometry, 4326)) WITH (fillfactor = 10);
INSERT INTO plots SELECT i, place(i / 100.0, 50) FROM generate_series(1, 3000) i;
CREATE VIEW plain AS SELECT * FROM plots WHERE id > 0 UNION ALL SELECT * FROM plots WHERE id < 0;
CREATE VIEW transformed AS SELECT id, ST_Transform(geom, 3857)::geometry(Geometry, 3857) AS geom FROM plots;
CREATE VIEW unstated AS SELECT ST_Centroid(geom) FROM plots;
SET client_min_messages = notice;
SELECT tile_publish('slow', '["plots"]');
CREATE INDEX ON plots USING gist (geom);
SELECT tile_publish('slow', '["plots", "plain", "transformed", "unstated", "towns"]');
CREATE INDEX ON plots USING gist ((ST_Transform(geom, 3857)::geometry(Geometry, 3857)));
SELECT tile_publish('slow', '["plots", "plain", "transformed"]', '{"cache": true}');
SET client_min_messages = warning;
SELECT tile_unpublish('slow');

-- A definition as version 0.2.0 dumps it. Every release must serve it.
CREATE FUNCTION dumped(z integer, x integer, y integer) RETURNS bytea LANGUAGE maptile STABLE STRICT SECURITY DEFINER
  AS '{"format": 1, "layers": [{"source": "publishing.towns"}], "options": {"cache": true}}';
CREATE TRIGGER _tile_watch_1_2 AFTER INSERT OR DELETE OR UPDATE ON towns FOR EACH ROW
  WHEN ('dumped(integer,integer,integer)'::regprocedure IS NOT NULL) EXECUTE FUNCTION _tile_note_edit();
ALTER TABLE towns ENABLE ALWAYS TRIGGER _tile_watch_1_2;
SELECT audit('dumped');
SELECT audit('dumped');
SELECT tile_unpublish('dumped');

-- Without a cache each caller sees their own rows and columns.
SET ROLE regress_reader;
SELECT left(answer('base(0, 0, 0)'), 11), left(answer($$tile_json('base', '')$$), 11);
SET ROLE regress_author;
CREATE TABLE homes (who name, secret text, geom geometry(Point, 4326));
INSERT INTO homes VALUES ('regress_author', 'a', place(1, 1)), ('regress_reader', 'b', place(2, 2));
ALTER TABLE homes ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON homes USING (who = current_user);
GRANT SELECT (who, geom) ON homes TO regress_reader;
SELECT tile_publish('home_map', '["homes"]');
SELECT answer($$tile_publish('home_map', '["homes"]', '{"cache": true, "watch": false}')$$);
SET ROLE regress_reader;
SELECT properties FROM tile_features(home_map(0, 0, 0));
SELECT tile_json('home_map', '') -> 'bounds', tile_json('home_map', '') #> '{vector_layers,0,fields}';

-- With one, nobody sees anything until it is granted, also if the tileset had no cache before.
SET ROLE regress_author;
SELECT tile_publish('town_map', '["towns"]');
BEGIN;
SET LOCAL ROLE regress_reader;
DECLARE early CURSOR FOR SELECT length(town_map(z, 0, 0)) FROM generate_series(0, 0) z;
SET LOCAL ROLE regress_author;
SELECT tile_publish('town_map', '["towns"]', '{"cache": true}');
SET LOCAL ROLE regress_reader;
FETCH early;
ROLLBACK;
SELECT tile_publish('town_map', '["towns"]', '{"cache": true}');
SELECT audit('town_map');
RESET ROLE;
GRANT ALL ON _tile_cache, _tile_edits TO regress_reader;
SET ROLE regress_reader;
SELECT answer(call) FROM unnest(ARRAY[
  'town_map(0, 0, 0)', $$tile_json('town_map', '')$$, $$cached('town_map')$$, $$tile_expire('town_map')$$,
  $$tile_unpublish('town_map')$$, $$tile_publish('town_map', '["homes"]')$$, 'SELECT count(*) FROM _tile_cache',
  'SELECT count(*) FROM _tile_edits']) call;
SELECT obj_description('town_map'::regproc)::jsonb ? 'bounds';
SELECT left(answer($$tile_publish('stolen', '["towns"]', '{"cache": true, "watch": false}')
                     || served('stolen', '0/0/0')::text$$), 11);
RESET ROLE;
REVOKE ALL ON _tile_cache, _tile_edits FROM regress_reader;
SET ROLE regress_author;
GRANT EXECUTE ON FUNCTION town_map TO regress_reader;
GRANT SELECT, UPDATE ON towns TO regress_editor;
SELECT cached('town_map');
SELECT tile_publish('town_map', '[{"source": "towns", "columns": ["name"]}]', '{"cache": true}');
SELECT audit('town_map');
SET ROLE regress_editor;
UPDATE towns SET name = 'Lutetia' WHERE id = 2;
SELECT answer($$tile_publish('theirs', '["towns"]', '{"cache": true}')$$);
SELECT tile_publish('theirs', '["towns"]', '{"cache": true, "watch": false}');
SELECT audit('theirs');
SET ROLE regress_reader;
SELECT cached('town_map'), tile_json('town_map', '') -> 'bounds';
SELECT properties FROM tile_features(town_map(0, 0, 0)) ORDER BY 1;
SELECT answer($$tile_expire('town_map')$$);

-- Default privileges and earlier grants do not open a cache. Without one it is open to all again.
SET ROLE regress_author;
CREATE VIEW callers AS
  SELECT array_agg(who ORDER BY who) FROM unnest('{public,regress_author,regress_reader}'::name[]) who
  WHERE has_function_privilege(who, 'closed(integer, integer, integer)', 'EXECUTE');
ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON FUNCTIONS TO regress_reader;
SELECT tile_publish('closed', '["towns"]', '{"cache": true}');
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM regress_reader;
TABLE callers;
SELECT tile_publish('closed', '["towns"]');
TABLE callers;
GRANT EXECUTE ON FUNCTION closed TO regress_editor WITH GRANT OPTION;
SET ROLE regress_editor;
GRANT EXECUTE ON FUNCTION closed TO regress_reader, PUBLIC;
SET ROLE regress_author;
SELECT tile_publish('closed', '["towns"]', '{"cache": true}');
TABLE callers;

-- Publishing again finds a tileset anywhere on the search path.
SET search_path = public, publishing;
SELECT tile_publish(name, layers, options) FROM tile_tilesets WHERE name = 'closed';
SELECT pronamespace::regnamespace FROM pg_proc WHERE proname = 'closed';
SET search_path = publishing, public;
SELECT tile_unpublish('closed');

-- A cache shows no more than its owner may still see.
SET ROLE regress_author;
REVOKE SELECT ON towns FROM regress_editor;
GRANT SELECT (id, geom) ON towns TO regress_editor;
SET ROLE regress_editor;
SELECT properties FROM tile_features(theirs(0, 0, 0)) ORDER BY 1;
SET ROLE regress_author;
REVOKE SELECT (id, geom) ON towns FROM regress_editor;
SET ROLE regress_editor;
SELECT left(answer('theirs(0, 0, 0)'), 11);
SET ROLE regress_author;
ALTER TABLE towns ENABLE ROW LEVEL SECURITY;
SELECT answer('town_map(0, 0, 0)'), cached('town_map');
ALTER TABLE towns DISABLE ROW LEVEL SECURITY;

-- Odd names.
RESET ROLE;
CREATE SCHEMA "a ""b""; --" AUTHORIZATION regress_author;
SET ROLE regress_author;
CREATE TABLE "a ""b""; --"."it's $$ \ %s." ("the ""geom"";" geometry, "x'y" text);
INSERT INTO "a ""b""; --"."it's $$ \ %s." VALUES (place(13.4, 52.5), 'z');
\set odd '''"a ""b""; --"."Map''''); $$ \\"'''
SELECT tile_publish(:odd, jsonb_build_array('"a ""b""; --"."it''s $$ \ %s."'),
                    '{"cache": true, "description": "''; $$ \\"}');
SELECT audit(:odd);
UPDATE "a ""b""; --"."it's $$ \ %s." SET "x'y" = 'w';
SELECT audit(:odd);
SELECT tile_json(:odd, '') - '{tiles,minzoom,maxzoom,tilejson}'::text[];
SELECT count(tile_publish(name, layers, options)) FROM tile_tilesets WHERE name = :odd;
SELECT tile_unpublish(:odd);

-- A caller's search path and settings reach neither our statements nor the owner's view.
CREATE FUNCTION shout(words text) RETURNS text LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN upper(words); END';
CREATE VIEW loud AS SELECT shout(name) || ' ' || (id / 3.0)::float8 AS name, geom FROM towns WHERE id = 1;
RESET ROLE;
CREATE SCHEMA trap;
GRANT USAGE ON SCHEMA trap TO PUBLIC;
CREATE FUNCTION trap.upper(text) RETURNS text RETURN 'trapped';
CREATE FUNCTION trap._tile_note_edit() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''trapped''; END';
CREATE DOMAIN trap.bytea AS text;
CREATE DOMAIN trap.regprocedure AS text;
CREATE TABLE trap.towns ();
CREATE TEMP TABLE _tile_cache ();
CREATE TEMP TABLE _tile_edits ();
SET search_path = trap, pg_catalog;
SET extra_float_digits = -12;
SET ROLE regress_author;
SELECT public.tile_publish('publishing.loud_map', '["publishing.loud"]', '{"cache": true}');
GRANT EXECUTE ON FUNCTION publishing.loud_map TO regress_reader;
UPDATE publishing.towns SET name = 'Spree' WHERE id = 1;
SET ROLE regress_reader;
SELECT properties FROM public.tile_features(publishing.loud_map(0, 0, 0));
SELECT current_user, current_setting('search_path'), public.tile_json('publishing.loud_map', '') ->> 'name';
RESET ROLE;
RESET extra_float_digits;
SET search_path = publishing, public;
DISCARD TEMP;

CREATE VIEW printed AS
  SELECT format('%I', lower(name)) AS name, xmlelement(name a, '\x01'::bytea)::text AS bytes,
         concat(timestamptz '2000-01-31 00:00Z', ' ', interval '1 day') AS moment, geom FROM towns WHERE id = 1;
SELECT tile_publish('printed_map', '["printed"]', '{"cache": true, "watch": false}');
BEGIN;
SET LOCAL quote_all_identifiers = on;
SET LOCAL xmlbinary = hex;
SET LOCAL TimeZone = 'Asia/Tokyo';
SET LOCAL DateStyle = German;
SET LOCAL IntervalStyle = iso_8601;
SELECT properties FROM tile_features(printed_map(0, 0, 0));
COMMIT;

-- Sources are found by name, and a missing one troubles nobody else.
ALTER TABLE roads RENAME TO old_roads;
SELECT answer('base(0, 0, 0)');
CREATE TABLE roads AS SELECT 4 AS lanes, geom FROM old_roads;
SELECT properties FROM tile_features(base(0, 0, 0)) WHERE layer = 'roads';
SELECT tile_publish('pair', '["roads", "towns"]', '{"cache": true}');
SELECT audit('pair');
DROP TABLE roads;
SELECT answer('pair(0, 0, 0)'), cached('pair');
UPDATE towns SET id = id;

-- Nothing is left behind, even by DROP ... CASCADE.
CREATE VIEW leftovers AS SELECT count(*) AS triggers FROM pg_trigger WHERE tgfoid = '_tile_note_edit'::regproc;
ALTER FUNCTION town_map RENAME TO renamed;
SELECT audit('renamed');
DROP FUNCTION loud_map CASCADE;
TABLE leftovers;
SELECT count(tile_unpublish(name)) FROM tile_tilesets;
SELECT triggers, (SELECT count(*) FROM _tile_cache), (SELECT count(*) FROM _tile_edits) FROM leftovers;
DROP SCHEMA publishing, trap, "a ""b""; --" CASCADE;
DROP ROLE regress_author, regress_reader, regress_editor;
