-- Covers of random shapes, against PostGIS tile by tile.
SET jit = off;
DO $$ BEGIN PERFORM setseed(0.5); END $$;
CREATE TABLE shapes AS
  SELECT i AS id, zoom, (i % 2) * random() AS margin,
         random_shape(i, ST_Point(uniform(-6e6, 6e6), uniform(-6e6, 6e6), 3857), uniform(0.3, 6) * 4e7 / 2 ^ zoom)
           AS geom
  FROM generate_series(1, 150) i, LATERAL (SELECT random_zoom(5, 24) + 0 * i) z(zoom);

CREATE TABLE judged AS
  SELECT id, t, ST_Intersects(whole, box) AS intersects, ST_Covers(area, box) AS contains,
         ST_Intersects(area, ST_Centroid(box)) AS center
  FROM shapes, ST_UnaryUnion(geom) united, ST_CollectionExtract(united, 3) area,
       tile_at(ST_Centroid(ST_Envelope(geom)), zoom) middle,
       LATERAL (SELECT tile_neighbors(middle, 9) UNION ALL SELECT middle) n(t),
       ST_TileEnvelope(zoom, tile_x(t), tile_y(t), margin => margin) box,
       LATERAL (SELECT coalesce((SELECT d.geom FROM ST_Dump(geom) d WHERE ST_Intersects(d.geom, box) LIMIT 1),
                                area)) w(whole);
CREATE INDEX ON judged (id);

SELECT mode, sum(cardinality(theirs)) > 500 AS has_tiles,
       count(*) FILTER (WHERE theirs <> ARRAY(SELECT tile_cover(geom, zoom, mode, margin))) AS wrong,
       count(*) FILTER (WHERE theirs <> ARRAY(SELECT tile_cover(ST_Transform(geom, 4326), zoom, mode, margin)))
         AS wrong_from_degrees,
       count(*) FILTER (WHERE cardinality(theirs) <> tile_count(geom, zoom, mode, margin)) AS wrong_count,
       count(*) FILTER (WHERE ARRAY(SELECT tile_compact(theirs)) <>
                              ARRAY(SELECT tile_cover_compact(geom, zoom, mode, margin))) AS wrong_compact
FROM shapes s, unnest('{center,contains,intersects}'::text[]) mode,
     LATERAL (SELECT ARRAY(SELECT t FROM judged j WHERE j.id = s.id AND
                CASE mode WHEN 'center' THEN center WHEN 'contains' THEN contains ELSE intersects END
                ORDER BY t) OFFSET 0) q(theirs)
GROUP BY mode ORDER BY mode;

SELECT count(*) AS wrong_filter FROM shapes JOIN judged USING (id) WHERE tile_intersects(geom, t, margin) <> intersects;

SELECT count(*) AS wrong_enclosing FROM shapes, tile_enclosing(geom) t
WHERE ARRAY(SELECT tile_cover(geom, tile_z(t))) <> ARRAY[t] OR tile_count(geom, tile_z(t) + 1) = 1;

-- Projected segments and great circles are those that PostGIS gets in steps of 500 m.
SELECT srid, count(*) FILTER (WHERE ARRAY(SELECT tile_cover(geom, 9)) <>
                                    ARRAY(SELECT tile_cover(ST_Transform(ST_Segmentize(geom, 500), 4326), 9))) AS wrong
FROM (VALUES (27700, -2, 53), (3413, -45, 72), (3031, 60, -75), (5070, -100, 40)) v(srid, lon, lat),
     generate_series(1, 15) i,
     random_shape(i, ST_Transform(ST_Point(lon, lat, 4326), srid), 4e5) geom
GROUP BY srid ORDER BY srid;
SELECT count(*) FILTER (WHERE ARRAY(SELECT tile_cover(geom::geography, 7)) <>
                              ARRAY(SELECT tile_cover(ST_Segmentize(geom::geography, 500)::geometry, 7))) AS wrong,
       count(*) FILTER (WHERE ARRAY(SELECT tile_cover(geom::geography, 7)) <>
                              ARRAY(SELECT tile_cover(geom, 7))) > 10 AS not_straight
FROM generate_series(1, 20) i, random_shape(i, ST_Point(20, 55, 4326), 20) geom;

