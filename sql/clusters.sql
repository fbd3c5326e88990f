-- Counts and sums have each point in exactly one tile: the one that tile_grid_at gives it.
SET jit = off;
\pset format unaligned
\pset tuples_only on
DO $$ BEGIN PERFORM setseed(0.3); END $$;

-- Points on the corners and edges of a level's tiles, and within a unit of them, of tiles of 64 units.
CREATE TABLE levels (grid text, z integer, columns integer, rows integer);
INSERT INTO levels VALUES ('WebMercatorQuad', 0, 1, 1), ('WebMercatorQuad', 1, 2, 2), ('WebMercatorQuad', 2, 4, 4),
  ('WorldCRS84Quad', 0, 2, 1), ('LonLatQuad', 0, 1, 1), ('EuropeanETRS89_LAEAQuad', 1, 2, 2);
CREATE TABLE level_tiles AS
SELECT grid, z, x, y, tile_grid_envelope(z, x, y, grid) AS box
FROM levels, generate_series(0, columns - 1) x, generate_series(0, rows - 1) y;
CREATE TABLE near_edges AS
SELECT grid, z, random_zoom(1, 1000) AS people, ST_Point(
  ST_XMin(box) + (ST_XMax(box) - ST_XMin(box)) * (random_zoom(0, 2) / 2.0 + random_zoom(0, 1) * uniform(-1, 1) / 64),
  ST_YMin(box) + (ST_YMax(box) - ST_YMin(box)) * (random_zoom(0, 2) / 2.0 + random_zoom(0, 1) * uniform(-1, 1) / 64),
  ST_SRID(box)) AS geom
FROM level_tiles, generate_series(1, 150);
-- Of what is beyond the top and bottom of the map, only what snaps onto the rim is drawn.
DELETE FROM near_edges
WHERE abs(ST_Y(geom)) > CASE ST_SRID(geom) WHEN 3857 THEN 20037508.3428 WHEN 4326 THEN 90 END;
UPDATE near_edges SET geom = ST_Transform(geom, 4326) WHERE people % 2 = 0;
INSERT INTO near_edges
SELECT grid, z, 7, ST_Point(lon, lat, 4326)
FROM levels, unnest('{-180, 180, 179.99, -179.99, 360}'::float8[]) lon,
     unnest('{85.05112878, -85.05112878, 0}'::float8[]) lat;
ALTER TABLE near_edges ADD owner text;
UPDATE near_edges SET owner = tile_grid_at(geom, z, grid);
UPDATE near_edges SET geom = ST_Multi(geom) WHERE people % 5 = 0;

-- With no buffer all of a tile's points count, and with one those within the tile.
CREATE VIEW tile_totals AS
SELECT t.grid, t.z, options, buffer, wanted.towns AS wanted_towns, wanted.people AS wanted_people, got.*
FROM level_tiles t, unnest('{0, 8}'::integer[]) buffer,
  unnest(ARRAY['{"cluster": true}', '{"cluster": true, "spacing": 16}', '{"cluster": true, "max_bytes": 900}', '{}',
               '{"spacing": 64}', '{"cluster": true, "labels": true}']::jsonb[]) options,
  LATERAL (SELECT count(*) AS towns, sum(people) AS people FROM near_edges n
           WHERE (n.grid, n.z, n.owner) = (t.grid, t.z, (t.z, t.x, t.y)::text)) wanted,
  LATERAL (SELECT tile_grid_render_agg(r, t.z, t.x, t.y, t.grid,
                    options || jsonb_build_object('extent', 64, 'buffer', buffer, 'sum', '{people}'::text[])) AS mvt
           FROM (SELECT people, geom FROM near_edges n WHERE (n.grid, n.z) = (t.grid, t.z)) r) drawn,
  LATERAL (SELECT sum((properties -> 'point_count')::integer) AS towns, sum((properties -> 'people')::integer) AS people
           FROM tile_features(mvt), ST_DumpPoints(geom) p
           WHERE buffer = 0 OR (ST_X(p.geom) BETWEEN 0 AND 63 AND ST_Y(p.geom) BETWEEN 0 AND 63)) got;
SELECT grid, z, count(*), min(wanted_towns) > 50,
       count(*) FILTER (WHERE people IS DISTINCT FROM wanted_people
                           OR (options ? 'cluster' AND towns IS DISTINCT FROM wanted_towns))
FROM tile_totals GROUP BY grid, z ORDER BY grid, z;
DROP VIEW tile_totals;
DROP TABLE levels, level_tiles, near_edges;
