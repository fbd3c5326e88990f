-- The order, and each index class against a sequential scan.
DO $$ BEGIN PERFORM setseed(0.1); END $$;
CREATE TABLE tiles AS
  SELECT i AS id, random_tile(random_zoom(0, CASE WHEN i % 2 = 0 THEN 4 ELSE 31 END)) AS t
  FROM generate_series(1, 20000) i;
CREATE TABLE probes AS SELECT t FROM tiles WHERE id <= 12;

SELECT ARRAY(SELECT t FROM tiles ORDER BY t) =
       ARRAY(SELECT t FROM tiles ORDER BY tile_quadkey(t) COLLATE "C") AS sorts_as_quadkey,
       min(t) = tile_from_quadkey(min(tile_quadkey(t) COLLATE "C")) AS min,
       max(t) = tile_from_quadkey(max(tile_quadkey(t) COLLATE "C")) AS max,
       bool_and(t::text::tile = t AND tile(tile_z(t), tile_x(t), tile_y(t)) = t) AS round_trips
FROM tiles;

SELECT bool_and((a.t < b.t, a.t <= b.t, a.t = b.t, a.t <> b.t, a.t >= b.t, a.t > b.t) =
                (p < q, p <= q, p = q, p <> q, p >= q, p > q)) AS compares_as_quadkey
FROM tiles a, probes b, LATERAL (SELECT tile_quadkey(a.t) COLLATE "C", tile_quadkey(b.t) COLLATE "C") k(p, q);

CREATE VIEW comparisons AS
  SELECT op,
         by_index(format('SELECT id, p.t FROM probes p, LATERAL (SELECT id FROM tiles WHERE t %s p.t OFFSET 0) q', op))
  FROM unnest('{<,<=,=,>=,>}'::text[]) op;

CREATE INDEX by_btree ON tiles (t);
SELECT * FROM comparisons;
CREATE INDEX without_deduplication ON tiles (t) WITH (deduplicate_items = off);
SELECT pg_relation_size('by_btree') < 0.9 * pg_relation_size('without_deduplication') AS deduplicates;
CLUSTER tiles USING by_btree;
DROP INDEX by_btree, without_deduplication;

CREATE INDEX by_brin ON tiles USING brin (t) WITH (pages_per_range = 1);
SELECT * FROM comparisons;
DROP INDEX by_brin;

CREATE INDEX ON tiles USING hash (t);
SELECT * FROM comparisons WHERE op = '=';
SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE opcintype = 'tile'::regtype ORDER BY 1;

SELECT count(DISTINCT tile_hash(t)) > 65500 AS rarely_collides FROM tile_children('8/134/80', 16) t;
CREATE TABLE hashed (t tile) PARTITION BY HASH (t);
CREATE TABLE hashed_0 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE hashed_1 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO hashed SELECT tile_children('0/0/0', 6);
SELECT count(*) BETWEEN 1900 AND 2200 AS spreads_evenly FROM hashed_0;

-- Indexes serve under row-level security.
CREATE INDEX ON tiles (t);
CREATE ROLE regress_maptile_reader;
GRANT SELECT ON tiles TO regress_maptile_reader;
ALTER TABLE tiles ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON tiles USING (id % 2 = 0);
SET ROLE regress_maptile_reader;
SELECT op, by_index(format($$SELECT id FROM tiles WHERE t %s '2/1/1'$$, op)) FROM unnest('{=,<,<@,@>,&&}'::text[]) op;
RESET ROLE;
DROP TABLE tiles, probes, hashed CASCADE;
DROP ROLE regress_maptile_reader;
