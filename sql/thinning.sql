-- The promises of tile_render on seeded random rows, each against an answer worked out in SQL.
\pset tuples_only on
\pset format unaligned
SET client_min_messages = warning;
SET jit = off;
SELECT setseed(0.25) \gset

CREATE FUNCTION rendered(source regclass, t tile, options jsonb DEFAULT '{}')
  RETURNS TABLE (id integer, geom geometry, properties jsonb)
BEGIN ATOMIC
  SELECT id::integer, geom, properties
  FROM tile_features(tile_render(source, t, '{"id_column": "id"}' || options), t);
END;
CREATE FUNCTION budget(bytes integer) RETURNS jsonb RETURN jsonb_build_object('max_bytes', bytes);
CREATE FUNCTION unit(t tile) RETURNS float8 RETURN tile_resolution(tile_z(t), 0, 4096);

-- Around tile 6/33/22: a city, a town at one very spot, and lone farms.
CREATE TABLE dots AS
  SELECT i AS id, floor(random() * 1e6)::integer * 100 + i % 100 AS score, (random() - 0.3) * 10 ^ (i % 12) AS worth,
         CASE WHEN i <= 300 THEN ST_Point(uniform(5e5, 14e5), uniform(55e5, 64e5), 3857)
              WHEN i <= 3000 THEN ST_Point(7e5, 61e5, 3857)
              ELSE ST_Point(9.3e5 + 4e4 * uniform(-1, 1) ^ 3, 59.5e5 + 4e4 * uniform(-1, 1) ^ 3, 3857) END AS geom
  FROM generate_series(1, 30000) i;
-- Shapes of every kind, from far below a grid unit to a third of the tile.
CREATE TABLE shapes AS
  SELECT i AS id, i % 7 AS score,
         random_shape(i, ST_Point(uniform(5e5, 14e5), uniform(55e5, 64e5), 3857), 10 ^ (5 * random() ^ 2)) AS geom
  FROM generate_series(1, 4000) i;
-- Parcels with no gaps, and buildings on a fifth of the ground.
CREATE TABLE lots AS
  SELECT row_number() OVER ()::integer AS id, geom
  FROM ST_HexagonGrid(500, ST_MakeEnvelope(8e5, 58e5, 9.2e5, 59.2e5, 3857));
CREATE TABLE houses AS SELECT id, ST_Expand(ST_Centroid(geom), 180) AS geom FROM lots;
ANALYZE dots, shapes, lots, houses;

-- 1. Whole if it fits: each dimension of each row that reaches the buffer, valid, and near its place.
WITH want AS (
  SELECT id, dimension, part, ST_Intersects(part, tile_envelope('6/33/22', margin => 256 / 4096.0)) AS is_in
  FROM shapes, generate_series(0, 2) dimension, ST_CollectionExtract(geom, dimension + 1) part
  WHERE NOT ST_IsEmpty(part) AND ST_Intersects(ST_Envelope(part), tile_envelope('6/33/22', margin => 257 / 4096.0))
), got AS (SELECT id, ST_Dimension(geom) AS dimension, geom FROM rendered('shapes', '6/33/22'))
SELECT count(geom) > 2500, count(*) FILTER (WHERE is_in AND geom IS NULL) AS missing,
       count(*) FILTER (WHERE part IS NULL) AS extra, bool_and(ST_IsValid(geom)),
       bool_and(ST_DWithin(geom, part, 2 * unit('6/33/22')))
FROM want FULL JOIN got USING (id, dimension);

-- It fits to the byte, even if the rows are heavy but alike.
CREATE VIEW heavy AS SELECT id, repeat('x', 50000) AS story, geom FROM dots WHERE id <= 1000;
SELECT source, tile_render(source, '6/33/22', budget(length(whole))) = whole,
       length(tile_render(source, '6/33/22', budget(length(whole) - 1))) < length(whole)
FROM unnest('{dots, shapes, heavy}'::regclass[]) source, tile_render(source, '6/33/22', budget(0)) whole;

-- 2. Never too large, and seldom under half.
SELECT source, bool_and(length(mvt) BETWEEN bytes / 2 AND bytes)
FROM unnest('{dots, shapes, lots, houses}'::regclass[]) source, unnest('{300, 2000, 15000, 60000}'::integer[]) bytes,
     unnest('{5/16/11, 6/33/22, 7/66/45}'::tile[]) t, tile_render(source, t, budget(bytes)) mvt
WHERE length(tile_render(source, t, budget(0))) > bytes GROUP BY 1 ORDER BY source::text;

-- Detail goes first, and a feature has 65,535 vertices at the most.
CREATE TABLE wiggles AS
  SELECT id, ST_MakeLine(ST_Point(6.5e5 + i * 1000, 56.5e5 + id * 5000 + uniform(0, 3000), 3857) ORDER BY i) AS geom
  FROM generate_series(1, 100) id, generate_series(1, 500) i GROUP BY id;
