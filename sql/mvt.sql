SET jit = off;
DO $$ BEGIN PERFORM setseed(0.7); END $$;

-- Whether all of each drawing is within a grid unit of the other.
CREATE FUNCTION within_a_unit(a geometry, b geometry) RETURNS boolean
  RETURN coalesce(ST_Covers(ST_Buffer(a, 1.02), b) AND ST_Covers(ST_Buffer(b, 1.02), a), a IS NULL AND b IS NULL);

-- Random shapes, with scribbles that cross themselves, on coarse and fine grids. PostGIS lets members
-- that overlap cancel each other, so it is given those one at a time.
CREATE TABLE drawn AS
  SELECT i, t, extent, geom,
         (SELECT ST_Union(ST_AsMVTGeom(member, tile_envelope(t), extent, extent / 16))
          FROM (SELECT geom WHERE i % 7 <> 3 UNION ALL SELECT (ST_Dump(geom)).geom WHERE i % 7 = 3) m(member)) AS theirs
  FROM (SELECT i, tile_at(uniform(-90, 90), uniform(-60, 60), random_zoom(4, 20)), (ARRAY[64, 512, 4096])[i % 3 + 1]
        FROM generate_series(1, 900) i) q(i, t, extent),
       LATERAL (SELECT 4e7 / 2 ^ tile_z(t)) s(side),
       LATERAL (SELECT ST_Translate(tile_center(t), side * uniform(-0.6, 0.6), side * uniform(-0.6, 0.6))
                OFFSET 0) c(centre),
       LATERAL (SELECT ARRAY(SELECT ST_Translate(centre, side * uniform(-1, 1), side * uniform(-1, 1))
                             FROM generate_series(1, 9)) OFFSET 0) p(points),
       LATERAL (SELECT CASE i % 7 WHEN 5 THEN ST_MakePolygon(ST_MakeLine(points || points[1]))
                                  WHEN 6 THEN ST_Collect(points)
                                  ELSE random_shape(i % 7, centre, side * uniform(0.02, 2)) END OFFSET 0) g(geom);
SELECT srid, count(ours) > 800 AS has_drawings, count(*) FILTER (WHERE NOT within_a_unit(ours, theirs)) AS far,
       count(*) FILTER (WHERE NOT ST_IsValid(ours)) AS invalid,
       count(*) FILTER (WHERE ST_Dimension(ours) = 2 AND NOT ST_IsPolygonCCW(ours)) AS wound_wrongly
FROM drawn, unnest('{3857,4326,4269}'::integer[]) srid,
     tile_mvtgeom(ST_Transform(geom, srid), t, extent, extent / 16) ours
GROUP BY srid ORDER BY srid;

-- A plain point takes a shorter way than a multipoint of one, to the same bytes. Points lie on and
-- between the half units around the rim, and around the antimeridian.
SELECT count(short) > 3000 AS has_drawings, count(*) - count(short) > 3000 AS has_misses,
       count(*) FILTER (WHERE ST_NPoints(short) > 1) > 100 AS has_copies,
       count(*) FILTER (WHERE short::bytea IS DISTINCT FROM long::bytea) AS different
FROM unnest('{0/0/0,1/0/0,2/3/1,20/0/5}'::tile[]) t, unnest('{0,2,8}'::integer[]) buffer,
     unnest('{3857,4326}'::integer[]) srid,
     LATERAL (SELECT tile_mvtgeom(geom, t, 8, buffer) AS short, tile_mvtgeom(ST_Multi(geom), t, 8, buffer) AS long
              FROM generate_series(-12, 44) x, generate_series(-12, 44, 2) y, tile_lonlat(x / 4.0, y / 4.0, t, 8),
                   ST_Transform(ST_Point(lon, lat, 4326), srid) geom OFFSET 0) q;

-- A line that steps aside and straight back loses the step only where PostGIS's does.
SELECT ST_Length(tile_mvtgeom(line, '0/0/0', 64, 0))
       = ST_Length(ST_AsMVTGeom(line, tile_envelope('0/0/0'), 64, 0)) AS same
FROM ST_Transform('SRID=4326;LINESTRING(0 0,90 0,90 -12,90 0,120 0)'::geometry, 3857) line;

-- Large tangles hold what the even-odd rule gives them, away from their edges.
-- The last runs round one triangle 201 times.
CREATE TABLE tangles AS
  SELECT extent, ST_MakePolygon(ST_MakeLine(points || points[1])) AS geom
  FROM (SELECT 4096, ARRAY(SELECT ST_Point(uniform(-2e7, 2e7), uniform(-2e7, 2e7), 3857) FROM generate_series(1, 400))
        UNION ALL
        SELECT 64, ARRAY(SELECT ST_Point(i % 3 * 9e6, i % 3 % 2 * 1e7, 3857) FROM generate_series(1, 603) i)
       ) q(extent, points);
