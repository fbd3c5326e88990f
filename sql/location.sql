-- Points, envelopes and stored geometry, against PostGIS.
DO $$ BEGIN PERFORM setseed(0.2); END $$;
CREATE TABLE tiles AS SELECT random_tile(i % 31) AS t FROM generate_series(1, 3100) i;
CREATE FUNCTION their_envelope(t tile, margin float8 DEFAULT 0) RETURNS geometry
  RETURN ST_TileEnvelope(tile_z(t), tile_x(t), tile_y(t), margin => margin);

SELECT bool_and(ST_AsEWKB(t::geometry) = ST_AsEWKB(their_envelope(t))) AS same_doubles,
       bool_and(ST_AsEWKB(tile_envelope(t, margin => -0.2)) = ST_AsEWKB(their_envelope(t, -0.2))) AS shrunk,
       bool_and(ST_AsEWKB(tile_envelope(t, margin => 0.3)) = ST_AsEWKB(their_envelope(t, 0.3)))
         FILTER (WHERE tile_x(t) NOT IN (0, (1 << tile_z(t)) - 1)  -- PostGIS 3.5 stops at 180
                       OR (tile_z(t) > 0 AND ST_XMin(their_envelope('1/0/0', 0.3)) < -2.1e7)) AS grown,
       bool_and(tile_envelope(t) ~= their_envelope(t)
                AND hashtext(tile_envelope(t)::text) = hashtext(their_envelope(t)::text)
                AND geometry_hash(tile_envelope(t)) = geometry_hash(their_envelope(t))) AS same_box_and_hash,
       max(ST_HausdorffDistance(tile_envelope(t, 4326), ST_Transform(their_envelope(t), 4326))) < 1e-12 AS in_degrees,
       bool_and(tile_at(tile_center(t), tile_z(t)) = t AND tile_at(tile_center(t, 4326), tile_z(t)) = t) AS owns_centre,
       bool_and(tile_at(ST_PointN(ST_ExteriorRing(their_envelope(t)), 2), tile_z(t)) = t) AS owns_corner
FROM tiles;

SELECT max(abs(tile_area(t) / ST_Area(ST_Transform(tile_envelope(t, 4326), 6933)) - 1)) < 1e-7
  AS as_on_an_equal_area_map
FROM tiles WHERE tile_z(t) <= 16;

-- Other SRIDs agree with ST_Transform, also in feet, in grads and with northing first.
SELECT srid, bool_and(tile_at(p, 28) = tile_at(ST_Transform(p, 4326), 28)) AS point,
       max(ST_Distance(tile_center(t, srid), ST_Transform(tile_center(t, 4326), srid))) < 1e-6 AS centre,
       max(ST_HausdorffDistance(tile_envelope(t, srid), ST_Transform(ST_Segmentize(tile_envelope(t), 200), srid))) < 1
         AS envelope
FROM (VALUES (27700, -2, 53), (2193, 174, -41), (3413, -45, 75), (2263, -74, 41), (31467, 9, 50),
             (4267, -100, 40), (4807, 2, 47), (7405, -2, 53), (900913, 30, 30)) v(srid, lon, lat),
     LATERAL (SELECT ST_Transform(ST_Point(lon + random(), lat + random(), 4326), srid)
              FROM generate_series(1, 20)) q(p),
     tile_at(p, 10) t
GROUP BY srid ORDER BY srid;

-- A custom SRID is read as it is defined now.
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990001, '+proj=laea +lon_0=10 +lat_0=50 +datum=WGS84');
SELECT tile_at('SRID=990001;POINT(0 0)', 12) = tile_at(10, 50, 12) AS defined;
UPDATE spatial_ref_sys SET proj4text = '+proj=laea +lon_0=20 +lat_0=50 +ellps=WGS84 +towgs84=0,0,0' WHERE srid = 990001;
SELECT tile_at('SRID=990001;POINT(0 0)', 12) = tile_at(20, 50, 12) AS redefined;
DELETE FROM spatial_ref_sys WHERE srid = 990001;

-- Every type, in every dimension and form of storage, is read as its plain parts are.
CREATE TABLE stored (pad boolean, wkt text, geom geometry);
INSERT INTO stored
SELECT true, wkt, g FROM unnest(ARRAY[
  'POINT(1 2)', 'LINESTRING(1 2,3 5)', 'POLYGON((1 1,9 1,9 9,1 1),(6 2,8 2,8 4,6 2))', 'TRIANGLE((1 1,9 1,9 9,1 1))',
  'MULTIPOINT(1 2,EMPTY,3 4)', 'MULTILINESTRING((1 2,3 5),(7 7,8 9))', 'MULTIPOLYGON(EMPTY,((1 1,9 1,9 9,1 1)))',
  'GEOMETRYCOLLECTION(POINT(20 2),GEOMETRYCOLLECTION(LINESTRING EMPTY,POLYGON((1 1,9 1,9 9,1 1))))',
  'CIRCULARSTRING(1 1,5 6,9 1)', 'COMPOUNDCURVE(CIRCULARSTRING(1 1,5 6,9 1),(9 1,12 4))',
  'CURVEPOLYGON(CIRCULARSTRING(1 1,9 1,1 1),(4 1,5 2,6 1,4 1))', 'MULTICURVE((1 2,3 5),CIRCULARSTRING(1 1,5 6,9 1))',
  'MULTISURFACE(CURVEPOLYGON(CIRCULARSTRING(1 1,9 1,1 1)),((11 1,19 1,19 9,11 1)))',
  'POLYHEDRALSURFACE(((1 1,9 1,9 9,1 1)),((1 1,9 9,1 9,1 1)))', 'TIN(((1 1,9 1,9 9,1 1)),((1 1,9 9,1 9,1 1)))',
  ST_AsText(ST_Segmentize('LINESTRING(1 1,9 1)'::geometry, 0.01)),
  ST_AsText(ST_Buffer('POINT(5 5)'::geometry, 3, 2000))]) wkt,
  unnest(ARRAY[wkt::geometry, ST_Force3DM(wkt::geometry), ST_Force4D(wkt::geometry)]) g;
SELECT count(*), count(*) FILTER (WHERE ours = theirs AND geom && ours[1]) AS agree
FROM stored, LATERAL (SELECT ARRAY(SELECT tile_cover(geom, 10))) a(ours),
     LATERAL (SELECT ARRAY(SELECT DISTINCT tile_cover(ST_GeomFromWKB(ST_AsBinary(ST_Force2D(d.geom))), 10)
                           FROM ST_Dump(ST_ForceSFS(ST_CurveToLine(geom))) d ORDER BY 1)) b(theirs);

-- Windows go across the antimeridian where the shape does.
SELECT round(tile_zoom_to_fit('LINESTRING(170 0,190 0)', 256, 256)::numeric, 3) AS log2_of_18,
       round(tile_zoom_to_fit('MULTIPOINT(170 0,-170 0)'::geography, 256, 256)::numeric, 3) AS likewise,
       tile_zoom_to_fit('POINT(1 1)', 256, 256) AS point, tile_zoom_to_fit('LINESTRING(0 -90,0 90)', 100, 100) AS world,
       tile_zoom_to_fit('POINT EMPTY', 256, 256) AS empty;
SELECT tile_point_world_pixel('POINT(90 0)', 1) AS literal,
       tile_point_pixel('POINT(135 0)'::geography, '1/0/1', 180) AS across;
DROP TABLE tiles, stored;
