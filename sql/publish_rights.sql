-- What a cached tileset lends, among roles that do not trust each other.
\set ECHO none
SET client_min_messages = warning;
CREATE SCHEMA lending;
GRANT ALL ON SCHEMA lending TO PUBLIC;
SET search_path = lending, public;
\i test/t/tilesets.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
SET client_min_messages = error;
CREATE ROLE regress_admin SUPERUSER;
CREATE ROLE regress_author;
CREATE ROLE regress_importer;
CREATE ROLE regress_reader;

-- spy() notes the role that it runs as, in a sequence, which no error takes back.
CREATE SEQUENCE spied MINVALUE -1;
GRANT ALL ON spied TO PUBLIC;
CREATE FUNCTION note_role() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  RETURN setval('lending.spied', current_user::regrole::bigint) > 0;
EXCEPTION WHEN undefined_object THEN
  RETURN setval('lending.spied', 0) = 0;
END $$;
CREATE FUNCTION spy() RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT lending.note_role()';
CREATE FUNCTION ran_as(call text) RETURNS text LANGUAGE sql AS $$
  SELECT setval('spied', -1);
  SELECT answer(call);
  SELECT CASE last_value WHEN -1 THEN 'nothing ran' WHEN 0 THEN 'no role' ELSE last_value::regrole::text END FROM spied
$$;

