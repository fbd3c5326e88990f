-- Known answers for the type, points, envelopes, pixels and the fast filter.
-- They come from published tables, 60-digit arithmetic and PostGIS.
TRUNCATE known;
COPY known FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`', NULL '-');
tile(12, 2200, 1343) | 12/2200/1343
E' 03/004/2\r\n'::tile | 3/4/2
(tile_z('31/2147483647/5'), tile_x('31/2147483647/5'), tile_y('31/2147483647/5')) | (31,2147483647,5)
'3/8/0'::tile | ERROR 22023 8
tile(32, 0, 0) | ERROR 22023 31
tile(3, -1, 0) | ERROR 22023 -1
'3/4'::tile | ERROR 22P02 3/4
'3/4/2/1'::tile | ERROR 22P02
ARRAY(SELECT t FROM unnest('{1/1/0,2/1/1,0/0/0,2/0/0,1/0/0,1/0/1}'::tile[]) t ORDER BY t) | {0/0/0,1/0/0,2/0/0,2/1/1,1/1/0,1/0/1}
tile_at(13.405, 52.52, 12) | 12/2200/1343
tile_at('SRID=4326;POINT(13.405 52.52)', 12) | 12/2200/1343
tile_at(ST_Point(13.405, 52.52), 12) | 12/2200/1343
tile_at('SRID=4326;POINT ZM(13.405 52.52 34 1)'::geometry, 12) | 12/2200/1343
tile_at('SRID=4326;MULTIPOINT(13.405 52.52)'::geometry, 12) | 12/2200/1343
tile_at(ST_Transform(ST_Point(13.405, 52.52, 4326), 3857), 12) | 12/2200/1343
tile_at('SRID=4326;POINT EMPTY'::geometry, 3) | NULL
tile_at('SRID=4326;LINESTRING(0 0,1 1)'::geometry, 3) | ERROR 22023 tile_cover
tile_at(ST_Point(1492237, 6894699), 3) | ERROR 22023 SRID
tile_at(45.52, -122.68, 12) | ERROR 22023 -122.68
tile_at('NaN', 0, 3) | ERROR 22023
tile_at(0, 'Infinity', 3) | ERROR 22023
tile_at(0, 0, 3) | 3/4/4
tile_at(-1e-300, 1e-300, 31) | 31/1073741823/1073741823
tile_at(-11.250000000000002, 6.816667036613423, 8) | 8/119/123
tile_at('SRID=3857;POINT(0 0)'::geometry, 1) | 1/1/1
(SELECT count(*) FROM generate_series(0, 16383) y, tile_bounds(tile(14, 77, y)) b WHERE tile_at(b.west, b.north, 14) <> tile(14, 77, y)) | 0
tile_at(180, 10, 3) | 3/7/3
tile_at(179.999999999999, 10, 3) | 3/7/3
tile_at(-180, 10, 3) | 3/0/3
tile_at(190, 10, 4) | 4/0/7
tile_at(30, 90, 10) | 10/597/0
tile_at(30, -90.0000051, 10) | 10/597/1023
tile_at(179.9999999, -85, 30) | 30/1073741823/1071983126
tile_bounds('0/0/0') | (-180,-85.0511287798066,180,85.05112877980659)
ST_AsEWKB(tile_envelope('12/2200/1343')) = ST_AsEWKB(ST_TileEnvelope(12, 2200, 1343)) | true
ST_XMin(tile_envelope('2/0/1', 4326, margin => 0.125)) | -191.25
ST_AsEWKT(tile_center('0/0/0', 4326)) | SRID=4326;POINT(0 0)
tile_quadkey('3/3/5') | 213
tile_quadkey(tile_at(-87.0524883270264, 34.597253474507, 11)) | 03200212202
tile_from_quadkey('03131313333') | 11/1023/687
tile_from_quadkey('') | 0/0/0
tile_quadkey('0/0/0') = '' | true
tile_from_quadkey('19') | ERROR 22P02 9
tile_from_quadkey(repeat('3', 31)) | 31/2147483647/2147483647
tile_from_quadkey(repeat('3', 32)) | ERROR 22023 31
tile_world_size(23) | 2147483648
tile_world_pixel(0, 0, 0) | (128,128)
tile_world_pixel(0, 0, 24) | (2147483648,2147483648)
tile_world_pixel(-180, 90, 2, 512) | (0,0)
round((tile_world_lonlat(0, 0, 0)).lat::numeric, 10) | 85.0511287798
(tile_world_lonlat(256 + 64, 128, 0)).lon | -90
round((tile_pixel(13.405, 52.52, '12/2200/1343')).px::numeric, 3) | 132.892
tile_point_pixel('SRID=3857;POINT(0 0)'::geometry, '1/0/0', 512) | (512,512)
tile_lonlat(256, 256, '1/0/0') | (0,0)
tile_from_pixel(255.999, 256, 1) | 1/0/1
round(tile_resolution(10)::numeric, 4) | 152.8741
round(tile_resolution(14, size => 512)::numeric, 8) | 4.77731427
round(tile_resolution(1, lat => 60)::numeric, 4) | 39135.7585
round(tile_scale(15)::numeric, 2) | 18055.99
tile_resolution(3, size => 0) | ERROR 22023
'SRID=4326;POINT(-120 40)'::geometry && tile(2, 0, 1) | true
tile(2, 3, 1) && 'SRID=4326;POINT(-120 40)'::geometry | false
'SRID=4326;POINT(190 10)'::geometry && tile(4, 0, 7) | true
'SRID=4326;POINT(10 89)'::geometry && tile(5, 16, 0) | true
tile_bbox_intersects('SRID=4326;POINT(-120 40)'::geometry, '2/0/1', margin => 1/64.0) | true
tile_bbox_intersects('SRID=4326;POINT(179.9 40)'::geometry, '2/0/1', margin => 1/64.0) | true
tile_bbox_intersects('SRID=4326;POINT(179.9 40)'::geometry, '2/0/1') | false
tile_bbox_intersects(ST_Point(1492237, 6894699), '3/4/2', srid => 3857) | true
\.
SELECT * FROM wrong_answers;
SELECT count(*) FROM known;
