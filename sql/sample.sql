DO $$ BEGIN PERFORM setseed(0.4); END $$;
CREATE TABLE "Odd; table" (gone integer, found serial, "The ""key""" tile, c1 text DEFAULT 'text');
ALTER TABLE "Odd; table" DROP COLUMN gone;
INSERT INTO "Odd; table" ("The ""key""")
  SELECT CASE WHEN i % 100 > 0 THEN random_tile(CASE WHEN i % 10 = 0 THEN random_zoom(0, 8) ELSE 31 END) END
  FROM generate_series(1, 5000) i;
SELECT * FROM tile_sample(NULL::"Odd; table", 'The "key"', '0/0/0');
CREATE INDEX ON "Odd; table" ("The ""key""");
CREATE VIEW keys AS SELECT found AS id, "The ""key""" AS t FROM "Odd; table";

CREATE TABLE parted (id integer, t tile) PARTITION BY RANGE (t);
CREATE TABLE first PARTITION OF parted FOR VALUES FROM (MINVALUE) TO ('3/4/2');
CREATE TABLE rest PARTITION OF parted DEFAULT;
INSERT INTO parted TABLE keys;
CREATE INDEX ON first (t);
SELECT * FROM tile_sample(NULL::parted, 't', '0/0/0');
CREATE INDEX ON parted (t);

-- The least key of each cell that the grown tile reaches, by brute force.
CREATE FUNCTION expected(area tile, depth integer, margin float8) RETURNS tile[] RETURN ARRAY(
  SELECT min(t) FROM keys, tile_parent(t, least(tile_z(t), tile_z(area) + depth)) cell
  WHERE tile_z(t) >= tile_z(area) AND EXISTS (
    SELECT FROM generate_series(-1, 1) copy, LATERAL (
      SELECT (tile_x(area) + 0.5) / 2 ^ tile_z(area) + copy - (tile_x(cell) + 0.5) / 2 ^ tile_z(cell),
             (tile_y(area) + 0.5) / 2 ^ tile_z(area) - (tile_y(cell) + 0.5) / 2 ^ tile_z(cell)) d(x, y)
    WHERE greatest(abs(x), abs(y)) < (0.5 + margin) / 2 ^ tile_z(area) + 0.5 / 2 ^ tile_z(cell))
  GROUP BY cell ORDER BY 1);
SELECT count(*), bool_and(cardinality(want) > 0) AS has_rows,
       bool_and(want = ARRAY(SELECT "The ""key"""
                             FROM tile_sample(NULL::"Odd; table", 'The "key"', area, depth, margin))) AS "table",
       bool_and(want = ARRAY(SELECT t FROM tile_sample(NULL::keys, 't', area, depth, margin))) AS view,
       bool_and(want = ARRAY(SELECT (tile_sample(NULL::parted, 't', area, depth, margin)).t)) AS partitioned
FROM unnest('{0/0/0,1/1/0,3/0/4,3/7/7}'::tile[]) area, unnest('{0,3,40}'::integer[]) depth,
     unnest('{0,0.1,1}'::float8[]) margin, expected(area, depth, margin) want;

-- Rows are whole, and stay put as one zooms in.
SELECT count(*) = count(k) AS whole FROM tile_sample(NULL::"Odd; table", 'The "key"', '0/0/0') s
  LEFT JOIN "Odd; table" k ON s = k;
SELECT t FROM tile_sample(NULL::parted, 't', '1/1/0', 3) WHERE tile_z(t) > 1
EXCEPT SELECT s.t FROM tile_children('1/1/0') c, tile_sample(NULL::parted, 't', c, 3) s;

CREATE ROLE regress_maptile_reader;
SET ROLE regress_maptile_reader;
SELECT answer($$tile_sample(NULL::parted, 't', '0/0/0')$$);
RESET ROLE;
GRANT SELECT ON parted TO regress_maptile_reader;
ALTER TABLE parted ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON parted USING (id % 7 = 0 AND tile_z(t) = 31);
SET ROLE regress_maptile_reader;
SELECT count(*), bool_and(id % 7 = 0) AS visible FROM tile_sample(NULL::parted, 't', '0/0/0', 2);
RESET ROLE;

SELECT * FROM tile_sample(NULL::parted, 't; DROP TABLE parted', '0/0/0');
SELECT * FROM tile_sample(NULL::parted, 'id', '0/0/0');
SELECT * FROM tile_sample(1, 't', '0/0/0');
SELECT * FROM tile_sample(NULL::parted, 't', '0/0/0', -1);
SET client_min_messages = warning;
DROP TABLE "Odd; table", parted CASCADE;
DROP ROLE regress_maptile_reader;