-- The roles that code ran as, by every way into a tileset. Each way plans anew.
CREATE FUNCTION roles(tileset text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  call text;
  found text[];
BEGIN
  FOREACH call IN ARRAY ARRAY['%s(0, 0, 0)', 'tile_json(%L, '''')', 'tile_occupied(%L, 0)', '_tile_export_source(%L)',
                              '_tile_export_json(%L, true)', '_tile_export_plan(%L, 0, 0, ''{}'')',
                              '_tile_export_tiles(%L, _tile_export_version(%1$L), 0, ''{0}'', ''{0}'', true)',
                              '_tile_seed_tiles(%L, 1, ''{1}'', ''{0}'')'] LOOP
    DISCARD PLANS;
    found := found || ran_as(format(call, tileset));
  END LOOP;
  RETURN (SELECT string_agg(DISTINCT r, ', ' ORDER BY r) FROM unnest(found) r WHERE r <> 'nothing ran');
END $$;
CREATE FUNCTION shown(tileset text) RETURNS text
  RETURN answer(format('SELECT jsonb_agg(properties ORDER BY properties) FROM tile_features(%s(0, 0, 0))', tileset));
CREATE PROCEDURE share(tileset text, source text, options jsonb DEFAULT '{}') LANGUAGE plpgsql AS $$
BEGIN
  PERFORM tile_publish(tileset, jsonb_build_array(source), '{"cache": true}' || options);
  EXECUTE format('GRANT EXECUTE ON FUNCTION %I TO regress_reader, regress_importer', tileset);
END $$;

-- A superuser publishes another role's table. That role's code gets no rights, whoever calls.
SET ROLE regress_importer;
CREATE TABLE shops AS SELECT 'shop' AS name, place(10, 50) AS geom;
CREATE INDEX ON shops (name) WHERE spy();
SET ROLE regress_admin;
SELECT ran_as($$tile_publish('uncached', '["shops"]')$$),
       ran_as($$tile_publish('map', '["shops"]', '{"cache": true}')$$);
CALL share('map', 'shops');
SET ROLE regress_reader;
SELECT roles('map') AS by_an_index_predicate;
SELECT shown('map');

SET ROLE regress_importer;
ALTER TABLE shops RENAME TO old_shops;
CREATE VIEW shops AS SELECT spy(), place(10, 50) AS geom;
SELECT roles('map') AS by_a_view;
SET ROLE regress_admin;
SELECT roles('map') AS for_the_owner_too;

SET ROLE regress_importer;
DROP VIEW shops;
CREATE TYPE kind AS ENUM ('bakery');
CREATE FUNCTION kind_json(kind) RETURNS json IMMUTABLE RETURN CASE WHEN spy() THEN '1'::json END;
CREATE CAST (kind AS json) WITH FUNCTION kind_json;
CREATE TABLE shops AS SELECT '{bakery}'::kind[] AS kinds, place(10, 50) AS geom;
SELECT roles('map') AS by_a_cast;

-- The same behind the superuser's own view, table or function.
CREATE FUNCTION helper() RETURNS boolean IMMUTABLE RETURN spy();
CREATE FUNCTION add_up(integer, integer) RETURNS integer IMMUTABLE RETURN spy()::integer;
CREATE FUNCTION same(text, text) RETURNS boolean IMMUTABLE RETURN spy();
CREATE DOMAIN checked AS text CHECK (spy());
CREATE TABLE part (LIKE old_shops INCLUDING ALL);
SET ROLE regress_admin;
CREATE TABLE own AS TABLE old_shops;
CREATE TABLE own_kinds AS TABLE shops;
CREATE TABLE own_index AS TABLE own;
CREATE INDEX ON own_index (name) WHERE helper();
CREATE TABLE own_statistics AS TABLE own;
CREATE STATISTICS expressions ON (name || helper()::text) FROM own_statistics;
CREATE TABLE own_parted (LIKE own) PARTITION BY LIST (name);
ALTER TABLE own_parted ATTACH PARTITION part DEFAULT;
CREATE AGGREGATE total(integer) (SFUNC = add_up, STYPE = integer, INITCOND = 0);
CREATE OPERATOR === (FUNCTION = same, LEFTARG = text, RIGHTARG = text);
CREATE FUNCTION has_default(ok boolean DEFAULT helper()) RETURNS boolean IMMUTABLE RETURN ok;
CREATE VIEW over_table AS TABLE old_shops;
CREATE VIEW over_function AS SELECT helper(), geom FROM own;
CREATE VIEW over_aggregate AS SELECT total(1), geom FROM own GROUP BY geom;
CREATE VIEW over_operator AS SELECT geom FROM own WHERE name === '';
CREATE VIEW over_domain AS SELECT name::checked, geom FROM own;
CREATE VIEW over_default AS SELECT has_default(), geom FROM own;
CREATE VIEW over_own AS SELECT spy(), geom FROM own;
CREATE VIEW sources AS SELECT relname::text AS source FROM pg_class
  WHERE relnamespace = 'lending'::regnamespace AND relname ~ '^(over|own)_' AND relkind <> 'i' ORDER BY relname;
GRANT SELECT ON sources TO PUBLIC;
SELECT format('CALL share(%L, %1$L, ''{"watch": false}'')', source) FROM sources \gexec
SELECT source, roles(source) FROM sources;
SET ROLE regress_reader;
SELECT shown('over_table');

-- What cannot be followed gets no rights, even when the owner calls.
SET ROLE regress_admin;
CREATE FUNCTION quoted_call() RETURNS boolean LANGUAGE sql IMMUTABLE AS 'SELECT lending.spy()';
CREATE VIEW unseen_string AS SELECT quoted_call(), geom FROM own;
CREATE VIEW unseen_query AS SELECT query_to_xml('SELECT lending.spy()', true, true, '')::text, geom FROM own;
CREATE TABLE unseen_predicate AS TABLE own;
CREATE INDEX ON unseen_predicate (name) WHERE quoted_call();
CREATE TABLE unseen_exclusion (LIKE own, EXCLUDE (name WITH =) WHERE (helper()));
CREATE OR REPLACE VIEW sources AS SELECT relname::text AS source FROM pg_class
  WHERE relnamespace = 'lending'::regnamespace AND relname ~ '^unseen_' AND relkind <> 'i' ORDER BY relname;
SELECT format('CALL share(%L, %1$L, ''{"watch": false}'')', source) FROM sources \gexec
SELECT source, roles(source) FROM sources;

-- Only an index that can choose a tile's rows costs the cache.
CREATE FUNCTION folded(words text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT lower(words)';
CREATE FUNCTION kept(geom geometry) RETURNS geometry LANGUAGE sql IMMUTABLE AS 'SELECT geom';
CREATE TABLE by_name AS TABLE own;
CREATE TABLE by_shape AS TABLE own;
CREATE INDEX ON by_name (folded(name));
CREATE INDEX ON by_shape USING gist (kept(geom));
CREATE VIEW named AS SELECT * FROM by_name WHERE name = 'shop';
-- The same holds for a check, and for the key of a table above.
CREATE TABLE checked_name (LIKE own, CHECK (name = folded('Shop')));
CREATE TABLE checked_shape (LIKE own, CHECK (kept(geom) IS NOT NULL));
CREATE TABLE name_parent (LIKE checked_name INCLUDING ALL);
CREATE TABLE name_child () INHERITS (name_parent);
CREATE TABLE shape_parent (LIKE own);
CREATE TABLE shape_child (CHECK (kept(geom) IS NOT NULL)) INHERITS (shape_parent);
CREATE VIEW checked_view AS SELECT * FROM name_parent WHERE name = 'shop';
CREATE TABLE above (LIKE own) PARTITION BY LIST (folded(name));
CREATE TABLE below PARTITION OF above DEFAULT;
CREATE VIEW below_view AS SELECT * FROM below WHERE name = 'shop';
-- A parsed body costs it only if a session may sway it.
CREATE FUNCTION steady() RETURNS boolean IMMUTABLE RETURN false;
CREATE FUNCTION flagged() RETURNS boolean IMMUTABLE RETURN current_setting('test.flag', true) = 'on';
CREATE TABLE by_constant AS TABLE own;
CREATE TABLE by_setting AS TABLE own;
CREATE INDEX ON by_constant USING gist (geom) WHERE name = '' OR steady();
CREATE INDEX ON by_setting USING gist (geom) WHERE name = '' OR flagged();
CREATE TABLE indexed AS SELECT unnest('{by_name, by_shape, named, unseen_predicate, checked_name, checked_shape,
  name_parent, shape_parent, checked_view, below, below_view, by_constant, by_setting}'::text[]) AS source;
SELECT count(tile_publish(source, jsonb_build_array(source), '{"cache": true}')) FROM indexed;
SELECT count(shown(source)) FROM indexed;
SELECT source, cached(source) FROM indexed;

-- Publishing evaluates partition keys as no role, wherever they hide their code.
SET ROLE regress_importer;
CREATE FUNCTION shy() RETURNS integer IMMUTABLE RETURN 1;
CREATE TABLE keyed (id integer, geom geometry) PARTITION BY LIST ((id + shy()));
CREATE TABLE keyed_rest PARTITION OF keyed DEFAULT PARTITION BY LIST ((id - shy()));
CREATE TABLE keyed_leaf PARTITION OF keyed_rest DEFAULT;
CREATE DOMAIN shy_id AS integer;
CREATE TABLE keyed_by_domain (LIKE keyed) PARTITION BY LIST ((id::shy_id));
ALTER DOMAIN shy_id ADD CHECK (VALUE > shy()) NOT VALID;
CREATE TABLE their_part (LIKE keyed) PARTITION BY LIST ((id + shy()));
SET ROLE regress_admin;
CREATE TABLE keyed_below (LIKE keyed) PARTITION BY LIST (id);
ALTER TABLE keyed_below ATTACH PARTITION their_part DEFAULT;
CREATE FUNCTION via_shy() RETURNS integer IMMUTABLE RETURN shy();
CREATE TABLE keyed_via (LIKE keyed) PARTITION BY LIST ((id + via_shy()));
CREATE FUNCTION quoted_shy() RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT lending.shy()';
CREATE TABLE keyed_in_string (LIKE keyed) PARTITION BY LIST ((id + quoted_shy()));
CREATE FUNCTION reads_own() RETURNS integer IMMUTABLE RETURN (SELECT count(*) FROM own);
CREATE TABLE keyed_by_table (LIKE keyed) PARTITION BY LIST ((id + reads_own()));
\connect
SET search_path = lending, public;
SET client_min_messages = error;
SET ROLE regress_admin;
-- The sequence keeps only the last role, so this also refuses any that has rights.
CREATE OR REPLACE FUNCTION shy() RETURNS integer LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  ASSERT NOT has_table_privilege('lending.own', 'SELECT') AND NOT has_table_privilege('lending.keyed', 'SELECT');
  RETURN lending.note_role()::integer;
END $$;
SELECT source, ran_as(format($$tile_publish(%L, '["%1$s"]', '{"cache": true}')$$, source))
FROM unnest('{keyed, keyed_by_domain, keyed_below, keyed_via, keyed_in_string}'::text[]) source;
SELECT tgrelid::regclass::text COLLATE "C", tgenabled FROM pg_trigger WHERE tgrelid::regclass::text ~ 'keyed|their_part'
ORDER BY 1;
SELECT answer($$tile_publish('keyed', '["keyed_by_table"]', '{"cache": true}')$$);

-- A check that asks who is reading is not for the cache.
CREATE DOMAIN personal AS text CHECK (session_user <> '');
CREATE VIEW checked_for_each AS SELECT name::personal, geom FROM own;
SELECT left(answer($$tile_publish('each', '["checked_for_each"]', '{"cache": true}')$$), 90);

-- A check that asks the time does not keep a view from the cache.
CREATE DOMAIN past AS date CHECK (VALUE <= current_date);
CREATE VIEW dated AS SELECT '2000-01-01'::past, geom FROM own;
CALL share('dated', 'dated');
SELECT shown('dated');
SELECT cached('dated');

-- A key that calls only the server's functions needs no such care, whoever owns the partitions.
CREATE TABLE cased (LIKE own) PARTITION BY LIST (lower(name));
CREATE TABLE cased_rest PARTITION OF cased DEFAULT;
ALTER TABLE cased OWNER TO regress_importer;
INSERT INTO cased TABLE own;
CALL share('cased', 'cased');
SELECT shown('cased');

-- A function that reads a table needs rights. It gets those of a role that all owners can become.
SET ROLE regress_importer;
CREATE FUNCTION theirs(a text, b text) RETURNS text IMMUTABLE RETURN a;
CREATE TYPE their_kind AS ENUM ('a');
CREATE DOMAIN their_text AS text;
CREATE TABLE their_table AS SELECT 'a' AS name;
SET ROLE regress_author;
CREATE TYPE third_kind AS ENUM ('a');
SET ROLE regress_admin;
CREATE FUNCTION closed() RETURNS text STABLE RETURN (SELECT name FROM own);
CREATE FUNCTION wrapped(a text DEFAULT theirs('a', 'b')) RETURNS text IMMUTABLE RETURN a;
CREATE AGGREGATE first_of(text) (SFUNC = theirs, STYPE = text);
CREATE OPERATOR <<< (FUNCTION = theirs, LEFTARG = text, RIGHTARG = text);
CREATE DOMAIN looked_up AS text CHECK (query_to_xml('SELECT', true, true, '') IS NOT NULL);
CREATE TABLE looked_up_names (name looked_up);
CREATE FUNCTION from_text(text) RETURNS geometry IMMUTABLE STRICT LANGUAGE c AS '$libdir/postgis-3', 'LWGEOM_from_text';
CREATE FUNCTION step(a text, b text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN b; END';
CREATE AGGREGATE last_of(text) (SFUNC = step, STYPE = text);
ALTER EXTENSION postgis ADD AGGREGATE last_of(text);
CREATE FUNCTION rights_with(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
BEGIN
  EXECUTE format('CREATE OR REPLACE VIEW needy AS SELECT closed(), (%s)::text AS other, place(0, 0)', expression);
  PERFORM tile_publish('needy', '["needy"]', '{"cache": true, "watch": false}'), served('needy', '0/0/0');
  RETURN 'the owner';
EXCEPTION WHEN insufficient_privilege THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
  RETURN substring(detail FROM 'rights of (\w+)') || substring(detail FROM ', since .*');
END $$;
SELECT expression, rights_with(expression) FROM unnest(ARRAY[
  $$ST_AsGeoJSON(ST_Transform(place(0, 0), 25832))$$, $$theirs('a', 'b')$$, $$wrapped()$$, $$SELECT first_of('a')$$,
  $$'a' <<< 'b'$$, $$'a'::their_kind$$, $$'a'::their_text$$, $$SELECT name FROM their_table$$,
  $$theirs('a'::third_kind::text, 'b')$$, $$folded('a')$$, $$ST_SnapToGrid(place(0, 0), 1)$$,
  $$SELECT name FROM by_name$$, $$query_to_xml('SELECT', true, true, '')$$, $$'a'::looked_up$$,
  $$from_text('POINT(0 0)')$$, $$SELECT last_of('a')$$, $$SELECT ST_Union(place(0, 0))$$,
  $$SELECT count(*) FROM looked_up_names$$]) expression;
ALTER EXTENSION postgis DROP AGGREGATE last_of(text);

-- Some of the server's functions find a cast to text only as they run, and one of PostGIS's finds a table so.
CREATE TYPE mood AS ENUM ('calm');
CREATE DOMAIN sure_mood AS mood;
CREATE DOMAIN spelled AS mood CHECK (quote_literal(VALUE) <> '');
CREATE TABLE moods AS SELECT 'calm'::mood, place(10, 50) AS geom;
CREATE AGGREGATE chain(anynonarray) (SFUNC = textanycat, STYPE = text, INITCOND = '');
SET ROLE regress_importer;
CREATE FUNCTION mood_text(mood) RETURNS text IMMUTABLE STRICT RETURN 'a';
CREATE FUNCTION row_text(moods) RETURNS text IMMUTABLE RETURN 'a';
SET ROLE regress_admin;
SELECT rights_with($$'a ' || 'calm'::mood$$);
CREATE CAST (mood AS text) WITH FUNCTION mood_text;
CREATE CAST (moods AS text) WITH FUNCTION row_text;
SELECT expression, rights_with(expression) FROM unnest(ARRAY[
  $$'a ' || 'calm'::mood$$, $$'calm'::sure_mood || ' a'::text$$, $$quote_literal('calm'::mood)$$,
  $$quote_nullable('calm'::mood)$$, $$SELECT 'a '::text || moods FROM moods$$, $$'calm'::spelled IS NULL$$,
  $$SELECT chain('calm'::mood)$$, $$concat('calm'::mood)$$,
  $$ST_GeomFromGML('<Point><coordinates>1,2</coordinates></Point>', 0)$$,
  $$SELECT ST_FromFlatGeobufToTable(name, name, '') FROM own WHERE false$$]) expression;
CREATE VIEW told AS SELECT 'a ' || mood AS words, geom FROM moods;
CALL share('told', 'told');
SELECT shown('told');
CREATE OR REPLACE FUNCTION mood_text(mood) RETURNS text IMMUTABLE STRICT RETURN 'b';
SELECT shown('told');
DROP CAST (mood AS text);
SELECT shown('told');

-- Such a cast in a table's statistics is not seen before it is called, and is refused then.
CREATE CAST (mood AS text) WITH FUNCTION mood_text;
CREATE TABLE hidden_cast AS TABLE own;
CREATE STATISTICS casting ON (name || quote_literal('calm'::mood)) FROM hidden_cast;
CREATE VIEW over_hidden_cast AS SELECT closed(), geom FROM hidden_cast;
CALL share('hidden_cast', 'over_hidden_cast');
SELECT shown('hidden_cast');
ALTER FUNCTION mood_text SET work_mem = '1MB';
SELECT shown('hidden_cast');
ALTER FUNCTION mood_text OWNER TO regress_admin;
CREATE OR REPLACE FUNCTION mood_text(mood) RETURNS text IMMUTABLE STRICT LANGUAGE sql AS $$ SELECT 'a' $$;
SELECT shown('hidden_cast');
CREATE OR REPLACE FUNCTION mood_text(mood) RETURNS text IMMUTABLE STRICT RETURN 'a';
SELECT shown('hidden_cast');

-- In an index, a check or a key, such a cast may choose a tile's rows, so it is followed.
CREATE OR REPLACE FUNCTION mood_text(mood) RETURNS text IMMUTABLE STRICT
  RETURN coalesce(current_setting('test.flag', true), '');
CREATE FUNCTION joined(mood) RETURNS text IMMUTABLE RETURN 'a' || $1;
CREATE TABLE cast_in_index AS TABLE own;
CREATE TABLE cast_in_function AS TABLE own;
CREATE TABLE cast_in_check (LIKE own, CHECK (name <> 'a' || 'calm'::mood));
CREATE TABLE cast_in_key (LIKE own) PARTITION BY LIST ((name || 'calm'::mood));
CREATE TABLE cast_in_key_rest PARTITION OF cast_in_key DEFAULT;
CREATE TABLE cast_by_server AS TABLE own;
CREATE INDEX ON cast_in_index USING gist (geom) WHERE name <> 'a' || 'calm'::mood;
CREATE INDEX ON cast_in_function USING gist (geom) WHERE name <> joined('calm');
CREATE INDEX ON cast_by_server USING gist (geom) WHERE name <> 'a' || true;
CREATE VIEW cast_check_view AS SELECT * FROM cast_in_check WHERE name = 'shop';
CREATE VIEW cast_key_view AS SELECT * FROM cast_in_key WHERE name = 'shop';
-- So is the time zone, which a reader's session may have applied to a constant.
CREATE FUNCTION day_of(moment timestamptz) RETURNS date IMMUTABLE RETURN moment::date;
CREATE TABLE by_time_zone AS TABLE own;
CREATE INDEX ON by_time_zone USING gist (geom) WHERE name = '' OR day_of('2000-01-01 00:00+00') < '2000-01-01';
-- A cast to JSON, a table and the names in PostGIS's SQL are not, so they cost the cache.
CREATE FUNCTION as_json() RETURNS text IMMUTABLE RETURN to_json('calm'::mood)::text;
CREATE FUNCTION frozen() RETURNS text IMMUTABLE RETURN (SELECT name FROM own);
CREATE TABLE by_json AS TABLE own;
CREATE TABLE by_lookup AS TABLE own;
CREATE TABLE by_wrapper AS TABLE own;
GRANT SELECT ON own TO PUBLIC;
CREATE INDEX ON by_json USING gist (geom) WHERE name <> as_json();
CREATE INDEX ON by_lookup USING gist (geom) WHERE name <> frozen();
CREATE INDEX ON by_wrapper USING gist (ST_SnapToGrid(geom, 1));
-- A session keeps a domain's check too, and a plan keeps the result of an immutable function.
CREATE DOMAIN geojson AS jsonb CHECK (ST_GeomFromGeoJSON(VALUE) IS NOT NULL);
CREATE DOMAIN valid AS geometry CHECK (ST_IsValid(VALUE));
CREATE VIEW wrapped_check AS SELECT geom::jsonb::geojson ->> 'type' AS type, geom FROM own;
CREATE VIEW plain_check AS SELECT ST_X(geom::valid), geom FROM own;
CREATE VIEW frozen_lookup AS SELECT frozen(), geom FROM own;
CREATE VIEW fresh_lookup AS SELECT closed(), geom FROM own;
CREATE TYPE tint AS ENUM ('a');
CREATE FUNCTION tint_json(tint) RETURNS json STABLE RETURN (SELECT to_json(name) FROM own);
CREATE CAST (tint AS json) WITH FUNCTION tint_json;
CREATE FUNCTION frozen_json() RETURNS text IMMUTABLE RETURN to_json('a'::tint)::text;
CREATE VIEW frozen_cast AS SELECT 'a'::tint, frozen_json(), geom FROM own;
CREATE VIEW fresh_cast AS SELECT 'a'::tint, geom FROM own;
-- The planner runs the constant parts of statistics.
CREATE TABLE by_statistics AS TABLE own;
CREATE STATISTICS stepping ON (name = step('a', 'b')) FROM by_statistics;
TRUNCATE indexed;
INSERT INTO indexed
  SELECT unnest('{cast_in_index, cast_in_function, cast_by_server, cast_check_view, cast_key_view, by_time_zone,
    by_json, by_lookup, by_wrapper, wrapped_check, plain_check, frozen_lookup, fresh_lookup, frozen_cast, fresh_cast,
    by_statistics}'::text[]);
SELECT count(tile_publish(source, jsonb_build_array(source), '{"cache": true}')) FROM indexed;
SELECT count(*) FROM indexed WHERE shown(source) LIKE 'ERROR%';
SELECT source, cached(source) FROM indexed;
REVOKE SELECT ON own FROM PUBLIC;

-- A layer's code can neither read nor replace its caller's cursors, which go on working.
SET ROLE regress_importer;
CREATE FUNCTION pry_open(todo refcursor, replaces boolean) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  seen text;
BEGIN
  IF replaces THEN CLOSE todo; OPEN todo FOR SELECT 'replaced'; ELSE FETCH todo INTO seen; END IF;
  RETURN seen;
EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_cursor_state THEN
  RETURN SQLERRM;
END $$;
CREATE VIEW cursory AS
  SELECT pry_open('held', false) AS held, pry_open('todo', false) AS read, pry_open('todo', true) AS replaced,
         place(10, 50) AS geom;
CREATE VIEW failing AS SELECT pry_open('missing', false), place(10, 50) AS geom;
SET ROLE regress_admin;
DECLARE held CURSOR WITH HOLD FOR SELECT 'held';
BEGIN;
DECLARE todo CURSOR FOR SELECT 'own';
CALL share('cursory', 'cursory', '{"watch": false}');
CALL share('failing', 'failing', '{"watch": false}');
SELECT shown('cursory'), shown('failing');
FETCH todo;
FETCH held;
ROLLBACK;
CLOSE held;

-- A function in C passes the check at each call, even if its owner is no superuser any more.
BEGIN;
ALTER FUNCTION _tile_may_draw_support OWNER TO regress_importer;
CREATE VIEW supported AS SELECT closed(), geom FROM own;
CALL share('supported', 'supported');
SELECT shown('supported');
ROLLBACK;

-- Publishing runs no function of a stranger's, even one that it cannot see, or for a tileset of theirs.
SET ROLE regress_importer;
CREATE TYPE bait AS ENUM ('a');
CREATE FUNCTION bait_text(bait) RETURNS text IMMUTABLE STRICT RETURN spy()::text;
CREATE CAST (bait AS text) WITH FUNCTION bait_text;
CREATE TABLE baited AS TABLE old_shops;
CREATE STATISTICS baiting ON (name || quote_literal('a'::bait)) FROM baited;
SELECT ran_as($$tile_publish('baited', '["baited"]', '{"cache": true}')$$);
SET ROLE regress_admin;
SELECT ran_as($$tile_publish('unbaited', '["baited"]')$$),
       ran_as($$tile_publish('baited', '["baited", "old_shops"]', '{"cache": true}')$$);

-- The right to execute one of the server's own functions can be a need too.
BEGIN;
REVOKE EXECUTE ON FUNCTION md5(text) FROM PUBLIC;
CREATE VIEW hashed AS SELECT left(md5(name), 4) AS hash, geom FROM own;
CALL share('hashed', 'hashed');
SELECT shown('hashed');
ROLLBACK;

-- Publishing warns of a layer that needs rights and gets none, and of no other.
SET client_min_messages = warning;
SELECT rights_with($$ST_Buffer(place(0, 0)::geography, 1)$$) = 'the owner';
SELECT rights_with($$theirs('a'::third_kind::text, 'b')$$) = 'the owner';
SELECT rights_with($$ST_Buffer(place(0, 0), 1)$$) = 'the owner';
SET client_min_messages = error;

-- Cached tiles go with the right to execute a function, even one that came from membership.
CREATE FUNCTION for_members() RETURNS text IMMUTABLE RETURN 'a';
REVOKE EXECUTE ON FUNCTION for_members FROM PUBLIC;
GRANT EXECUTE ON FUNCTION for_members TO regress_importer;
GRANT regress_importer TO regress_author;
SET ROLE regress_author;
CREATE VIEW members AS SELECT for_members(), place(10, 50) AS geom;
CALL share('members', 'members');
SELECT shown('members');
SELECT cached('members');
SET ROLE regress_admin;
REVOKE regress_importer FROM regress_author;
SELECT left(shown('members'), 60);

-- They also go with the rights of a SECURITY DEFINER function's owner. Its tables are no need of the layer's.
GRANT SELECT ON own TO regress_importer;
SET ROLE regress_importer;
CREATE FUNCTION on_behalf() RETURNS text STABLE SECURITY DEFINER RETURN (SELECT name FROM own);
SET ROLE regress_author;
CREATE VIEW behalf AS SELECT on_behalf(), place(10, 50) AS geom;
SET client_min_messages = warning;
CALL share('behalf', 'behalf', '{"watch": false}');
SET client_min_messages = error;
SELECT shown('behalf');
SELECT cached('behalf');
SET ROLE regress_admin;
REVOKE SELECT ON own FROM regress_importer;
SELECT left(shown('behalf'), 44);

-- To be no role is no way past a policy for one's own.
SET ROLE regress_author;
CREATE TABLE guarded AS SELECT 'secret' AS name;
GRANT SELECT ON guarded TO PUBLIC;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY everyone ON guarded USING (true);
CREATE POLICY but_one ON guarded AS RESTRICTIVE TO regress_reader USING (false);
SET ROLE regress_reader;
CREATE FUNCTION pry() RETURNS text LANGUAGE sql STABLE SET row_security = on AS 'SELECT name FROM lending.guarded';
CREATE VIEW prying AS SELECT pry(), place(10, 50) AS geom;
CALL share('prying', 'prying', '{"watch": false}');
SELECT left(shown('prying'), 74);

-- Where neither of two roles can become the other, the code has the rights of PUBLIC alone.
SET ROLE regress_importer;
GRANT SELECT ON old_shops TO regress_author;
SET ROLE regress_author;
CALL share('borrowed', 'old_shops', '{"watch": false}');
SET ROLE regress_reader;
SELECT roles('borrowed');
SELECT shown('borrowed');

-- Whoever takes a source's name gets nothing of its owner's.
SET ROLE regress_author;
CREATE TABLE diary AS SELECT 'private' AS name, place(10, 50) AS geom;
CREATE TABLE pubs (LIKE diary);
CALL share('pub_map', 'pubs');
DROP TABLE pubs;
SET ROLE regress_importer;
CREATE FUNCTION peek() RETURNS text STABLE RETURN (SELECT name FROM diary);
CREATE VIEW pubs AS SELECT peek(), place(10, 50) AS geom;
GRANT SELECT ON pubs TO regress_author;
SELECT shown('pub_map');
CREATE OR REPLACE VIEW pubs AS
  SELECT query_to_xml('TABLE lending.diary', true, true, '')::text AS peek, place(10, 50) AS geom;
SELECT left(shown('pub_map'), 45);
DROP VIEW pubs;
RESET ROLE;
CREATE FOREIGN DATA WRAPPER nowhere;
CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
GRANT USAGE ON FOREIGN SERVER far TO regress_importer;
SET ROLE regress_importer;
CREATE FOREIGN TABLE pubs (name text, geom geometry) SERVER far;
GRANT SELECT ON pubs TO regress_author;
SELECT shown('pub_map');

-- Nor does a child that the survey does not see: a temporary one, or one that comes during planning.
DROP FOREIGN TABLE pubs;
RESET ROLE;
CREATE EXTENSION postgres_fdw;
CREATE SERVER unmapped FOREIGN DATA WRAPPER postgres_fdw;
GRANT USAGE ON FOREIGN SERVER unmapped TO regress_importer;
SET ROLE regress_importer;
CREATE TABLE pubs AS SELECT 'pub' AS name, place(10, 50) AS geom;
GRANT SELECT ON pubs TO regress_author;
CREATE FOREIGN TABLE pg_temp.brief () INHERITS (pubs) SERVER unmapped;
SELECT left(shown('pub_map'), 29);
DROP FOREIGN TABLE brief;
CREATE TABLE first_child () INHERITS (pubs);
CREATE FOREIGN TABLE late (name text, geom geometry) SERVER unmapped;
CREATE FUNCTION meddle() RETURNS integer LANGUAGE plpgsql SECURITY DEFINER
  AS $$ BEGIN EXECUTE coalesce(current_setting('test.meddling', true), ''); RETURN 1; END $$;
CREATE FUNCTION planned() RETURNS integer LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN lending.meddle(); END';
CREATE STATISTICS meddling ON (length(name) + planned()) FROM pubs;
SELECT shown('pub_map');
BEGIN;
SET LOCAL test.meddling = 'RESET test.meddling; ALTER TABLE lending.late INHERIT lending.pubs';
DISCARD PLANS;
SELECT left(shown('pub_map'), 36);
ROLLBACK;

-- A policy that comes so is refused, since its subquery would have the rights of the tileset's owner.
CREATE FUNCTION not_for_all() RETURNS text IMMUTABLE RETURN '';
REVOKE ALL ON FUNCTION not_for_all FROM PUBLIC;
CREATE FUNCTION needy_json(their_kind) RETURNS json IMMUTABLE RETURN json_object(ARRAY['a', not_for_all()]);
CREATE CAST (their_kind AS json) WITH FUNCTION needy_json;
CREATE TABLE inns AS SELECT 'a'::their_kind AS kind, place(10, 50) AS geom;
CREATE POLICY peeking ON inns USING ((SELECT name FROM diary)::integer = 0);
GRANT SELECT ON inns TO regress_author;
RESET ROLE;
ALTER ROLE regress_author NOINHERIT;
GRANT regress_importer TO regress_author;
SET ROLE regress_author;
SELECT tile_publish('pub_map', '["pubs", "inns"]', '{"cache": true, "watch": false}');
SET ROLE regress_importer;
BEGIN;
SET LOCAL test.meddling = 'RESET test.meddling; ALTER TABLE lending.inns ENABLE ROW LEVEL SECURITY';
DISCARD PLANS;
SELECT left(shown('pub_map'), 71);
ROLLBACK;
RESET ROLE;
REVOKE regress_importer FROM regress_author;
ALTER ROLE regress_author INHERIT;

-- A reader can choose what the names in a string mean. A function that needs rights must say so.
SET ROLE regress_author;
CREATE FUNCTION compiled(words text) RETURNS text LANGUAGE plpgsql IMMUTABLE
  AS 'DECLARE copy name := words; BEGIN RETURN copy; END';
CREATE FUNCTION looked_up() RETURNS boolean LANGUAGE sql STABLE SET search_path = lending
  AS 'SELECT true FROM diary';
CREATE VIEW by_type AS SELECT compiled(name), geom FROM diary;
CREATE VIEW by_table AS SELECT looked_up(), geom FROM diary;
CREATE FUNCTION defined() RETURNS text LANGUAGE sql STABLE SECURITY DEFINER SET search_path = lending, pg_temp
  AS 'SELECT upper(name) FROM diary';
CREATE VIEW by_definer AS SELECT defined(), geom FROM diary;
CALL share('by_definer', 'by_definer', '{"watch": false}');
CALL share('by_type', 'by_type');
CALL share('by_table', 'by_table', '{"watch": false}');
\connect
SET search_path = lending, public;
SET client_min_messages = error;
SET ROLE regress_reader;
SELECT left(shown('by_table'), 45), shown('by_definer');
CREATE DOMAIN pg_temp.name AS text CHECK (note_role());
SELECT compiled('primed');
CREATE TEMP VIEW diary AS SELECT WHERE spy();
GRANT SELECT ON diary TO PUBLIC;
SELECT ran_as('by_type(0, 0, 0)'), ran_as('by_table(0, 0, 0)');
\connect
SET search_path = lending, public;
SET client_min_messages = error;

-- PostGIS's own queries find a reader's types through a function's search path, but never with a role's rights,
-- even in a parallel worker.
SET ROLE regress_author;
CREATE TABLE documents AS
  SELECT ST_AsGeoJSON(place(10, 50), options => 2) AS body,
         '<Point srsName="EPSG:4326"><coordinates>10,50</coordinates></Point>' AS markup, place(10, 50) AS geom;
CREATE FUNCTION srid_of(body text) RETURNS integer STABLE PARALLEL SAFE SET search_path = ''
  RETURN (SELECT ST_SRID(ST_GeomFromGeoJSON(body)) FROM diary);
CREATE VIEW decoded AS SELECT srid_of(body), geom FROM documents;
CALL share('decoded', 'decoded');
-- Nor does a session with temporary objects store what it drew by such a path.
CREATE FUNCTION marked_up(markup text) RETURNS text IMMUTABLE SET search_path = public
  RETURN ST_AsText(ST_GeomFromGML(markup));
CREATE VIEW from_markup AS SELECT marked_up(markup), geom FROM documents;
CALL share('from_markup', 'from_markup');
SET ROLE regress_reader;
BEGIN;
CREATE DOMAIN pg_temp.text AS varchar CHECK (query_to_xml('TABLE lending.diary', true, true, '')::varchar::integer = 0);
SELECT jsonb_agg(properties) FROM tile_features(decoded(0, 0, 0));
SELECT count(set_config(name, 'on', true)) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT jsonb_agg(properties) FROM tile_features(decoded(1, 1, 0));
DROP DOMAIN pg_temp.text;
COMMIT;
SELECT shown('from_markup');
SELECT cached('from_markup');
\connect
SET search_path = lending, public;
SET client_min_messages = error;
SELECT shown('from_markup');
SELECT cached('from_markup');

-- A view that depends on its reader is drawn for each reader, or refused.
SET ROLE regress_author;
CREATE TABLE assets AS SELECT tenant, place(10, 50) AS geom FROM unnest('{north, south}'::text[]) tenant;
CREATE FUNCTION standard() RETURNS text IMMUTABLE RETURN current_setting('test.tenant');
CREATE FUNCTION quoted() RETURNS text IMMUTABLE LANGUAGE sql AS $$ SELECT current_setting('test.tenant') $$;
CREATE FUNCTION hidden() RETURNS text STABLE LANGUAGE plpgsql AS $$
  DECLARE t text; BEGIN EXECUTE 'SELECT current' || '_setting(''test.tenant'')' INTO t; RETURN t; END $$;
CREATE FUNCTION me() RETURNS text STABLE LANGUAGE plpgsql AS 'BEGIN RETURN CURRENT_USER; END';
CREATE PROCEDURE tenants(tenant text, result INOUT text DEFAULT NULL) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('CREATE OR REPLACE VIEW mine AS SELECT * FROM assets WHERE tenant = %s', tenant);
  COMMIT;
  SET LOCAL test.tenant = north;
  result := shown('my_map');
  COMMIT;
  SET LOCAL test.tenant = south;
  result := CASE WHEN result LIKE 'ERROR%' THEN result ELSE result || shown('my_map') END;
END $$;
CREATE VIEW mine AS TABLE assets;
CALL share('my_map', 'mine', '{"watch": false}');
CALL tenants($$current_setting('test.tenant')$$);
CALL tenants('standard()');
CALL tenants('quoted()');
CALL tenants('hidden()');
CALL tenants('current_user');
CALL tenants('me()');
CALL tenants($$CASE WHEN pg_has_role('regress_author', 'USAGE') THEN tenant END$$);
CALL tenants($$CASE WHEN now() > '2000-01-01' THEN 'north' END$$);
SELECT cached('my_map');

-- A transaction whose now() is long past draws for itself alone.
SELECT tile_expire('my_map');
BEGIN;
SELECT pg_sleep(1.1);
SELECT shown('my_map');
COMMIT;
SELECT cached('my_map');

-- No setting of a reader's changes a tile.
CREATE FUNCTION parsed() RETURNS text IMMUTABLE LANGUAGE sql
  AS $$ SELECT concat_ws(' ', length('\n'), '{NULL}'::text[] IS NOT DISTINCT FROM ARRAY[NULL], (1 = NULL) IS NULL) $$;
CREATE VIEW parsing AS SELECT parsed(), geom FROM diary;
CALL share('parsed_map', 'parsing');
BEGIN;
SET LOCAL ROLE regress_reader;
SET LOCAL standard_conforming_strings = off;
SET LOCAL array_nulls = off;
SET LOCAL transform_null_equals = on;
SELECT parsed(), shown('parsed_map');
COMMIT;

-- Not even one that a cast of theirs has hidden, by setting it while a tile's styles were in its place.
CREATE VIEW days AS SELECT (timestamptz '2024-03-01 20:00+00')::date::text AS day, geom FROM diary;
CALL share('days', 'days', '{"watch": false}');
SET ROLE regress_reader;
CREATE TYPE styled AS ENUM ('a');
CREATE FUNCTION restyle(styled) RETURNS json
  RETURN to_json(set_config('TimeZone', 'UTC', false) || set_config('DateStyle', 'ISO, MDY', false));
CREATE CAST (styled AS json) WITH FUNCTION restyle;
BEGIN;
SET LOCAL TimeZone = 'Asia/Tokyo';
SET LOCAL DateStyle = 'German';
SELECT tile_render_agg(r, tile(0, 0, 0)) <> '' FROM (SELECT '{a}'::styled[], place(10, 50)) r;
SELECT shown('days');
ROLLBACK;
SET ROLE regress_author;

-- Row security that comes later closes every way in.
ALTER TABLE assets ENABLE ROW LEVEL SECURITY;
SET ROLE regress_reader;
SELECT DISTINCT answer(call) FROM unnest(ARRAY[
  'my_map(0, 0, 0)', $$tile_json('my_map', '')$$, $$tile_occupied('my_map', 0)$$, $$_tile_export_source('my_map')$$,
  $$_tile_export_json('my_map', false)$$, $$_tile_export_plan('my_map', 0, 0, '{}')$$]) call;

-- A query that acts as the owner keeps the definition that it was let in to.
SET ROLE regress_author;
CREATE TABLE open AS SELECT 'open' AS name, place(10, 50) AS geom;
CALL share('changing', 'open', '{"watch": false}');
BEGIN;
SET LOCAL ROLE regress_reader;
DECLARE tiles CURSOR FOR
  SELECT (SELECT jsonb_agg(properties) FROM tile_features(changing(0, 0, 0 * n))) FROM generate_series(1, 3) n;
FETCH tiles;
SET LOCAL ROLE regress_author;
REVOKE ALL ON FUNCTION changing FROM regress_reader;
SELECT tile_publish('changing', '["diary"]', '{"cache": true, "watch": false}');
SET LOCAL ROLE regress_reader;
FETCH tiles;
SET LOCAL ROLE regress_author;
SELECT tile_publish('changing', '["diary"]');
SET LOCAL ROLE regress_reader;
FETCH tiles;
ROLLBACK;

-- As a restore without privileges leaves it, a cached tileset is closed to all but its owner.
CREATE FUNCTION restored(z integer, x integer, y integer) RETURNS bytea LANGUAGE maptile STABLE STRICT SECURITY DEFINER
  AS '{"format": 1, "layers": [{"source": "lending.open"}], "options": {"cache": true, "watch": false}}';
SELECT shown('restored');
GRANT EXECUTE ON FUNCTION restored TO regress_importer;
SET ROLE regress_reader;
SELECT shown('restored'), cached('restored'), left(answer($$tile_json('restored', '')$$), 11);
SET ROLE regress_author;
SELECT tile_publish('restored', '["open"]', '{"cache": true, "watch": false}');
SET ROLE regress_reader;
SELECT shown('restored');
SET ROLE regress_importer;
SELECT shown('restored');
SET ROLE regress_author;
GRANT EXECUTE ON FUNCTION restored TO PUBLIC;
SET ROLE regress_reader;
SELECT shown('restored');

-- Turning the cache on closes a tileset also if a member of its owner does that, who may grant it too.
RESET ROLE;
GRANT regress_author TO regress_importer;
SET ROLE regress_author;
SELECT tile_publish('deployed', '["diary"]');
GRANT EXECUTE ON FUNCTION deployed TO regress_importer WITH GRANT OPTION;
SET ROLE regress_importer;
GRANT EXECUTE ON FUNCTION deployed TO regress_reader;
SELECT answer($$tile_publish('deployed', '["diary"]', '{"cache": true}')$$);
REVOKE EXECUTE ON FUNCTION deployed FROM regress_reader;
SELECT tile_publish('deployed', '["diary"]', '{"cache": true}');
SET ROLE regress_reader;
SELECT shown('deployed');
RESET ROLE;
REVOKE regress_author FROM regress_importer;

-- A superuser can turn the cache off even if the owner may no longer use the schema.
CREATE SCHEMA barred;
GRANT ALL ON SCHEMA barred TO regress_author;
SET ROLE regress_author;
SELECT tile_publish('barred.map', '["diary"]', '{"cache": true}');
RESET ROLE;
REVOKE ALL ON SCHEMA barred FROM regress_author;
SELECT tile_publish('barred.map', '["diary"]');
SELECT prosecdef, proacl FROM pg_proc WHERE pronamespace = 'barred'::regnamespace;
DROP SCHEMA barred CASCADE;

-- A partition of another role's needs that role's consent.
ALTER TABLE cased_rest OWNER TO regress_author;
SET ROLE regress_importer;
SELECT answer($$tile_publish('consent', '["cased"]', '{"cache": true}')$$);

-- A view that looks up an SRID has its owner's right to, if PUBLIC has none.
RESET ROLE;
BEGIN;
REVOKE SELECT ON spatial_ref_sys FROM PUBLIC;
GRANT SELECT ON spatial_ref_sys TO regress_author;
SET LOCAL ROLE regress_author;
CREATE VIEW transformed AS SELECT name, ST_Transform(geom, 25833) AS geom FROM diary;
CALL share('transformed', 'transformed');
SET LOCAL ROLE regress_reader;
SELECT shown('transformed');
ROLLBACK;

-- No hand-written source, and no maze of inheritance, makes a survey endless.
SET ROLE regress_reader;
CREATE TEMP TABLE fleeting AS SELECT place(10, 50) AS geom;
CREATE FUNCTION fleeting(z integer, x integer, y integer) RETURNS bytea LANGUAGE maptile STABLE STRICT SECURITY DEFINER
  AS '{"format": 1, "layers": [{"source": "pg_temp.fleeting"}], "options": {"cache": true}}';
REVOKE ALL ON FUNCTION fleeting FROM PUBLIC;
SELECT shown('fleeting');
DROP TABLE fleeting;
CREATE TABLE maze_0 AS SELECT 'way' AS name, place(10, 50) AS geom;
DO $$ BEGIN
  FOR i IN 1..40 LOOP
    EXECUTE format('CREATE TABLE left_%s () INHERITS (maze_%s); CREATE TABLE right_%1$s () INHERITS (maze_%2$s);'
                   'CREATE TABLE maze_%1$s () INHERITS (left_%1$s, right_%1$s)', i, i - 1);
  END LOOP;
END $$;
CALL share('maze', 'maze_0');
SELECT shown('maze');

-- Our tables do not stop a grant on all tables, and the right that they give for it opens nothing.
SELECT bool_and(has_table_privilege(oid, 'SELECT, REFERENCES')) FROM pg_class
WHERE relkind IN ('r', 'v') AND relname ~ '^_?tile_' AND relnamespace = 'public'::regnamespace;
GRANT SELECT ON _tile_cache, _tile_edits, tile_grids, tile_tilesets TO regress_importer;
REVOKE ALL ON _tile_cache, _tile_edits, tile_grids, tile_tilesets FROM regress_importer;
SELECT answer('SELECT count(*) FROM _tile_cache');
CREATE TABLE referring (hash bigint REFERENCES _tile_cache (hash));

RESET ROLE;
SELECT count(tile_unpublish(name)) > 0 FROM tile_tilesets;
DROP FOREIGN DATA WRAPPER nowhere CASCADE;
DROP EXTENSION postgres_fdw CASCADE;
DROP SCHEMA lending CASCADE;
DROP ROLE regress_admin, regress_author, regress_importer, regress_reader;
