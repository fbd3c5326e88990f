-- What the planner makes of our conditions beside the rest of SQL: subqueries, grouping, partial
-- indexes, policies, UNION ALL, semi-joins, ordered scans and plans that are kept.
SET jit = off;
CREATE TABLE flat AS SELECT tile_children('0/0/0', z) AS key, z FROM generate_series(0, 7) z;
CREATE INDEX flat_key ON flat (key);
CREATE TABLE parted (LIKE flat) PARTITION BY RANGE (key);
CREATE TABLE north PARTITION OF parted FOR VALUES FROM (MINVALUE) TO ('1/0/1');
CREATE TABLE south PARTITION OF parted FOR VALUES FROM ('1/0/1') TO (MAXVALUE);
INSERT INTO parted TABLE flat;
CREATE INDEX parted_key ON parted (key);
CREATE TABLE picks AS SELECT tile_children('1/1/1', 4) AS t;
CREATE TABLE spare (LIKE flat INCLUDING INDEXES);
CREATE VIEW united AS TABLE parted UNION ALL TABLE spare;
ANALYZE flat, parted, picks, spare;
CREATE VIEW cases AS
  SELECT source, op FROM unnest('{flat,parted,united}'::text[]) source, unnest('{<@,@>,&&}'::text[]) op;
CREATE FUNCTION plan_has(query text, pattern text) RETURNS boolean
  RETURN EXISTS (SELECT FROM plan(query) line WHERE line ~ pattern);

-- A subquery runs once. A tile of zoom 4 holds 1 + 4 + 16 + 64 of the keys, and 5 hold it.
CREATE SEQUENCE subquery_runs;
SELECT source, op, setval('subquery_runs', 1) AS before,
       answer(format($$SELECT count(*) FROM %s WHERE key %s (SELECT tile(4, nextval('subquery_runs')::integer, 9))$$,
         source, op)) AS rows,
       currval('subquery_runs') AS after
FROM cases;

-- One that reads another row is copied into an index's condition only if the copies must agree.
SELECT op, by_index(format('SELECT t, key FROM picks, flat WHERE key %s (SELECT t)', op), 'key') AS steady,
       plan_has(format('SELECT FROM picks, parted WHERE key %s (SELECT t WHERE random() < 2)', op),
                'Cond|>=') AS volatile,
       plan_has(format('SELECT FROM picks, flat WHERE key %s (SELECT t FROM flat TABLESAMPLE SYSTEM (50) LIMIT 1)', op),
                'Cond|>=') AS sampled
FROM unnest('{<@,@>,&&}'::text[]) op;

-- HAVING matches its grouping expression, while WHERE prunes. 3/1/1 holds 341 keys, and 4 hold it.
SELECT source, op,
       answer(format($$SELECT count(*) FROM %s GROUP BY ROLLUP (key %s '3/1/1') HAVING key %2$s '3/1/1'$$,
                     source, op)) AS holds,
       answer(format($$SELECT 21845 - count(*) FROM %s GROUP BY ROLLUP (key %s '3/1/1')
                       HAVING NOT key %2$s '3/1/1'$$, source, op)) AS negated,
       plan_has(format($$SELECT FROM %s WHERE key %s '3/1/1' GROUP BY key %2$s '5/4/4'$$, source, op),
                'south') AS reads_south
FROM cases;

