-- What columns of each type become in tile_render. Each query shows the rows that differ.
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

DROP TABLE forms CASCADE;
DROP TYPE mood, visit, positive, doc;
DROP EXTENSION hstore;