SELECT length(tile_render('wiggles', '6/33/22')) > 50000, count(*) FROM rendered('wiggles', '6/33/22', budget(5000));
CREATE VIEW long_line AS
  SELECT 1 AS id, ST_MakeLine(ST_Point(6.5e5 + i % 1000 * 500, 56.5e5 + i * 5 + i % 2 * 900, 3857) ORDER BY i) AS geom
  FROM generate_series(1, 100000) i;
SELECT ST_NPoints(geom) BETWEEN 100 AND 65535 FROM rendered('long_line', '6/33/22', '{"max_bytes": 0, "tolerance": 0}');

-- 3. No holes. A point's level is the first depth at which it is the best in its cell. The layer has
-- the points in order of level and rank, up to some point.
CREATE TABLE levels AS
  SELECT id, score, coalesce(min(depth) FILTER (WHERE is_best), 21) AS level
  FROM (SELECT id, score, depth, score = max(score) OVER (PARTITION BY tile_at(geom, 6 + depth)) AS is_best
        FROM dots, generate_series(0, 20) depth
        WHERE ST_Intersects(geom, tile_envelope('6/33/22', margin => 256.5 / 4096))) q
  GROUP BY id, score;
SELECT bytes, count(*) > bytes / 50, max(place) = count(*)
FROM unnest('{1000, 10000, 100000, 580000}'::integer[]) bytes,
     rendered('dots', '6/33/22', budget(bytes) || '{"rank": "score", "columns": ["score"]}')
     JOIN (SELECT id, row_number() OVER (ORDER BY level, score DESC) AS place FROM levels) q USING (id)
GROUP BY 1 ORDER BY 1;

-- With a spacing there is just the best of each cell.
SELECT ARRAY(SELECT id FROM rendered('dots', '6/33/22', '{"rank": "score", "spacing": 50}') ORDER BY id) =
       ARRAY(SELECT id FROM levels WHERE level <= 6 ORDER BY id);

-- Where two tiles overlap, one has all that the other has.
WITH shown AS MATERIALIZED (
  SELECT t, id FROM unnest('{7/66/44, 7/67/44}'::tile[]) t, rendered('dots', t, budget(30000))
), shared AS (
  SELECT array_agg(id) FILTER (WHERE t = '7/66/44') AS west, array_agg(id) FILTER (WHERE t = '7/67/44') AS east
  FROM shown JOIN dots d USING (id)
  WHERE ST_Intersects(d.geom, tile_envelope('7/66/44', margin => 0.06))
    AND ST_Intersects(d.geom, tile_envelope('7/67/44', margin => 0.06)))
SELECT least(cardinality(west), cardinality(east)) > 100, west <@ east OR east <@ west FROM shared;

-- Small polygons keep their area, both in sum and as painted.
SELECT source, z, sum(ST_Area(geom)) / area BETWEEN 0.9 AND 1.1, ST_Area(ST_Union(geom)) / area BETWEEN 0.9 AND 1.1
FROM (SELECT 'lots'::regclass, sum(ST_Area(geom)) FROM lots UNION ALL SELECT 'houses', sum(ST_Area(geom)) FROM houses)
       s(source, area), generate_series(2, 6, 2) z, rendered(source, tile_parent('6/33/22', z), budget(20000))
GROUP BY source, z, area ORDER BY source::text, z;

-- 4. Nothing vanishes on zooming in.
SELECT source, count(*) > 1000, count(*) FILTER (WHERE child.id IS NULL)
FROM unnest('{dots, lots}'::regclass[]) source, generate_series(4, 8) z, tile_at('SRID=3857;POINT(9.1e5 59.1e5)', z) t,
     LATERAL (SELECT ARRAY(SELECT id FROM tile_children(t) c, rendered(source, c, budget(20000))) OFFSET 0) q(below),
     rendered(source, t, budget(20000)) parent
     LEFT JOIN LATERAL (SELECT parent.id WHERE parent.id = ANY (below)) child ON true
WHERE ST_Within(parent.geom, tile_envelope(t, margin => -0.01)) GROUP BY 1 ORDER BY source::text;

-- 5. Counts and sums add up, in each tile.
SELECT count(*), bool_and(got.count = want.count AND got.score = want.score),
       bool_and(abs(got.worth / want.worth - 1) < 1e-12)
FROM unnest('{6/33/22, 7/66/44, 7/67/45}'::tile[]) t,
     unnest(ARRAY['{"max_bytes": 200}', '{"max_bytes": 3000}', '{"max_bytes": 200000}',
                  '{"spacing": 300}', '{"max_bytes": 0}']::jsonb[]) o,
     LATERAL (SELECT count(*), sum(score) AS score, sum(worth::text::numeric) AS worth
              FROM dots WHERE tile_at(geom, tile_z(t)) = t) want,
     LATERAL (SELECT sum((properties -> 'point_count')::bigint) AS count, sum((properties -> 'score')::bigint) AS score,
                     sum((properties -> 'worth')::numeric) AS worth
              FROM tile_features(tile_render('dots', t, o || '{"cluster": true, "sum": ["score", "worth"]}'))
              WHERE ST_X(geom) BETWEEN 0 AND 4095 AND ST_Y(geom) BETWEEN 0 AND 4095) got;

