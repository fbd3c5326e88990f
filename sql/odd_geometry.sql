-- Curves, unusual coordinate systems and bad features: the filter, its index, the cover and the
-- drawing must agree on them.
SET jit = off;
\pset format unaligned
\pset tuples_only on

-- An empty curve adds nothing, at any depth.
SELECT count(*), bool_and(ARRAY(SELECT tile_cover(g, 9)) = ARRAY(SELECT tile_cover(plain, 9))),
       bool_and(tile_mvtgeom(g, '0/0/0') IS NOT DISTINCT FROM tile_mvtgeom(plain, '0/0/0')),
       bool_and((g && tile(0, 0, 0)) = NOT ST_IsEmpty(plain))
FROM unnest('{CIRCULARSTRING EMPTY,COMPOUNDCURVE EMPTY,CURVEPOLYGON EMPTY,MULTICURVE EMPTY,MULTISURFACE EMPTY,
             MULTICURVE(CIRCULARSTRING EMPTY),MULTICURVE(COMPOUNDCURVE EMPTY),
             MULTISURFACE(CURVEPOLYGON EMPTY)}'::text[]) empty,
     (VALUES ('%s', 'POINT EMPTY'), ('GEOMETRYCOLLECTION(%s,%s)', 'POINT(1 1)'),
             ('GEOMETRYCOLLECTION(%2$s,GEOMETRYCOLLECTION(GEOMETRYCOLLECTION(%1$s),%1$s))',
                 'CIRCULARSTRING(1 1,3 4,6 1)'),
             ('GEOMETRYCOLLECTION(GEOMETRYCOLLECTION(%s,%s))', 'POLYGON((1 1,5 1,5 5,1 1))')) v(form, other),
     ST_GeomFromText(format(form, empty, other), 4326) g, ST_GeomFromText(other, 4326) plain;

-- Small arcs keep their middles, and every tile of an arc finds it.
DO $$ BEGIN PERFORM setseed(0.1); END $$;
CREATE TABLE arcs AS
SELECT i AS id, format('SRID=4326;CIRCULARSTRING(%s 52,%s %s,%s 52)', x, x + size * uniform(-1, 2),
                       52 + size * uniform(-1, 1) * (i % 3), x + size)::geometry AS geom
FROM generate_series(1, 150) i, LATERAL (SELECT 13 + i / 100.0, 10 ^ uniform(-5.5, -3) + 0 * i) q(x, size)
UNION ALL SELECT 0, 'SRID=4326;CIRCULARSTRING(13 52,13.00004 52.00005,13.00008 52)';
ALTER TABLE arcs ALTER geom TYPE geometry(Geometry, 4326);
CREATE INDEX ON arcs USING gist (geom);
CREATE TABLE arc_tiles AS SELECT id, t FROM arcs, tile_cover(geom, 23) t WHERE ST_Length(geom) < 0.003;
ANALYZE arcs, arc_tiles;
SELECT tile_at(13.00004, 52.00005, 23) IN (SELECT t FROM arc_tiles WHERE id = 0);
SELECT count(*) > 1000, bool_and(geom && t), bool_and(tile_intersects(geom, t)) FROM arcs JOIN arc_tiles USING (id);
SELECT by_index('SELECT a.id, t FROM arc_tiles, LATERAL (SELECT id FROM arcs WHERE geom && t OFFSET 0) a');

-- An SRID that PROJ refuses does not cost the next feature its place.
SET client_min_messages = error;
SELECT count(tile_mvtgeom(g, '10/550/336'))
FROM unnest('{SRID=32633;POINT(400000 5800000):SRID=104905;POINT(1 1):SRID=32633;POINT(400000 5800000)}'::geometry[]) g;
RESET client_min_messages;

-- Far prime meridians, rotated poles, and longitudes that grow westwards.
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES
  (990020, '+proj=longlat +datum=WGS84 +pm=180'), (990021, '+proj=longlat +datum=WGS84 +pm=-170'),
  (990022, '+proj=ob_tran +o_proj=longlat +o_lon_p=0 +o_lat_p=39.25 +lon_0=18 +datum=WGS84'),
  (990023, '+proj=longlat +datum=WGS84 +axis=wnu');
