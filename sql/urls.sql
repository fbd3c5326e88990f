-- URL templates as people paste them, URLs as logs hold them, and white space that is hard to see.
TRUNCATE known;
COPY known FROM stdin (FORMAT csv, DELIMITER '|');
tile_url('3/4/2', '/${z}/${x}/${y}') | /3/4/2
tile_url('3/4/2', '//{s}.example.com/${z}/${x}/${y}') | //a.example.com/3/4/2
tile_url('3/4/2', '/%7Bz%7D/%7bX%7d/%7By%7D') | /3/4/2
tile_url('3/4/2', '//{s}.example.com/%24%7Bz%7D/$%7Bx%7D/$%7B-y%7D%7B%402x%7D') | //a.example.com/3/4/5
tile_url('3/4/2', '/{Z}/{X}/{Y}{r}.png') | /3/4/2.png
tile_url('3/4/2', '/{zoom}/{x}/{reverseY}{ratio}.png') | /3/4/5.png
tile_url('3/4/2', '/{TileMatrix}/{TileRow}/{TILECOL}') | /3/2/4
tile_url('3/4/2', '//{subDomain}/{level}/{row}/{col}/{ty}') | //a/3/2/4/5
tile_url('3/4/3', '//{a-c}{1-4}{A-B}.example.com/{z}/{x}/{y}') | //b4B.example.com/3/4/3
tile_url('3/4/3', '//{Switch:p,Q,r}.example.com/{z}/{x}/{y}') | //Q.example.com/3/4/3
tile_url('5/20/11', '/{prefix}/{z}/{x}/{y}') | /4b/5/20/11
tile_url('3/4/2', '/{z}${x}${y}') | /3$4$2
tile_url('3/4/2', '/{z}/{x}/{y}?label=%7Bx%7D') | /3/4/2?label=%7Bx%7D
tile_url('3/4/2', '/%7Bq%7D?f=%7B%22a%22:1%7D') | /120?f=%7B%22a%22:1%7D
tile_url('3/4/2', '/{z}/{x}/{y}?k={apikey}') | ERROR 22023 {apikey}
tile_from_url('/12/2200/1343.png?v=3#top', '/{z}/{x}/{y}.png') | 12/2200/1343
tile_from_url('https://tiles.example.com:8443/12/2200/1343.PNG', '/{z}/{x}/{y}.png') | 12/2200/1343
tile_from_url('/12/2200/1343.png', 'https://{s}.example.com/{z}/{x}/{y}.png') | 12/2200/1343
tile_from_url('/12/2200/1343.png', '{z}/{x}/{y}.png') | 12/2200/1343
tile_from_url('HTTP://C.Example.com/3/4/2', 'https://{a-c}.example.com/{z}/{x}/{y}') | 3/4/2
tile_from_url('https://d.example.com/3/4/2', 'https://{a-c}.example.com/{z}/{x}/{y}') | NULL
tile_from_url('https://example.org/3/4/2', 'https://example.com/{z}/{x}/{y}') | NULL
tile_from_url('GET /3/4/2.png?v=3 HTTP/1.1', '/{z}/{x}/{y}.png') | 3/4/2
tile_from_url('/search?next=/3/4/2.png', '/{z}/{x}/{y}.png') | NULL
tile_from_url('/3/4/2@2x.png', '/{z}/{x}/{y}{r}.png') | 3/4/2
tile_from_url('/3/4/2%401.5X.png', '/{z}/{x}/{y}{r}.png') | 3/4/2
tile_from_url('/3/4/2@x.png', '/{z}/{x}/{y}{r}.png') | NULL
tile_from_url('/05/0017/0010.png', '/{z}/{x}/{y}.png') | 5/17/10
tile_from_url('/00/000/000.png', '/{z}/{x}/{y}.png') | 0/0/0
tile_from_url('5011', '{z}{x}{y}') | 5/0/11
tile_from_url('/4B/5/20/11', '/{prefix}/{z}/{x}/{y}') | 5/20/11
tile_from_url('/4c/5/20/11', '/{prefix}/{z}/{x}/{y}') | NULL
tile_from_url('/w?TILEROW=2&t=9&tilecol=4&Layer=a%3Ab&TileMatrix=3', '/w?layer=a:b&TileMatrix={z}&TileCol={x}&TileRow={y}') | 3/4/2
tile_from_url('/w?layer=c&q=120', '/w?layer=a&q={q}') | NULL
tile_from_url('/w?q=120', '/w?layer=a&q={q}') | NULL
tile_from_url('/wms?bbox=0,0,10018754.17139462,10018754.17139462', '/wms?bbox={bbox-epsg-3857}') | 2/2/1
tile_from_url('/wms?bbox=0.0%2C0.0%2c10018754.171%2C1.0018754171E7', '/wms?bbox={bbox-epsg-3857}') | 2/2/1
tile_from_url('/wms?bbox=-20037508.343,-20037508.343,20037508.343,20037508.343', '/wms?bbox={bbox-epsg-3857}') | 0/0/0
tile_from_url('/wms?bbox=0,0,10000000,10000000', '/wms?bbox={bbox-epsg-3857}') | NULL
tile_from_url('/wms?bbox=0,0,10018754.171,nan', '/wms?bbox={bbox-epsg-3857}') | NULL
U&'\FEFF 12/2200/1343\00A0\000D'::text::tile | 12/2200/1343
U&'12/2200/\200B1343'::text::tile | ERROR 22P02
U&'12/2200/1343\00E0'::text::tile | ERROR 22P02
tile_from_quadkey(U&'\FEFF120\200B') | 3/4/2
tile_from_quadkey(U&'\00A0') | 0/0/0
tile_from_keyhole(U&'\3000trtqtt\202F') | 5/16/11
tile_from_url(U&'\FEFF/3/4/2.png\00A0', U&'\200B/{z}/{x}/{y}.png') | 3/4/2
tile_from_url(U&'120/\00A0', '{q}/{s}') | 3/4/2
'/12/2200/1343.png'::tile | ERROR 22P02 tile_from_url
'12/2200/1343.png'::tile | ERROR 22P02 tile_from_url
\.
SELECT count(*) FROM known;
SELECT * FROM wrong_answers;

-- One warning, however many rows.
SELECT tile_url(t, '/z/x/y.png') FROM tile_children('0/0/0') t;
