-- Known answers for other names, windows and the hierarchy.
-- They come from published tables, 60-digit arithmetic and PostGIS.
TRUNCATE known;
COPY known FROM stdin (FORMAT csv, DELIMITER '|', QUOTE '`', NULL '-');
tile_keyhole('0/0/0') | t
tile_keyhole('16/10507/25322') | tqtsqrqtrtttqsqsr
tile_from_keyhole('TRTQTT') | 5/16/11
tile_from_keyhole('qrs') | ERROR 22P02
tile_from_legacy(9, 130, 93) | 8/130/93
tile_legacy_zoom('0/0/0') | 17
tile_url('8/130/93', 'http://mt{s}.example.com/mt?x={x}&y={y}&zoom={legacy_z}', '{0,1,2,3}') | http://mt3.example.com/mt?x=130&y=93&zoom=9
tile_from_url('http://kh2.example.com/kh?v=8&t=trtqtt', 'http://kh{s}.example.com/kh?v=8&t={keyhole}') | 5/16/11
tile_tms_y('8/132/84') | 171
tile_from_tms(8, 132, 171) | 8/132/84
tile_quadbin('4/9/8') | 5209574053332910079
tile_from_quadbin(5192650370358181887) | 0/0/0
tile_from_quadbin(5209574053332910078) | ERROR 22023
tile_quadbin('27/0/0') | ERROR 22023 26
tile_pmtiles_id('12/3423/1763') | 19078479
tile_from_pmtiles_id(4) | 1/1/0
tile_presto_id('3/5/3') | 21676163075
tile_url('3/3/5', '/{z}/{x}/{-y}.png?k={quadkey}') | /3/3/2.png?k=213
tile_url('3/3/5', '/{apikey}') | ERROR 22023 apikey
tile_from_url('/favicon.ico', '/{z}/{x}/{y}.png') | NULL
tile_from_url('/3/9/1.png', '/{z}/{x}/{y}.png') | NULL
round(tile_zoom_for_resolution(152.8740565703525)::numeric, 9) | 10.000000000
round(tile_zoom_for_scale(577791.71)::numeric, 4) | 10.0000
round(tile_zoom_to_fit(tile_envelope('5/3/7'), 1024, 512)::numeric, 6) | 6.000000
ARRAY(SELECT concat_ws(' ', tile, px, py) FROM tile_viewport(180, 0, 1, 100, 100)) | {"1/1/0 -206 -206","1/0/0 50 -206","1/1/1 -206 50","1/0/1 50 50"}
tile_parent('10/486/332') | 9/243/166
tile_parent('0/0/0') | NULL
tile_parent('3/1/1', 4) | ERROR 22023
ARRAY(SELECT tile_children('1/1/0')) | {2/2/0,2/3/0,2/2/1,2/3/1}
ARRAY(SELECT tile_ancestors('3/3/5')) | {0/0/0,1/0/1,2/1/2}
ARRAY(SELECT tile_neighbors('2/0/0')) | {2/1/0,2/0/1,2/1/1,2/3/0,2/3/1}
ARRAY(SELECT tile_neighbors('0/0/0')) | {}
tile_offset('3/7/0', 1, 0) | 3/0/0
tile_offset('3/7/0', 0, -1) | NULL
tile_distance('3/7/1', '3/1/2') | 2
ARRAY(SELECT tile_compact('{2/3/1,2/2/0,2/3/0,2/2/1,3/4/0,2/2/0,2/0/0}')) | {2/0/0,1/1/0}
('1/1/0'::tile @> '2/3/1'::tile, '1/1/0'::tile @> '1/1/0'::tile, '1/1/0'::tile <@ '2/3/1'::tile, '2/3/1'::tile && '1/1/0'::tile) | (t,t,f,t)
(SELECT count(*) FROM tile_children('0/0/0', 31)) | ERROR 54000 max_tiles
\.
SELECT * FROM wrong_answers;
SELECT count(*) FROM known;
