-- A feature with no place on the map is skipped whole: in every tile, by every plan and function.
SET jit = off;
SET client_min_messages = error;
\pset format unaligned
\pset tuples_only on

-- A road that starts at 9 E, 50 N, and has some stray vertices near its end.
CREATE FUNCTION road(srid integer, size integer, stray text) RETURNS geometry RETURN (
  SELECT ST_MakeLine(CASE WHEN i = size - 1 THEN ST_GeomFromText(stray, srid)
                     ELSE ST_Transform(ST_Point(9 + i * 1e-4, 50 + i * 1e-4 + sin(i) * 1e-5, 4326), srid) END ORDER BY i)
  FROM generate_series(1, size) i);

-- What sees the table's one feature at the road's start, by a sequential scan and by the index.
CREATE FUNCTION seen_by() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
  t tile := tile_at(9.0002, 50.0002, 12);
  g record := tile_grid_at(ST_Point(9.0002, 50.0002, 4326), 9, 'EuropeanETRS89_LAEAQuad');
  grid text := 'EuropeanETRS89_LAEAQuad';
  scan text;
BEGIN
  FOREACH scan IN ARRAY '{on,off}'::text[] LOOP
    PERFORM set_config(name, CASE WHEN (name = 'enable_seqscan') = scan::boolean THEN 'on' ELSE 'off' END, true)
    FROM unnest('{enable_seqscan,enable_indexscan,enable_bitmapscan}'::text[]) name;
    PERFORM set_config('maptile.geometry_cache', CASE scan WHEN 'on' THEN '0' ELSE '64MB' END, true);
    DISCARD PLANS;
    RETURN QUERY SELECT what FROM (VALUES
      ('tile_render', length(tile_render('roads', t)) > 0),
      ('tile_render again', length(tile_render('roads', t)) > 0),
      ('labels', length(tile_render('roads', '0/0/0', '{"labels": true}')) > 0),
      ('tile_mvt', length(tile_mvt('roads', t)) > 0),
      ('tile_grid_render', length(tile_grid_render('roads', g.z, g.x, g.y, grid)) > 0),
      ('tile_render_agg', (SELECT length(tile_render_agg(r, t)) > 0 FROM roads r)),
      ('tile_grid_render_agg', (SELECT length(tile_grid_render_agg(r, g.z, g.x, g.y, grid)) > 0 FROM roads r)),
      ('tile_mvtgeom', (SELECT tile_mvtgeom(geom, t) IS NOT NULL FROM roads)),
      ('tile_intersects', EXISTS (SELECT FROM roads WHERE tile_intersects(geom, t))),
      ('&&', EXISTS (SELECT FROM roads WHERE geom && t)),
      ('tile_grid_bbox_intersects',
       EXISTS (SELECT FROM roads WHERE tile_grid_bbox_intersects(geom, g.z, g.x, g.y, grid))),
      ('tile_occupied', t IN (SELECT tile_occupied('roadmap', 12)))) v(what, is_seen)
    WHERE is_seen;
  END LOOP;
END $$;

-- "all" or "none", or else the functions that saw it.
CREATE FUNCTION verdict(feature geometry, type text DEFAULT 'geometry') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  result text;
BEGIN
  EXECUTE format('CREATE TABLE roads (geom %s(Geometry, %s))', type, ST_SRID(feature));
  EXECUTE format('INSERT INTO roads VALUES ($1::%s)', type) USING feature;
  CREATE INDEX ON roads USING gist (geom);
  PERFORM tile_publish('roadmap', '["roads"]');
  SELECT CASE count(*) WHEN 24 THEN 'all' WHEN 0 THEN 'none' ELSE string_agg(DISTINCT what, ' ') END
  INTO result FROM seen_by() what;
  PERFORM tile_unpublish('roadmap');
  DROP TABLE roads;
  RETURN result;
END $$;

-- Each stray is tried in a short line, in one that is stored out of line, in a polygon, and beside a
-- point. The origin of UTM is a place. Albers's map is a ring: one stray is in its hole, and the
-- other is a place beyond it. The last is a place beyond a gap in Goode's map.
SELECT srid, stray, string_agg(DISTINCT verdict(feature), ', ')
FROM (VALUES (25832, 'POINT(0 0)'), (25832, 'POINT(1e9 1e9)'), (25832, 'POINT(32500000 5540000)'),
             (4258, 'POINT(9 80)'), (4258, 'POINT(9 95)'), (4326, 'POINT(9 95)'), (4326, 'POINT(400 50)'),
             (3857, 'POINT(5e7 0)'), (54009, 'POINT(17e6 8e6)'), (3574, 'POINT(2e7 0)'),
             (102013, 'POINT(0 7.5e6)'), (102013, 'POINT(0 1.4e7)'), (54052, 'POINT(-1.1e7 5e6)')) v(srid, stray),
     LATERAL (VALUES (road(srid, 10, stray)), (road(srid, 2000, stray)),
                     (ST_MakePolygon(ST_AddPoint(road(srid, 200, stray), ST_StartPoint(road(srid, 200, stray))))),
                     (ST_Collect(ST_StartPoint(road(srid, 3, stray)), road(srid, 200, stray)))) f(feature)
GROUP BY srid, stray ORDER BY srid, stray;

-- The fast filters go by the box that PostGIS has stored, which does not show a NaN, nor a ring that
-- winds round the pole too often.
SELECT verdict(ST_AddPoint(road(4258, 200, 'POINT(9 50)'), ST_Point('NaN', 50, 4258), 0));
SELECT turns, verdict(ST_Collect(road(4326, 200, 'POINT(9 50)'), ST_MakeLine(ring)), 'geography'),
       verdict(ST_Collect(ST_MakeEnvelope(0, 40, 20, 60, 4326), ST_MakePolygon(ST_MakeLine(ring))), 'geography')
FROM unnest('{3, 17}'::integer[]) turns,
     LATERAL (SELECT array_agg(ST_Point(i % 3 * 120 - 120, 60, 4326) ORDER BY i)
              FROM generate_series(0, 3 * turns) i) q(ring);

-- Data in a grid's own SRID is not projected, so on that grid it has a place even off the Earth.
SELECT verdict(road(3035, 200, 'POINT(2e7 0)'));
DROP FUNCTION verdict, seen_by, road;

-- A coast that runs along 180 degrees is on the rim of a map of the world, and keeps its place.
SELECT tile_count(coast, 3) = tile_count(degrees, 3), tile_mvtgeom(coast, '3/7/2') IS NOT NULL
FROM ST_Segmentize('SRID=4326;LINESTRING(170 10,180 10,180 70,170 70)'::geometry, 0.1) degrees,
     ST_Transform(degrees, 54009) coast;

-- A curve's points are checked before the stated SRID is applied, and it is still only skipped.
SELECT length(tile_render_agg(r, '0/0/0', '{"srid": 25832}'))
FROM (SELECT 'CIRCULARSTRING(0 0,1e40 1,2 0)'::geometry AS geom) r;
