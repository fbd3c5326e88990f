-- What users have stored and written. No line of this test's expected output may ever change or go;
-- a release may only add lines. See docs/operations.md.
\pset format unaligned
CREATE CAST (tile AS bigint) WITHOUT FUNCTION;
CREATE TABLE fixed AS SELECT unnest('{31/2147483647/2147483647,1/1/1,12/2200/1343,0/0/0,31/0/0,1/0/0,3/4/2,
  28/268435455/0,29/0/536870911,1/1/0,30/123456789/987654321,1/0/1}'::tile[]) AS t;
SELECT t, t::bigint AS stored, tile_send(t) AS wire, tile_hash(t), tile_hash_extended(t, 1) FROM fixed ORDER BY t;

-- The same from their definitions.
SELECT bool_and(t::bigint = rank AND tile_send(t) = int8send(number::bigint) AND tile_hash(t) = hashint8(mixed)
                AND tile_hash_extended(t, 1) = hashint8extended(mixed, 1)) AS as_documented
FROM fixed, LATERAL (
  SELECT coalesce(sum(1 + digit * div(4::numeric ^ (32 - i) - 1, 3)), 0),
         4::numeric ^ tile_z(t) + coalesce(sum(digit * 4::numeric ^ (tile_z(t) - i)), 0)
  FROM generate_series(1, tile_z(t)) i, LATERAL (SELECT substr(tile_quadkey(t), i, 1)::integer) d(digit)
) q(rank, number), LATERAL (
  SELECT (mod(rank * 11400714819323198485 + 2::numeric ^ 63, 2::numeric ^ 64) - 2::numeric ^ 63)::bigint
) m(mixed);
DROP CAST (tile AS bigint);
DROP TABLE fixed;

SELECT typlen, typbyval, typalign FROM pg_type WHERE oid = 'tile'::regtype;
SELECT name, vartype, boot_val, context FROM pg_settings WHERE name LIKE 'maptile.%';

CREATE VIEW members AS
  SELECT classid, objid FROM pg_depend
  WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'maptile');
SELECT format('%s(%s) %s %s', proname, replace(pg_get_function_arguments(oid), 'double precision', 'float8'),
              replace(pg_get_function_result(oid), 'double precision', 'float8'),
              concat(provolatile, proparallel, CASE WHEN proleakproof THEN ' leakproof' END)) COLLATE "C" AS function
FROM pg_proc JOIN members ON objid = oid AND classid = 'pg_proc'::regclass WHERE proname NOT LIKE '\_%' ORDER BY 1;
SELECT pg_describe_object(classid, objid, 0) COLLATE "C" AS object FROM members
WHERE classid IN ('pg_operator'::regclass, 'pg_opclass'::regclass, 'pg_cast'::regclass) ORDER BY 1;
DROP VIEW members;
