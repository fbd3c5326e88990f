-- Other grids, from their published origins and sides.
TRUNCATE known;
\copy known FROM stdin DELIMITER '|'
tile_grid_at(ST_Point(13.405, 52.52, 4326), 12, 'WebMercatorQuad') | (12,2200,1343)
tile_grid_at(ST_Point(13.405, 52.52, 4326), 12, 'WorldMercatorWGS84Quad') | (12,2200,1346)
tile_grid_at('POINT(13.405 52.52)', 3, 'WorldCRS84Quad') | (3,8,1)
tile_grid_at(ST_Point(180, -90, 4326), 3, 'WorldCRS84Quad') | (3,15,7)
tile_grid_at(ST_Point(190, 90, 4326), 3, 'WorldCRS84Quad') | (3,0,0)
tile_grid_at(ST_Point(180, 0, 4326), 3, 'WorldMercatorWGS84Quad') | (3,7,4)
tile_grid_at(ST_Point(0, 89, 4326), 3, 'WorldMercatorWGS84Quad') | NULL
tile_grid_at(ST_Point(13.405, 52.52, 4326), 8, 'LonLatQuad') | (8,137,53)
tile_grid_at(ST_Point(13.405, 52.52)::geography, 8, 'GoogleCRS84Quad') | (8,137,90)
tile_grid_at(ST_Point(13.405, 52.52, 4326), 10, 'EuropeanETRS89_LAEAQuad') | (10,580,506)
tile_grid_at(ST_Point(-100, 40, 4326), 10, 'EuropeanETRS89_LAEAQuad') | NULL
tile_grid_at(ST_Point(15.65, 78.22, 4326), 8, 'UPSArcticWGS84Quad') | (8,130,137)
tile_grid_at(ST_Point(0, -90, 4326), 8, 'UPSArcticWGS84Quad') | NULL
tile_grid_at(ST_Point(4e23, 0, 5041), 8, 'UPSArcticWGS84Quad') | NULL
tile_grid_at(ST_Point(2.35, 48.86, 4326), 10, 'UTM31WGS84Quad') | (10,254,373)
tile_grid_at(ST_Point(93, 0, 4326), 10, 'UTM31WGS84Quad') | NULL
tile_grid_at(ST_Point(-75.7, 45.42, 4326), 4, 'CanadianNAD83_LCC') | (4,30,33)
tile_grid_at(ST_Point(155000, 463000, 28992), 5, 'NetherlandsRDNewQuad') | (5,16,16)
tile_grid_at('POINT EMPTY', 3, 'LonLatQuad') | NULL
tile_grid_at('LINESTRING(0 0,1 1)', 3, 'LonLatQuad') | ERROR 22023 single point
tile_grid_at(ST_Point('NaN', 0, 5041), 8, 'UPSArcticWGS84Quad') | ERROR 22023 finite
tile_grid_at(ST_Point(0, 99, 4326), 8, 'UPSArcticWGS84Quad') | ERROR 22023 latitude
tile_grid_at('POINT(1 1)', 0, 'UTM31WGS84Quad') | ERROR 22023 between 1 and 24
ST_AsEWKT(tile_grid_envelope(1, 1, 0, 'EuropeanETRS89_LAEAQuad')) | SRID=3035;POLYGON((4250000 3250000,4250000 5500000,6500000 5500000,6500000 3250000,4250000 3250000))
Box2D(tile_grid_envelope(1, 0, 1, 'LonLatQuad')) | BOX(-180 -90,0 0)
Box2D(tile_grid_envelope(1, 0, 1, 'LonLatQuad', margin => 0.5)) | BOX(-270 -135,90 45)
Box2D(ST_SnapToGrid(tile_grid_envelope(0, 0, 0, 'NZTM2000Quad'), 1)) | BOX(-3260587 419436,6758167 10438190)
Box2D(ST_SnapToGrid(tile_grid_envelope(0, 0, 0, 'UPSArcticWGS84Quad', 4326), 1)) | BOX(-180 -33,180 90)
Box2D(ST_SnapToGrid(tile_grid_envelope(1, 1, 1, 'UPSArcticWGS84Quad', 4326), 1)) | BOX(0 -33,90 90)
tile_grid_envelope(0, 0, 0, 'GoogleCRS84Quad', 3857) | ERROR 22023 no image
tile_grid_envelope(0, 2, 0, 'WorldCRS84Quad') | ERROR 22023 between 0 and 1
tile_grid_envelope(0, 0, 0, 'WorldCRS84') | ERROR 22023 WorldCRS84Quad
tile_grid_envelope(0, 0, NULL, 'WorldCRS84Quad') | NULL
tile_grid_resolution(1, 'EuropeanETRS89_LAEAQuad') | 8789.0625
tile_grid_resolution(0, 'NetherlandsRDNewQuad') | 3440.64
round(tile_grid_resolution(4, 'CanadianNAD83_LCC')::numeric, 9) | 4630.217593769
tile_grid_pixel(ST_Point(90, 45, 4326), 0, 1, 0, 'WorldCRS84Quad') | (128,64)
tile_grid_pixel(ST_Point(-135, -90, 4326), 0, 1, 0, 'WorldCRS84Quad') | (320,256)
(SELECT (px::real, py::real) FROM tile_grid_pixel(ST_Point(0, 90, 4326), 0, 0, 0, 'UPSArcticWGS84Quad')) | (128,128)
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 2, 'WorldCRS84Quad')) | 32
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 3, 'UPSArcticWGS84Quad', 'contains')) | 64
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 3, 'UTM31WGS84Quad', 'center')) | 32
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 3, 'NetherlandsRDNewQuad', 'contains')) | 64
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-1e8, -1e8, 1e8, 1e8, 3978), 2, 'CanadianNAD83_LCC')) | 182
ARRAY(SELECT tile_grid_cover('LINESTRING(170 10,190 10)', 1, 'WorldCRS84Quad')) | {"(1,0,0)","(1,3,0)"}
ARRAY(SELECT tile_grid_cover('LINESTRING(170 10,-170 10)'::geography, 1, 'WorldCRS84Quad')) | {"(1,0,0)","(1,3,0)"}
ARRAY(SELECT tile_grid_cover('LINESTRING(170 10,180 10)', 1, 'WorldMercatorWGS84Quad')) | {"(1,1,0)"}
(SELECT count(*) FROM tile_grid_cover(ST_MakeEnvelope(-1e8, -1e8, 1e8, 1e8, 3978), 25, 'CanadianNAD83_LCC')) | ERROR 54000 max_tiles
tile_grid_bbox_intersects(ST_Point(0, 90, 4326), 0, 0, 0, 'UPSArcticWGS84Quad') | true
tile_grid_bbox_intersects(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 10, 730, 10, 'CanadianNAD83_LCC') | false
tile_grid_bbox_intersects('POINT(0 0)', 0, 0, 0, 'LonLatQuad', 2) | ERROR 22023 margin
tile_grid_define(2056, 0, 0, -1, 3) | ERROR 22023 side
tile_grid_define(2056, 'NaN', 0, 1, 3) | ERROR 22023 west
tile_grid_define(2056, 0, 0, 1, 32) | ERROR 22023 max_zoom
tile_grid_define(998999, 0, 0, 1, 3) | ERROR 22023 998999
tile_grid_define(3035, 2e6, 5.5e6, 4.5e6, 1) #> '{tileMatrices,1,pointOfOrigin}' | [5500000, 2000000]
\.
TABLE wrong_answers;