-- Partial indexes, through the parent and on the partition itself.
CREATE FUNCTION by_partial_index(source text, predicate text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  query text := format('SELECT key FROM %s WHERE z = 3 AND %s', source, predicate);
  result boolean;
BEGIN
  EXECUTE format('CREATE INDEX partial ON %s (z) WHERE %s',
         CASE source WHEN 'flat' THEN source ELSE 'north' END, predicate);
  result := by_index(query, 'z = 3') = 'ok';
  DROP INDEX partial;
  RETURN result;
END $$;
DROP INDEX flat_key, parted_key;
SELECT source, bool_and(by_partial_index(source, format(form, op))) AS used
FROM unnest('{flat,parted,north,united}'::text[]) source, unnest('{<@,@>,&&}'::text[]) op,
     unnest(ARRAY[$$key %s '3/1/1'$$, $$NOT key %s '3/1/1'$$, $$(key %s '3/1/1' OR z = 9)$$]) form
GROUP BY source ORDER BY source;
CREATE INDEX ON flat (key);
CREATE INDEX ON parted (key);

-- A UNION ALL that is the query's only table.
SELECT op, by_index(format($$SELECT t, key FROM tile_children('3/1/1') t JOIN united ON key %s t$$, op), 'key')
FROM unnest('{<@,@>,&&}'::text[]) op;

-- Under row-level security a join has both ends of the range, and a policy prunes.
CREATE ROLE regress_tile_reader;
GRANT SELECT ON flat, parted, picks TO regress_tile_reader;
ALTER TABLE flat ENABLE ROW LEVEL SECURITY;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY deep ON flat USING (tile_z(key) > 4);
CREATE POLICY deep ON parted USING (tile_z(key) > 4);
SET ROLE regress_tile_reader;
SELECT source, op, by_index(format('SELECT t, key FROM picks JOIN %s ON key %s t', source, op), '>=%<='),
       answer(format('SELECT count(*) / 64 FROM picks JOIN %s ON key %s t', source, op)) AS each
FROM unnest('{flat,parted}'::text[]) source, unnest('{<@,&&}'::text[]) op;
RESET ROLE;
ALTER POLICY deep ON parted USING (key <@ '1/1/1');
SET ROLE regress_tile_reader;
SELECT count(*), plan_has('TABLE parted', 'north') AS reads_north FROM parted;
RESET ROLE;

-- A semi-join keeps a share of the left rows, here a quarter; an anti-join keeps the rest.
SELECT source, bool_and(is_estimated(
  format('SELECT FROM %s WHERE %s (SELECT FROM picks WHERE %s)', source, test, condition), 1.5))
FROM unnest('{flat,parted}'::text[]) source, unnest('{EXISTS,NOT EXISTS}'::text[]) test,
     unnest(ARRAY['key <@ t', 't @> key', 'key && t', 'tile_within(key, t)']) condition
GROUP BY source ORDER BY source;
SELECT is_estimated('SELECT FROM picks WHERE EXISTS (SELECT FROM flat WHERE key <@ t)', 1.5) AS from_the_other_side;

CREATE TABLE dots AS
  SELECT i AS id, ST_Point(i * 0.618 % 360 - 180, i * 0.377 % 160 - 80, 4326)::geometry(Point, 4326) AS geom
  FROM generate_series(1, 20000) i;
CREATE INDEX ON dots USING gist (geom);
ANALYZE dots;
SELECT is_estimated('SELECT FROM dots WHERE EXISTS (SELECT FROM picks WHERE geom && t)', 5) AS operator,
       is_estimated('SELECT FROM dots WHERE EXISTS (SELECT FROM picks WHERE tile_intersects(geom, t))', 5) AS function;

-- An index that is given an array keeps its other scans.
PREPARE nearest(tile) AS SELECT id FROM dots WHERE geom && $1 ORDER BY geom <-> 'SRID=4326;POINT(-13 52)' LIMIT 3;
SELECT plan_has($$EXECUTE nearest('1/1/0')$$, 'Order By') AS large_tile_by_distance,
       plan_has($$EXECUTE nearest('7/70/40')$$, 'Index Cond') AS small_tile_by_box;
EXECUTE nearest('1/1/0');
SELECT id FROM dots WHERE ST_X(geom) >= 0 AND ST_Y(geom) > 0
ORDER BY ST_Distance(geom, 'SRID=4326;POINT(-13 52)') LIMIT 3;
CREATE INDEX layered ON spare (z, key);
INSERT INTO spare TABLE flat;
DROP INDEX spare_key_idx;
ANALYZE spare;
SET enable_sort = off;
SELECT plan_has($$SELECT FROM spare WHERE key @> '7/1/1' ORDER BY z$$, 'Sort') AS sorts;
RESET enable_sort;

-- A plan that is kept follows spatial_ref_sys. One of the points is written a world away.
CREATE TABLE local (geom geometry(Point, 990030));
CREATE INDEX ON local USING gist (geom);
INSERT INTO local VALUES ('POINT(-10 10)'), ('POINT(350 10)');
SET enable_seqscan = off;
SET client_min_messages = error;
PREPARE kept AS SELECT count(*) FROM local WHERE geom && tile(4, 7, 7);
EXECUTE kept;
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990030, '+proj=longlat +ellps=GRS80');
EXECUTE kept;
UPDATE spatial_ref_sys SET proj4text = '+proj=laea +lon_0=-30 +lat_0=10 +ellps=GRS80' WHERE srid = 990030;
DISCARD PLANS;
EXECUTE kept;
SELECT plan_has('EXECUTE kept', 'Index Cond') AS searches, plan_has('EXECUTE kept', 'ANY') AS needs_a_bitmap;
UPDATE spatial_ref_sys SET proj4text = '+proj=longlat +ellps=GRS80' WHERE srid = 990030;
EXECUTE kept;
DELETE FROM spatial_ref_sys WHERE srid = 990030;

DROP TABLE flat, parted, picks, spare, dots, local CASCADE;
DROP VIEW cases;
DROP SEQUENCE subquery_runs;
DROP FUNCTION plan_has, by_partial_index;
DROP ROLE regress_tile_reader;