SELECT srid, bool_and(g && t), bool_and(tile_intersects(tile_envelope(t, srid), t)),
       bool_and(ST_Area(tile_envelope(t, srid)) < 1),
       bool_and(ST_DWithin(ST_Transform(ST_Segmentize(g, 0.1), 4326)::geography, tile_center(t, 4326)::geography, 3e4))
FROM unnest('{990020,990021,990022,990023,4813,4807}'::integer[]) srid,
     unnest('{"LINESTRING(-20 10,20 10)","LINESTRING(10 10,11 10)","LINESTRING(170 -5,175 -5)"}'::text[]) line,
     ST_GeomFromText(line, srid) g, tile_cover(g, 10) t
GROUP BY srid ORDER BY srid;
SELECT g && tile_at(g, 12) AS past_the_seam FROM ST_Point(350, 5, 990022) g;
DELETE FROM spatial_ref_sys WHERE srid BETWEEN 990020 AND 990023;

-- The SRIDs that are built into PostGIS.
SELECT count(*), bool_and(tile_at(g, 24) = tile_at(ST_Transform(g, 4326), 24))
FROM (SELECT generate_series(999000, 999062, 31) UNION SELECT generate_series(999101, 999282, 12)
      UNION VALUES (999061), (999160), (999162), (999163), (999282)) s(srid), ST_Point(391390, 817855, srid) g;
SELECT answer($$tile_at('SRID=999070;POINT(1 1)', 3)$$);

-- A column of plain geography in a datum that is 1.5 km from WGS 84.
CREATE TABLE island AS
SELECT ST_SetSRID(shape, 4626)::geography AS geom
FROM generate_series(-21.2, -21.0, 0.001) y,
     unnest(ARRAY[ST_MakeLine(ST_Point(55.5, y), ST_Point(55.5001, y)), ST_Point(55.5, y)]) shape;
CREATE INDEX ON island USING gist (geom);
SELECT by_index('SELECT geom FROM island WHERE geom && tile_at(55.5, -21.1, 15)');
SELECT bool_and(geom && t) FROM island, tile_cover(geom, 18) t;

-- No bad feature fails a tile.
CREATE FUNCTION as_stored(bytea) RETURNS geometry LANGUAGE internal STRICT AS 'byteasend';
CREATE TABLE bad AS SELECT geom::geometry FROM unnest(ARRAY[
  'SRID=3395;LINESTRING(0 0,1e10 0)', 'SRID=3395;POLYGON((0 0,1e14 1e6,5 5,0 0))', 'SRID=3395;POINT(1e10 0)']) geom;
INSERT INTO bad SELECT ST_MakeLine(ST_Point(i % 2 * 1e7, i, 3395)) FROM generate_series(1, 1000) i;
INSERT INTO bad WITH RECURSIVE nested(depth, g) AS (
  SELECT 0, ST_Point(1, 1, 4326) UNION ALL
  SELECT depth + 1, ST_Collect(g, 'SRID=4326;LINESTRING(0 0,1 1)'::geometry) FROM nested WHERE depth < 300)
  SELECT g FROM nested WHERE depth = 300;
INSERT INTO bad VALUES (as_stored('\x0010e6406363636300000000'));
DROP FUNCTION as_stored;
\set VERBOSITY terse
SELECT count(tile_mvtgeom(geom, '0/0/0')) FROM bad;
SELECT count(*) FROM bad WHERE tile_intersects(geom, '0/0/0');
SELECT tile_mvtgeom(ST_MakePolygon(ST_MakeLine(ST_Point(i % 3 * 120 - 120, 89)))::geography, '0/0/0')
FROM generate_series(0, 90) i;

SELECT string_agg(tile_count(ST_MakeEnvelope(-40, -40, 40, 40, 4326), 5, mode)::text, ' ')
FROM unnest('{contains,CONTAINS,center,Centre,intersects,Intersects}'::text[]) mode;
DROP TABLE arcs, arc_tiles, island, bad;