-- A label lies on its feature, in one tile of each zoom, and at the same place in all.
WITH labels AS (
  SELECT id, z, t, l.geom FROM generate_series(5, 7) z, tile_children('4/8/5', z) t,
       rendered('shapes', t, '{"labels": true, "buffer": 0}') l)
SELECT count(*) = 3 * 4000, count(DISTINCT (l.id, l.z)) = count(*), bool_and(ST_DWithin(l.geom, s.geom, unit(l.t))),
       bool_and(ST_DWithin(l.geom, finest.geom, unit(l.t)))
FROM labels l JOIN shapes s USING (id) JOIN labels finest ON finest.id = l.id AND finest.z = 7;

-- 6. Same rows, same bytes: in any order, and from parallel workers. Some rows are twins but for an
-- attribute, and the worst-ranked are heavy.
SET client_min_messages = error;
CREATE TABLE mixed AS
  SELECT id % 20000 AS id, score % 1000 AS score, worth, 'town ' || id % 999 AS name,
         CASE WHEN score % 1000 < 300 THEN repeat(md5(id::text), 100) END AS story, geom FROM dots
  UNION ALL SELECT id, score, id, NULL, NULL, geom FROM shapes
  UNION ALL SELECT id, 1, 0.1, NULL, NULL, geom FROM lots WHERE id % 3 = 0;
ALTER TABLE mixed SET (parallel_workers = 3);
ANALYZE mixed;
CREATE TABLE serial AS
  SELECT o, tile_render('mixed', '6/33/22', o || '{"layer": "default"}') AS want FROM unnest(ARRAY[
    '{"max_bytes": 4000, "order_by": "name"}', '{"max_bytes": 60000, "rank": "score", "sum": ["worth"]}',
    '{"rank": "name", "id_column": "id"}', '{"spacing": 20, "cluster": true, "max_bytes": 0, "columns": []}',
    '{"labels": true, "max_bytes": 30000}']::jsonb[]) o;
SELECT bool_and(length(want) > 2000),
       bool_and(want = (SELECT tile_render_agg(m, '6/33/22', o ORDER BY score, id) FROM mixed m)),
       bool_and(want = (SELECT tile_render_agg(m, '6/33/22', o ORDER BY score DESC, worth) FROM mixed m))
FROM serial;
-- Also where many polygons are of one size, where rows differ only in a sum, and where a line
-- fails in its middle, which is in a gap of Goode's projection.
CREATE TYPE close_call AS (v integer, geom geometry);
CREATE TABLE close_calls AS
  SELECT '{"max_bytes": 3000}'::jsonb AS o, i, 0 AS v,
         ST_Buffer(ST_Point((x - 15.5) * 1252344, (y - 15.5) * 1252344, 3857), 450000 - i * 20, 3) AS geom
  FROM generate_series(1, 1400) i, LATERAL (
    SELECT CASE WHEN i <= 400 THEN i % 12 ELSE i * 7 % 31 END, CASE WHEN i <= 400 THEN i / 40 ELSE i * 13 / 31 % 31 END
  ) q(x, y)
  UNION ALL SELECT '{"sum": ["v"], "max_bytes": 200}', i, i, ST_Point(10, 10, 4326) FROM generate_series(1, 50) i
  UNION ALL SELECT '{"cluster": true, "spacing": 1024}', i, 0, geom FROM unnest(ARRAY[
    'SRID=54052;LINESTRING(-4500000 222000,-4452780 222000,-4420000 222000,-4410000 222000,-4400000 222000)',
    'SRID=54052;LINESTRING(-4410000 222000,-4400000 222000)']::geometry[]) WITH ORDINALITY q(geom, i);
SELECT tile_render_agg(ROW(v, geom)::close_call, '0/0/0', o ORDER BY i) =
       tile_render_agg(ROW(v, geom)::close_call, '0/0/0', o ORDER BY i DESC) FROM close_calls GROUP BY o;

SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET max_parallel_workers_per_gather = 3;
SELECT count(*) FROM plan($$SELECT tile_render_agg(m, '6/33/22') FROM mixed m$$) line WHERE line ~ 'Partial Aggregate';
SELECT format($$SELECT tile_render_agg(m, '6/33/22', %L) = (SELECT want FROM serial WHERE o = %1$L) FROM mixed m$$, o)
FROM serial \gexec

DROP TABLE dots, shapes, lots, houses, wiggles, levels, mixed, serial, close_calls CASCADE;
DROP VIEW long_line;
DROP FUNCTION rendered, budget, unit;
