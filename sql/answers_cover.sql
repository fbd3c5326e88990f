-- Known answers for covers, other SRIDs and geography.
-- They come from published tables, 60-digit arithmetic and PostGIS.
TRUNCATE known;
COPY known FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`', NULL '-');
ARRAY(SELECT tile_cover(tile_envelope('18/76669/98727', 4326), 18)) | {18/76669/98727}
ARRAY(SELECT tile_cover(ST_Transform(ST_TileEnvelope(18, 76669, 98727), 4326), 18)) | {18/76669/98727}
tile_count(ST_TileEnvelope(18, 76669, 98727), 19) | 4
tile_enclosing(ST_Transform(ST_TileEnvelope(17, 69327, 45014), 4326)) | 17/69327/45014
ARRAY(SELECT tile_cover(ST_Collect(ST_MakeEnvelope(177, -19, 180, -16, 4326), ST_MakeEnvelope(-180, -19, -178, -16, 4326)), 4)) | {4/0/8,4/15/8}
ARRAY(SELECT tile_cover(ST_MakeEnvelope(120, -48, 190, -9, 4326), 2)) | {2/0/2,2/3/2}
ARRAY(SELECT tile_cover_bbox(176, -19, -178, -16, 6)) | {6/0/34,6/0/35,6/63/34,6/63/35}
ARRAY(SELECT tile_cover_bbox(176, -19, -178, -16, 0)) | {0/0/0}
ARRAY(SELECT tile_cover('SRID=4326;LINESTRING(-180 10,-180 20)', 5)) | {5/0/14,5/0/15}
ARRAY(SELECT tile_cover(ST_MakeEnvelope(-180, 80, 180, 90, 4326), 1)) | {1/0/0,1/1/0}
ARRAY(SELECT tile_cover('SRID=4326;POINT(179.9 40)'::geometry, 2, margin => 0.01)) | {2/0/1,2/3/1}
tile_count(ST_Difference(ST_MakeEnvelope(-40, -40, 40, 40, 4326), ST_MakeEnvelope(-30, -30, 30, 30, 4326)), 5) | 48
ARRAY(SELECT tile_cover('SRID=4326;POLYGON((10.00001 50.00001,10.00001 50.00001,10.00001 50.00001,10.00001 50.00001))'::geometry, 18)) | {18/138353/88904}
tile_count('SRID=4326;POLYGON((1 1,21 21,21 1,1 21,1 1))'::geometry, 5) | 4
ARRAY(SELECT tile_cover('SRID=4326;POLYGON EMPTY'::geometry, 5)) | {}
ARRAY(SELECT tile_cover('SRID=4326;LINESTRING(1 1,80 75)'::geometry, 4)) | {4/11/2,4/10/3,4/11/3,4/9/5,4/10/4,4/10/5,4/8/6,4/9/6,4/8/7}
tile_count(ST_MakeEnvelope(10, 47, 11, 48, 4326), 14) | 3128
tile_count(ST_MakeEnvelope(10, 47, 11, 48, 4326), 14, 'contains') | 2904
tile_count(ST_MakeEnvelope(13.2, 50.5, 25.4, 57.6, 4326), 18) | 78498975
ARRAY(SELECT tile_cover_compact(ST_TileEnvelope(3, 4, 2), 20)) | {3/4/2}
tile_count(ST_MakeEnvelope(10, 47, 11, 48, 4326), 14, 'inside') | ERROR 22023 contains
(SELECT count(*) FROM tile_cover(ST_MakeEnvelope(-170, -80, 170, 80, 4326), 31)) | ERROR 54000 max_tiles
(SELECT array_agg(t) FROM tile_children('0/0/0') t WHERE tile_intersects('SRID=3857;POINT(0 0)'::geometry, t)) | {1/1/1}
tile_intersects('SRID=3857;POINT(10018754.5 100)'::geometry, '2/2/1') | false
ST_Transform(ST_Point(-2, 52.485, 4326), 27700) && tile(0, 0, 0) | true
ST_Transform(ST_Point(-2, 52.485, 4326), 27700) && tile(2, 1, 1) | true
ST_Transform(ST_Point(-2, 52.485, 4326), 27700) && tile(7, 63, 41) | true
tile_intersects(ST_Transform(ST_Point(7.44, 47.0405, 4326), 2056), '9/266/179') | true
tile_intersects(ST_Transform(ST_Point(-45, 72, 4326), 3413), '2/1/0') | true
tile_bbox_intersects(ST_Point(-120, 40, 4269), '2/0/1', margin => 1/64.0) | true
tile_at('SRID=25832;POINT(566332 5928359)'::geometry, 2) | 2/2/1
ARRAY(SELECT tile_cover(ST_Transform('SRID=4326;LINESTRING(179 -17,-179 -17)'::geometry, 3832), 3)) | {3/0/4,3/7/4}
tile_count(ST_Buffer(ST_Point(0, 0, 3031), 300000), 4) | 16
('POINT(22 41.5)'::geography && tile(0, 0, 0), 'POINT(22 41.5)'::geography && tile(1, 1, 0), tile_intersects('POINT(22 41.5)'::geography, '3/4/2')) | (t,t,t)
ARRAY(SELECT tile_cover('LINESTRING(170 10,-170 10)'::geography, 3)) | {3/0/3,3/7/3}
\.
SELECT * FROM wrong_answers;
SELECT count(*) FROM known;
