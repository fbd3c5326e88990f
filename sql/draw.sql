SET jit = off;
DO $$ BEGIN PERFORM setseed(0.2); END $$;

-- Members that overlap fill their union: a building's roof does not cancel its floor.
TRUNCATE known;
INSERT INTO known VALUES
  ($$ST_Area(tile_mvtgeom('SRID=3857;POLYHEDRALSURFACE(((0 0 0,0 99 0,99 0 0,0 0 0)),((0 0 9,99 0 9,0 99 9,0 0 9)),
       ((0 0 0,99 0 0,99 0 9,0 0 9,0 0 0)))'::geometry, '14/8192/8191'))$$, '13778'),
  ($$ST_Area(tile_mvtgeom('SRID=3857;MULTIPOLYGON(((0 0,0 99,99 0,0 0)),((0 0,99 0,0 99,0 0)))'::geometry,
       '14/8192/8191'))$$, '13778'),
  ($$ST_Area(tile_mvtgeom('SRID=3857;TIN(((0 0 0,0 99 0,99 0 0,0 0 0)),((99 99 0,0 99 0,99 0 0,99 99 0)))'::geometry,
       '14/8192/8191'))$$, '27556'),
  ($$ST_Area(tile_mvtgeom(ST_ForceCollection(ST_Collect(ST_MakeEnvelope(0, 0, 6, 6, 4326),
       ST_MakeEnvelope(2, 2, 8, 8, 4326))), tile_at(4, 4, 10)))$$, '21233664'),
  -- One member fills another's hole, and two caps both hold the pole.
  ($$ST_Area(tile_mvtgeom('MULTIPOLYGON(((0 0,9 0,9 9,0 9,0 0),(3 3,6 3,6 6,3 6,3 3)),((2 2,7 2,7 7,2 7,2 2)))',
       tile_at(4, 4, 10), 16, 0))$$, '256'),
  ($$ST_Area(tile_mvtgeom(ST_Collect(ST_Buffer(ST_Point(0, 0, 3413), 3e6), ST_Buffer(ST_Point(9, 9, 3413), 4e6)),
       '3/0/0', 16, 0))$$, '256');
SELECT * FROM wrong_answers;

-- What is drawn is what is covered: a drawing holds the centre of a smaller tile exactly where the
-- cover does. The shapes overlap, cross themselves, are wider than the world, and hold a pole.
CREATE FUNCTION scribble(x float8, y float8, width float8, height float8, corners integer, srid integer)
  RETURNS geometry RETURN (
  SELECT ST_MakePolygon(ST_MakeLine(points || points[1]))
  FROM (SELECT ARRAY(SELECT ST_Point(x + width * uniform(-1, 1), y + height * uniform(-1, 1), srid)
                     FROM generate_series(1, corners))) q(points));
CREATE TABLE heaps AS
  SELECT kind, zoom, (SELECT ST_Collect(scribble(x, y, width, height, 3 + (i + j) % 5, srid))
                      FROM generate_series(1, 3) j) AS geom
  FROM (VALUES ('degrees', 4326, 10, 50, 8, 5, 5), ('wider than the world', 4326, 0, 0, 350, 70, 1),
               ('metres', 3857, 2e7, 0, 1e5, 1e5, 8), ('another datum', 4269, -170, 50, 20, 10, 3),
               ('round the pole', 3413, 0, 0, 2e6, 2e6, 1), ('geography', 4326, 175, 40, 15, 10, 4)
       ) v(kind, srid, x, y, width, height, zoom), generate_series(1, 6) i;
ALTER TABLE heaps ADD id serial, ADD geog geography;
UPDATE heaps SET geog = geom, geom = NULL WHERE kind = 'geography';
CREATE TABLE covered AS
  SELECT id, tile_cover(geom, zoom + 4, 'center') AS t FROM heaps
  UNION ALL SELECT id, tile_cover(geog, zoom + 4, 'center') FROM heaps;
CREATE TABLE drawings AS
  SELECT id, kind, t, coalesce(tile_mvtgeom(geom, t, 65536, 0), tile_mvtgeom(geog, t, 65536, 0)) AS drawn
  FROM heaps, LATERAL (SELECT tile_cover(geom, zoom) UNION ALL SELECT tile_cover(geog, zoom)) c(t);
SELECT kind, count(c.t) > 200 AS has_inside, count(*) - count(c.t) > 200 AS has_outside,
       count(*) FILTER (WHERE (c.t IS NOT NULL) <> coalesce(ST_Intersects(drawn, centre), false)
                          AND ST_DWithin(ST_Boundary(drawn), centre, 2) IS NOT TRUE) AS wrong
FROM drawings d CROSS JOIN tile_children(d.t, tile_z(d.t) + 4) child
     CROSS JOIN ST_Point(tile_x(child) % 16 * 4096 + 2048, tile_y(child) % 16 * 4096 + 2048, 3857) centre
     LEFT JOIN covered c ON c.id = d.id AND c.t = child
GROUP BY kind ORDER BY kind;

-- What is too small to draw becomes one square, whatever its members, and only where it is.
SELECT t, (SELECT ST_Area(f.geom) FROM tile_features(mvt) f) AS area
FROM (VALUES ('0/0/0'::tile, 'SRID=32632;MULTIPOLYGON(((0 0,9 0,0 9,0 0)),((9e4 0,90009 0,9e4 9,9e4 0)))'::geometry),
             ('2/2/3', ST_Buffer(ST_Point(0, 0, 3413), 9e5))) v(t, geom),
     LATERAL (SELECT tile_render_agg(r, t) FROM (SELECT geom) r) m(mvt);

-- Any tangle comes out valid, on grids so coarse that most edges meet at grid points.
CREATE TABLE knots AS
  SELECT (ARRAY[4, 8, 16, 64, 4096])[i % 5 + 1] AS extent,
         (SELECT ST_Collect(scribble(uniform(-1e7, 1e7), uniform(-1e7, 1e7), size, size, 3 + (i + j) % 17, 3857))
          FROM generate_series(0, i % 4) j, uniform(2e6, 2e7 + j) size) AS geom
  FROM generate_series(1, 1500) i;
SELECT count(drawn) > 1000 AS has_drawings,
       count(*) FILTER (WHERE ST_NumGeometries(drawn) < ST_NRings(drawn)) > 100 AS has_holes,
       bool_and(ST_IsValid(drawn) AND ST_IsPolygonCCW(drawn)) AS valid
FROM knots, tile_mvtgeom(geom, '0/0/0', extent, 0) drawn;

-- Simplified and coarsened too.
SELECT count(*) AS features, bool_and(ST_IsValid(f.geom)) AS valid
FROM (SELECT * FROM knots WHERE extent >= 64) k, LATERAL (
       SELECT tile_render_agg(r, '0/0/0', jsonb_build_object('extent', extent, 'buffer', 0, 'tolerance', extent / 32))
       FROM (SELECT k.geom) r) m(mvt), tile_features(mvt) f;
SELECT length(mvt) <= 3000 AS fits, ST_IsValid(f.geom) AS valid
FROM (SELECT tile_render_agg(r, '0/0/0', '{"max_bytes": 3000}')
      FROM (SELECT scribble(0, 0, 170, 80, 200, 4326)) r) m(mvt),
     tile_features(mvt) f;

-- One with a million crossings is drawn in cells. About half of its middle is inside.
SELECT ST_IsValid(drawn) AS valid, ST_NPoints(drawn) < 70000 AS is_small,
       round((ST_Area(ST_ClipByBox2D(drawn, 'BOX(1548 1548,2548 2548)')) / 1e6)::numeric, 1) AS share
FROM tile_mvtgeom(scribble(0, 0, 2e7, 2e7, 3000, 3857), '0/0/0', 4096, 0) drawn;

DROP TABLE heaps, covered, drawings, knots;
DROP FUNCTION scribble;