CREATE FUNCTION is_odd(ring geometry, p geometry) RETURNS boolean RETURN (
  SELECT count(*) % 2 = 1 FROM ST_DumpSegments(ring) s
  WHERE s.geom && ST_MakeLine(p, ST_Translate(p, 1e4, 0))
    AND ST_Intersects(s.geom, ST_MakeLine(p, ST_Translate(p, 1e4, 0))));
WITH g AS MATERIALIZED (
  SELECT extent, tile_mvtgeom(geom, '0/0/0', extent, 0) AS ours,
         ST_SnapToGrid(ST_Affine(ST_Boundary(geom), scale, 0, 0, -scale, extent / 2, extent / 2), 1) AS ring
  FROM tangles, LATERAL (SELECT extent / tile_resolution(0, size => 1)) s(scale))
SELECT extent, ST_IsValid(ours) AS valid, ST_IsPolygonCCW(ours) AS wound, q.*
FROM g, LATERAL (
  SELECT count(*) FILTER (WHERE is_odd(ring, p)) > 10 AS has_points_inside,
         count(*) FILTER (WHERE is_odd(ring, p) <> ST_Intersects(ours, p)) AS wrong
  FROM (SELECT ST_Point(uniform(0, extent), uniform(0, extent), 3857) FROM generate_series(1, 600)) r(p)
  WHERE NOT ST_DWithin(ring, p, 1.5)) q
ORDER BY extent;

-- Projected shapes and geography are drawn as PostGIS draws them in steps of 500 m. The two have
-- different points, each snapped by up to half a unit each way, so they may be a diagonal apart.
CREATE FUNCTION stays_near(a geometry, b geometry) RETURNS boolean
  RETURN ST_IsEmpty(ST_Intersection(ST_Difference(a, ST_Buffer(b, 1.5)), ST_MakeEnvelope(0, 0, 4096, 4096, 3857)));
SELECT srid, count(ours) > 40 AS has_drawings, bool_and(ST_IsValid(ours)) AS valid,
       count(*) FILTER (WHERE (stays_near(ours, theirs) AND stays_near(theirs, ours)) IS NOT TRUE) AS far
FROM (VALUES (27700, -2, 53), (3413, -45, 72), (4326, 20, 55)) v(srid, lon, lat), generate_series(0, 2) kind,
     random_shape(kind, ST_Transform(ST_Point(lon, lat, 4326), srid), CASE srid WHEN 4326 THEN 3 ELSE 3e5 END) geom,
     ST_Transform(CASE srid WHEN 4326 THEN ST_Segmentize(geom::geography, 500)::geometry
                            ELSE ST_Segmentize(geom, 500) END, 3857) dense,
     tile_cover(dense, 8) t, ST_AsMVTGeom(dense, tile_envelope(t)) theirs,
     LATERAL (SELECT CASE srid WHEN 4326 THEN tile_mvtgeom(geom::geography, t) ELSE tile_mvtgeom(geom, t) END) o(ours)
GROUP BY srid ORDER BY srid;

TRUNCATE known;
INSERT INTO known VALUES
  -- Halves that meet at the antimeridian merge, and a polygon wider than the world has no gap.
  ($$ST_Normalize(ST_Simplify(tile_mvtgeom(
       ST_Collect(ST_MakeEnvelope(90, -80, 180, 80), ST_MakeEnvelope(-180, -80, -90, 80)), '3/0/3', 16, 4), 0))::text =
     ST_Normalize(ST_MakeEnvelope(-4, -4, 20, 20, 3857))::text$$, 'true'),
  ($$ST_Area(tile_mvtgeom(ST_MakeEnvelope(-200, -90, 200, 90), '0/0/0', 16, 4))$$, '576'),
  ($$ST_AsText(tile_mvtgeom('MULTIPOINT(180 0,0 0,0 0)', '0/0/0', 16, 4))$$, 'MULTIPOINT((0 8),(16 8),(8 8))'),
  ($$ST_AsText(tile_mvtgeom('LINESTRING(135 0,225 0)', '1/0/0', 16, 2))$$, 'LINESTRING(-2 16,4 16)'),
  ($$ST_AsText(tile_mvtgeom('LINESTRING(135 0,-135 0)'::geography, '1/0/0', 16, 2))$$, 'LINESTRING(-2 16,4 16)'),
  -- A disc that holds a pole fills the tiles within it, and no others.
  ($$ST_Area(tile_mvtgeom(ST_Buffer(ST_Point(0, 0, 3413), 3e6), '3/0/0', 16, 4))$$, '576'),
  ($$ST_Area(tile_mvtgeom(ST_Buffer(ST_Point(0, 0, 3031), 3e6), '3/5/7', 16, 4))$$, '576'),
  ($$ST_Area(tile_mvtgeom(ST_Buffer(ST_Point(0, 0, 3413), 3e6), '12/0/100', 16, 4))$$, '576'),
  ($$ST_Area(tile_mvtgeom('POLYGON((0 60,120 60,-120 60,0 60))'::geography, '3/0/0', 16, 4))$$, '576'),
  ($$tile_mvtgeom('POLYGON((0 60,120 60,-120 60,0 60))'::geography, '3/0/7')$$, 'NULL'),
  ($$tile_mvtgeom(ST_Buffer(ST_Point(0, 0, 3413), 3e6), '1/0/1')$$, 'NULL'),
  ($$tile_mvtgeom('POLYGON EMPTY', '0/0/0')$$, 'NULL'),
  ($$ST_Area(tile_mvtgeom(ST_MakeEnvelope(-60, -60, 60, 60), '31/1073741824/1073741000', 16777216, 0))::bigint$$,
    '281474976710656');
