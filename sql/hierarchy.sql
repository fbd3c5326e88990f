-- <@, @> and && by index, by pruning and by sequential scan, on tiles of mixed zooms.
DO $$ BEGIN PERFORM setseed(0.3); END $$;
CREATE TABLE tiles AS
  SELECT i AS id, i % 3 AS layer, random_tile(random_zoom(0, CASE WHEN i % 20 = 0 THEN 6 ELSE 31 END)) AS t
  FROM generate_series(1, 20000) i;
CREATE TABLE probes AS SELECT t FROM tiles WHERE id % 499 = 0
  UNION SELECT unnest('{0/0/0,31/0/0,31/2147483647/2147483647,1/1/1}'::tile[]);
ANALYZE tiles, probes;

SELECT bool_and((a.t <@ b.t, a.t @> b.t, a.t && b.t) =
                (starts_with(p, q), starts_with(q, p), starts_with(p, q) OR starts_with(q, p))) AS as_prefixes
FROM tiles a, probes b, tile_quadkey(a.t) p, tile_quadkey(b.t) q;

CREATE VIEW conditions AS
  SELECT format(form, op) AS condition FROM unnest('{<@,@>,&&}'::text[]) op, unnest('{x.t %s ?,? %s x.t}'::text[]) form;
CREATE VIEW searches AS
  SELECT condition,
         by_index('SELECT id FROM tiles x WHERE ' || replace(condition, '?', $$'3/4/2'::tile$$), 't ') AS constant,
         by_index('SELECT id FROM tiles x WHERE ' || replace(condition, '?', $$(SELECT '3/4/2'::tile)$$), 't ')
           AS parameter,
         by_index('SELECT id, p.t FROM probes p JOIN tiles x ON ' || replace(condition, '?', 'p.t'), 't ') AS join
  FROM conditions;

CREATE INDEX one ON tiles (t);
SELECT * FROM searches;
DROP INDEX one;

-- On a later column, a list of ancestors must not spoil the index's order.
CREATE INDEX one ON tiles (layer, t);
SELECT * FROM searches;
SET enable_seqscan = off;
SET enable_sort = off;
SELECT ARRAY(SELECT layer FROM tiles WHERE t @> '5/4/2' ORDER BY layer) =
       ARRAY(SELECT layer FROM tiles WHERE t @> '5/4/2' ORDER BY layer + 0) AS ordered;
RESET ALL;
DROP INDEX one;

CREATE INDEX one ON tiles USING brin (t) WITH (pages_per_range = 1);
SELECT * FROM searches;
DROP INDEX one;
CREATE INDEX one ON tiles USING hash (t);
SELECT * FROM searches WHERE condition = 'x.t @> ?';
DROP INDEX one;

-- Row estimates, also within one bin of the histogram.
CREATE TABLE points AS SELECT random_tile(31) AS t FROM generate_series(1, 30000);
ANALYZE points;
SELECT query, is_estimated(query, 2.5) FROM unnest(ARRAY[
  $$SELECT FROM points WHERE t <@ '1/1/0'$$, $$SELECT FROM points WHERE '4/3/5' @> t$$,
  $$SELECT FROM points WHERE t && '4/3/5'$$,
  $$SELECT FROM tiles WHERE t @> '9/3/5'$$, $$SELECT FROM points JOIN probes p ON points.t <@ p.t$$,
  $$SELECT FROM tile_children('3/4/2', 8)$$, $$SELECT tile_ancestors('5/4/2')$$,
  $$SELECT FROM tile_neighbors('9/40/20', 5)$$,
  $$SELECT FROM tile_viewport(0, 0, 9, 4000, 4000)$$, $$SELECT FROM tile_compact('{1/0/0,2/0/0}')$$,
  $$SELECT FROM tile_cover_bbox(0, 0, 10, 10, 13)$$, $$SELECT FROM tile_cover('LINESTRING(0 0,9 9)'::geometry, 20)$$,
  $$SELECT FROM tile_cover_compact(ST_Buffer('POINT(5 5)'::geometry, 3), 18)$$]) query;

CREATE TABLE parted (LIKE tiles) PARTITION BY RANGE (t);
CREATE TABLE part_nw PARTITION OF parted FOR VALUES FROM (MINVALUE) TO ('1/1/0');
CREATE TABLE part_ne PARTITION OF parted FOR VALUES FROM ('1/1/0') TO ('1/0/1');
CREATE TABLE part_s PARTITION OF parted FOR VALUES FROM ('1/0/1') TO (MAXVALUE) PARTITION BY RANGE (t);
CREATE TABLE part_sw PARTITION OF part_s FOR VALUES FROM ('1/0/1') TO ('1/1/1');
CREATE TABLE part_se PARTITION OF part_s FOR VALUES FROM ('1/1/1') TO (MAXVALUE);
INSERT INTO parted TABLE tiles;
CREATE INDEX ON parted (t);
ANALYZE parted;

SELECT condition,
       bool_and(answer(replace('SELECT (count(*), sum(id)) FROM parted x WHERE ' || condition, '?', quote_literal(t))) =
                answer(replace('SELECT (count(*), sum(id)) FROM tiles x WHERE ' || condition, '?', quote_literal(t))))
                  AS constant,
       answer(replace('SELECT (count(*), sum(id)) FROM probes p JOIN parted x ON ' || condition, '?', 'p.t')) =
       answer(replace('SELECT (count(*), sum(id)) FROM probes p JOIN tiles x ON ' || condition, '?', 'p.t')) AS join
FROM conditions, probes GROUP BY condition ORDER BY condition COLLATE "C";

-- The root is in the first partition, so an ancestor may be there.
CREATE FUNCTION partitions_read(query text) RETURNS text
  RETURN (SELECT string_agg(DISTINCT substring(line FROM ' on (part_[nsew]+) '), ' ')
          FROM plan(query, 'ANALYZE, COSTS OFF, TIMING OFF') line WHERE line NOT LIKE '%never executed%');
CREATE TABLE one_probe AS SELECT '5/30/30'::tile AS t;
ANALYZE one_probe;
SET plan_cache_mode = force_generic_plan;
PREPARE within(tile) AS SELECT id FROM parted WHERE t <@ $1;
SELECT query, partitions_read(query) FROM unnest(ARRAY[
  $$SELECT FROM parted WHERE t <@ '3/4/2'$$, $$SELECT FROM parted WHERE '1/0/1' @> t$$,
  $$SELECT FROM parted WHERE t @> '3/7/7'$$, $$SELECT FROM parted WHERE t && '3/4/2'$$,
  $$EXECUTE within('2/3/3')$$, $$SELECT FROM parted WHERE t <@ (SELECT t FROM one_probe)$$,
  $$SELECT FROM one_probe p JOIN parted x ON x.t <@ p.t$$]) query;
SELECT is_estimated('SELECT FROM probes p JOIN parted x ON x.t <@ p.t', 2.5) AS join,
       is_estimated($$SELECT FROM parted WHERE t <@ '3/4/2'$$, 2.5) AS constant;

-- A volatile argument is evaluated once for each row.
CREATE SEQUENCE calls;
SELECT count(*) FROM parted WHERE t && tile(0, 0, least(nextval('calls'), 0)::integer);
SELECT currval('calls');
SET client_min_messages = warning;
DROP TABLE tiles, probes, points, parted, one_probe CASCADE;