-- Around the poles, the oracle asks whether the shape holds each tile's centre.
CREATE TABLE polar (name text, geom geometry);
INSERT INTO polar
SELECT name, ST_SetSRID(geom, srid)
FROM unnest('{3413,3031}'::integer[]) srid, ST_Buffer(ST_Point(1e5, 2e5), 2.5e6) disc, LATERAL (VALUES
  ('disc', disc), ('ring', ST_Difference(disc, ST_Buffer(ST_Point(-1e5, 0), 1.5e6))),
  ('disc with a hole aside', ST_Difference(disc, ST_Buffer(ST_Point(-9e5, 9e5), 5e5))),
  ('wedge', 'POLYGON((0 0,2.1e6 1e5,1e5 2.2e6,0 0))'),
  ('all but a wedge', ST_Difference(disc, 'POLYGON((0 0,9e6 1e5,1e5 9e6,0 0))')),
  ('half', 'POLYGON((-2e6 -1e5,2e6 1e5,1e5 2.2e6,-2e6 -1e5))')) v(name, geom);
SELECT name, bool_and(ARRAY(SELECT tile_cover(geom, 5, 'center')) = ARRAY(
  SELECT t FROM tile_children('0/0/0', 5) t
  WHERE ST_Intersects(geom, ST_Transform(tile_center(t), ST_SRID(geom))))) AS right
FROM polar GROUP BY name ORDER BY name COLLATE "C";

TRUNCATE known;
INSERT INTO known VALUES
  -- A quarter of the way round, all within the last row.
  ($$tile_count('SRID=3031;POLYGON((0 0,1e4 1,1 1e4,0 0))', 5)$$, '8'),
  ($$tile_count('POLYGON((0 88,120 88,-120 88,0 88))'::geography, 4)$$, '16'),
  ($$tile_enclosing('POLYGON((0 -88,120 -88,-120 -88,0 -88))'::geography)$$, '0/0/0'),
  ($$ARRAY(SELECT tile_cover('POLYGON((0 -88,120 -88,-120 -88,0 -88))'::geography, 1))$$, '{1/0/1,1/1/1}'),
  ($$ARRAY(SELECT tile_cover('LINESTRING(90 10,90 60)'::geography, 2))$$, '{2/3/1}'),
  ($$ARRAY(SELECT tile_cover('POLYGON((170 10,-170 10,-170 20,170 20,170 10))'::geography, 2))$$, '{2/0/1,2/3/1}'),
  ($$ARRAY(SELECT tile_cover('SRID=4269;LINESTRING(170 10,190 10)', 2))$$, '{2/0/1,2/3/1}'),
  ($$ARRAY(SELECT tile_cover('LINESTRING(180 10,180 20)', 2))$$, '{2/3/1}'),
  ($$ARRAY(SELECT tile_cover('POINT(10 89)', 3))$$, '{3/4/0}'),
  ($$ARRAY(SELECT tile_cover(ST_MakeEnvelope(10, 86, 50, 89), 3))$$, '{3/4/0,3/5/0}'),
  ($$ARRAY(SELECT tile_cover('POLYGON((0 10,0 20,0 15,0 10))', 2))$$, '{2/2/1}'),
  ($$ARRAY(SELECT tile_cover_compact(ST_MakeEnvelope(-180, -90, 180, 90), 31))$$, '{0/0/0}'),
  ($$tile_count(ST_MakeEnvelope(-180, -90, 180, 90), 31, 'contains')$$, '4611686018427387904'),
  ($$tile_count(ST_MakeEnvelope(0, -90, 360, 90), 3, 'contains', 0.5)$$, '64'),
  ($$tile_count('LINESTRING(-180 88,180 88)', 31)$$, '2147483648'),
  ($$ARRAY(SELECT tile_cover_bbox(-400, 10, -380, 20, 3))$$, '{3/3/3}'),
  ($$ARRAY(SELECT tile_cover_bbox(-500, 10, 500, 20, 1))$$, '{1/0/0,1/1/0}'),
  ($$ARRAY(SELECT tile_cover_bbox(0, 0, 0, 0, 3))$$, '{3/4/4}'),
  ($$ARRAY(SELECT tile_cover_bbox(west, south, east, north, 9) FROM tile_bounds('9/511/77'))$$, '{9/511/77}'),
  ($$tile_enclosing('POINT(0 0)')$$, '31/1073741824/1073741824'),
  ($$tile_enclosing('POINT EMPTY')$$, 'NULL'),
  ($$tile_count(ST_MakeLine(ST_Point(0, 0, 4326), ST_Point(1, 'NaN', 4326)), 3)$$, 'ERROR 22023 NaN');
SELECT * FROM wrong_answers;
DROP TABLE shapes, judged, polar;