SELECT * FROM wrong_answers;

-- tile_mvt gives the bytes of the query that it stands for, whatever the names.
CREATE TABLE "A ""table""; --" (id bigint, layer text, "r.*" float8, "The Geom" geometry(Point, 4326));
INSERT INTO "A ""table""; --" SELECT i, 'name ' || i, i / 2.0, ST_Point(uniform(-180, 180), uniform(-80, 80), 4326)
  FROM generate_series(1, 300) i;
CREATE VIEW places AS SELECT id, layer AS name, "The Geom" AS geom FROM "A ""table""; --";
SELECT tile_mvt('"A ""table""; --"', '1/0/0') = ST_AsMVT(q, 'A "table"; --') AS defaults,
       length(ST_AsMVT(q)) > 1000 AS has_features
FROM (SELECT id, layer, "r.*", tile_mvtgeom("The Geom", '1/0/0') FROM "A ""table""; --") q;
SELECT tile_mvt('"A ""table""; --"', '2/0/1', '{r.*}', 'The Geom', 'id', $$'); DROP TABLE x; --$$, 256, 600) =
       ST_AsMVT(q, $$'); DROP TABLE x; --$$, 256, 'geom', 'id') AS options
FROM (SELECT id, "r.*", tile_mvtgeom("The Geom", '2/0/1', 256, 600) AS geom FROM "A ""table""; --") q;
SELECT tile_mvt('places', '20/0/0') AS empty;

CREATE TABLE parted (id bigint, name text, geom geography) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF parted FOR VALUES FROM (0) TO (100);
CREATE TABLE high PARTITION OF parted DEFAULT;
INSERT INTO parted TABLE places;
CREATE TABLE unstated AS SELECT id, name, ST_SetSRID(ST_Transform(geom, 3857), 0) AS geom FROM places;
CREATE DOMAIN spot AS geometry(Point, 4326);
CREATE TABLE spots AS SELECT id, name, geom::spot FROM places;
SELECT tile_mvt('parted', '1/0/0', layer => 'places') = want AS partitioned_geography,
       tile_mvt('unstated', '1/0/0', layer => 'places', srid => 3857) = want AS stated_srid,
       tile_mvt('spots', '1/0/0', layer => 'places') = want AS domain
FROM tile_mvt('places', '1/0/0') want;

-- It uses the index.
CREATE INDEX by_place ON spots USING gist (geom);
BEGIN;
SET LOCAL enable_seqscan = off;
SELECT length(tile_mvt('spots', '2/1/1')) > 0 AS drawn, pg_stat_get_xact_numscans('by_place'::regclass) > 0 AS searched;
COMMIT;

-- It has the caller's rights.
CREATE ROLE regress_maptile_reader;
SET ROLE regress_maptile_reader;
SELECT answer($$tile_mvt('spots', '0/0/0')$$);
RESET ROLE;
GRANT SELECT (id, geom) ON spots TO regress_maptile_reader;
ALTER TABLE spots ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON spots USING (id <= 5);
SELECT ST_AsMVT(q, 'spots') AS want FROM (SELECT id, tile_mvtgeom(geom, '0/0/0') FROM spots WHERE id <= 5) q \gset
SET ROLE regress_maptile_reader;
SELECT tile_mvt('spots', '0/0/0', '{id}') = :'want' AS only_visible_rows;
RESET ROLE;

-- One bad feature does not fail the tile.
SELECT tile_mvt('places', '0/0/0') AS want \gset
INSERT INTO places VALUES (0, 'in metres', 'SRID=4326;POINT(566332 5928359)');
SELECT tile_mvt('places', '0/0/0') = :'want' AS served;

CREATE VIEW twice AS SELECT geom, geom::geography AS "Geog" FROM spots;
SELECT answer(call) FROM unnest(ARRAY[
  $$tile_mvt('known', '0/0/0')$$, $$tile_mvt('twice', '0/0/0')$$, $$tile_mvt('by_place', '0/0/0')$$,
  $$tile_mvt('spots', '0/0/0', '{"id FROM known; --"}')$$, $$tile_mvt('spots', '0/0/0', geom_column => 'name')$$,
  $$tile_mvt('spots', '0/0/0', id_column => 'name')$$]) call \g (format=unaligned tuples_only)
SELECT answer($$tile_mvt('unstated', '0/0/0')$$) LIKE 'ERROR 22023 % Set the SRID %' AS asks_for_srid;
SET client_min_messages = warning;
DROP TABLE drawn, "A ""table""; --", parted, unstated, spots CASCADE;
DROP ROLE regress_maptile_reader;
