-- Known answers for vector-tile geometry.
-- They come from published tables, 60-digit arithmetic and PostGIS.
TRUNCATE known;
COPY known FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`', NULL '-');
ST_AsText(tile_mvtgeom('SRID=4326;POINT(0 45)'::geometry, '0/0/0')) | POINT(2048 1473)
ST_AsText(tile_mvtgeom('SRID=4326;POINT(-0.1 10)'::geometry, '3/4/3', buffer => 64)) | POINT(-9 3181)
ST_AsText(tile_mvtgeom('SRID=4326;POINT(179.9 10)'::geometry, '3/0/3', buffer => 64)) | POINT(-9 3181)
tile_mvtgeom('SRID=4326;POINT(-10 10)'::geometry, '3/4/3', buffer => 64) | NULL
Box2D(tile_mvtgeom(ST_MakeEnvelope(-180, -90.0000051, 180, -80, 4326), '0/0/0', buffer => 0)) | BOX(0 3636,4096 4096)
ST_IsValid(tile_mvtgeom('SRID=4326;POLYGON((1 1,21 21,21 1,1 21,1 1))'::geometry, '3/4/3')) | true
ST_Area(tile_mvtgeom('SRID=3857;CURVEPOLYGON(CIRCULARSTRING(0 0,2000000 0,0 0))'::geometry, '0/0/0')) BETWEEN 32000 AND 33500 | true
tile_mvtgeom('SRID=4326;POINT(566332 5928359)'::geometry, '0/0/0') | NULL
ST_Area(tile_mvtgeom(ST_MakeEnvelope(-60, -60, 60, 60, 4326), '24/8388608/8388000', buffer => 64)) | 17842176
tile_mvtgeom(ST_MakeEnvelope(1000, 1000, 1020, 1020, 3857), '4/8/7') | NULL
tile_mvtgeom('SRID=4326;POINT(0 45)'::geometry, '0/0/0', extent => 0) | ERROR 22023 extent
\.
SELECT * FROM wrong_answers;
SELECT count(*) FROM known;
