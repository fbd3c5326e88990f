-- No row's attribute fails a tile, and a row is left out only if its attributes do not fit.
SET jit = off;
SET client_min_messages = error;
\pset format unaligned
\pset tuples_only on
CREATE EXTENSION hstore;

-- The attributes of a point that has this value and a name, or nothing if it is left out.
CREATE FUNCTION drawn_with(value anyelement, options jsonb DEFAULT '{}') RETURNS jsonb LANGUAGE sql AS $$
  SELECT properties FROM tile_features((SELECT tile_render_agg(r, '0/0/0', options)
                                        FROM (SELECT 'a' AS name, value AS v, ST_Point(1, 1, 4326) AS geom) r))
$$;

-- Geometries are GeoJSON wherever PostGIS can write that. Otherwise the value has its ordinary text.
CREATE TYPE site AS (name text, shapes geometry[]);
CREATE DOMAIN outline AS geometry;
CREATE FUNCTION has_right_form(value anyelement) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  drawn text := drawn_with(value) ->> 'v';
  wanted text;
BEGIN
  BEGIN
    wanted := to_json(value);
  EXCEPTION WHEN OTHERS THEN
    wanted := value;
  END;
  RETURN drawn IS NOT DISTINCT FROM wanted;
END $$;
SELECT count(*), count(*) FILTER (WHERE drawn_with(ARRAY[g]) ->> 'v' LIKE '[%') AS as_json,
       bool_and(has_right_form(ARRAY[NULL, g]) AND has_right_form(ARRAY[g::outline])
                AND has_right_form(ARRAY[('x', ARRAY[g])::site]) AND has_right_form(ROW(1, ROW(g))))
FROM unnest(ARRAY['POINT(1 1)', 'MULTIPOLYGON(((0 0,1 1,1 0,0 0)))', 'TRIANGLE((0 0,1 1,1 0,0 0))',
                  'TIN(((0 0,1 1,1 0,0 0)))', 'POLYHEDRALSURFACE(((0 0,1 1,1 0,0 0)))', 'CIRCULARSTRING(0 0,1 1,2 0)',
                  'MULTICURVE((0 0,1 1))', 'CURVEPOLYGON EMPTY', 'GEOMETRYCOLLECTION(POINT(1 1))']) shape,
     unnest('{%s,GEOMETRYCOLLECTION(%s)}'::text[]) form, ST_GeomFromText(format(form, shape)) g;

-- Large values of which little is drawn still fit.
CREATE TYPE scan AS (page integer, image text);
CREATE TABLE scans AS SELECT (1, repeat('x', 100000))::scan AS v;
ALTER TYPE scan DROP ATTRIBUTE image;
\set small '''{"max_bytes": 1000}'''
SELECT drawn_with(v, :small) FROM scans;
SELECT drawn_with(hstore('name', long) || 'k=>1', :small), drawn_with(jsonb_build_object('name', long), :small),
       drawn_with(format('{"k": "%s", "k": [1, "]\",:\\"], "n": 2, "n": null}', long)::json, :small),
       drawn_with((repeat(' ', 100000) || '{"k": 1.' || repeat('0', 100000) || '}')::json, :small)
FROM repeat('x', 100000) long;
SELECT (SELECT count(*) FROM jsonb_each(drawn_with(jsonb_object_agg(i, repeat('x', 400)), :small)))
FROM generate_series(1, 20) i;

-- A value is drawn under a limit just above its layer's size, and left out under one well below.
CREATE FUNCTION fits_when_it_should(value anyelement) RETURNS boolean LANGUAGE sql AS $$
  SELECT drawn_with(value, jsonb_build_object('max_bytes', size + 16)) = drawn_with(value, '{"max_bytes": 0}')
     AND drawn_with(value, jsonb_build_object('max_bytes', size - 50)) IS NULL
  FROM (SELECT length(tile_render_agg(r, '0/0/0', '{"max_bytes": 0}')) AS size
        FROM (SELECT 'a' AS name, value AS v, ST_Point(1, 1, 4326) AS geom) r) q
$$;
SELECT fits_when_it_should(long), fits_when_it_should(long::bytea), fits_when_it_should(repeat('1', 20000)::varbit),
       fits_when_it_should(to_json(long)), fits_when_it_should(to_jsonb(long)), fits_when_it_should(hstore(long, long)),
       fits_when_it_should(('{"k": "' || repeat('\u0041', 3000) || '"}')::json),
       fits_when_it_should(jsonb_build_object('k', array_fill('{"": [[], 0, null, ""]}'::jsonb, '{999}'))),
       fits_when_it_should(array_fill(''::name, '{999}')), fits_when_it_should(array_fill(0::bigint, '{30, 30}')),
       fits_when_it_should(array_fill(''::text, '{999}')), fits_when_it_should(array_fill(NULL::text, '{9999}')),
       fits_when_it_should(array_fill(1e99, '{999}')), fits_when_it_should(array_fill((NULL, '{}')::site, '{99}')),
       fits_when_it_should((SELECT range_agg(numrange(2 * i, 2 * i + 1)) FROM generate_series(1, 999) i))
FROM repeat('x', 3000) long;

-- The text of these numbers would be over a gigabyte, which no value can be.
SELECT drawn_with(numbers) IS NULL, drawn_with(to_jsonb(numbers[1:9]), '{"max_bytes": 0}') IS NOT NULL,
       drawn_with(('{"k": [' || repeat('1e131000,', 9000) || '0]}')::jsonb) IS NULL
FROM array_fill(1e131000, '{9000}') numbers;

-- A very long string is ranked by its start, and any other very long value as a null.
CREATE TABLE ranked AS
SELECT name, repeat(name, size) AS word, ARRAY[repeat(name, size)] AS words, ST_Point(1, 1, 4326) AS geom
FROM (VALUES ('a', 1), ('é', 4500000), ('b', 9000000), ('c', 1)) v(name, size);
SELECT ARRAY(SELECT properties ->> 'name'
             FROM tile_features(tile_render('ranked', '0/0/0', '{"columns": ["name"]}' || sorted)))
FROM unnest(ARRAY['{"rank": "word"}', '{"order_by": "word"}']::jsonb[]) sorted;
SELECT properties ->> 'name'
FROM tile_features(tile_render('ranked', '0/0/0', '{"columns": ["name"], "rank": "words", "spacing": 64}'));

DROP TABLE scans, ranked;
DROP FUNCTION drawn_with, has_right_form, fits_when_it_should;
DROP TYPE site, scan, outline;
DROP EXTENSION hstore;
