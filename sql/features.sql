-- tile_features against ST_AsMVT, and on tiles that are written here byte by byte.
SELECT setseed(0.84);

CREATE TEMP TABLE drawn AS
  SELECT id, t, extent, ST_AsMVTGeom(shape, tile_envelope(t), extent) AS geom, md5(id::text) || 'é😀' AS words,
         id % 2 = 0 AS even, -id * 10000000000 AS big, random()::float4 AS single, random() * 1e-9 AS tiny
  FROM (SELECT id, random_tile(id % 20) AS t, (ARRAY[4096, 512, 1000])[id % 3 + 1] AS extent
        FROM generate_series(1, 300) id) q,
       random_shape(id % 3, ST_Centroid(tile_envelope(t)), 3e7 / 2 ^ tile_z(t)) whole,
       LATERAL (SELECT CASE id % 7 WHEN 0 THEN ST_Points(ST_Intersection(whole, tile_envelope(t)))
                WHEN 1 THEN ST_Centroid(whole) ELSE whole END) s(shape);
SELECT count(*) > 280 AS enough, count(DISTINCT GeometryType(d.geom)) AS types,
       bool_and(f.layer = 'a' AND f.id = d.id) AS names,
       bool_and(ST_OrderingEquals(f.geom, ST_SetSRID(d.geom, 0))) AS grid_units,
       bool_and(ST_HausdorffDistance(m.geom, ST_SetSRID(
         ST_Affine(d.geom, unit, 0, 0, -unit, ST_XMin(box), ST_YMax(box)), 3857)) < 1e-6) AS metres,
       bool_and(f.properties = to_jsonb(d) - '{id,t,extent,geom}'::text[]) AS properties
FROM drawn d, ST_TileEnvelope(tile_z(t), tile_x(t), tile_y(t)) box,
     LATERAL (SELECT (ST_XMax(box) - ST_XMin(box)) / extent) u(unit),
     LATERAL (SELECT ST_AsMVT(r, 'a', r_extent, 'geom', 'id') FROM (SELECT id, geom, words, even, big, single, tiny) r,
              (SELECT extent) e(r_extent)) v(mvt),
     tile_features(mvt) f, tile_features(mvt, t) m;

-- A field of under 128 bytes; and a layer "a" of one feature, whose key 0 is "k".
CREATE FUNCTION pg_temp.field(n integer, content bytea) RETURNS bytea
  RETURN set_byte(set_byte('\x0000', 0, n * 8 + 2), 1, length(content)) || content;
CREATE FUNCTION pg_temp.layer(feature bytea, more bytea DEFAULT '\x7802') RETURNS bytea
  RETURN pg_temp.field(3, '\x0a01611a016b' || pg_temp.field(2, feature) || more);

SELECT what, answer(format('SELECT properties FROM tile_features(%L)',
                           pg_temp.layer('\x12020000', pg_temp.field(4, value))))
FROM (VALUES ('float', '\x15cdcccc3d'::bytea), ('NaN', '\x150000c07f'), ('infinity', '\x19000000000000f0ff'),
  ('int', '\x20ffffffffffffffffff01'), ('uint', '\x28ffffffffffffffffff01'), ('sint', '\x30ffffffffffffffffff01'),
  ('bool', '\x3802'), ('empty text', '\x0a00'), ('NUL and bad UTF-8', '\x0a076100ff62c3a9c3'),
  ('surrogate', '\x0a03eda080'), ('no value', ''), ('wrong type', '\x0801')) v(what, value);

SELECT what, answer(format('SELECT ST_AsText(geom) FROM tile_features(%L)', pg_temp.layer(feature, version))) AS geom
FROM (VALUES ('unknown type', '\x2203090202'::bytea, '\x7802'::bytea), ('no geometry', '\x1801', '\x7802'),
  ('not packed', '\x1801200920022003', '\x7802'), ('past 32 bits', '\x1801220d11feffffff0f00feffffff0f00', '\x7802'),
  ('closed line, 1', '\x1802220909000012040000040f', ''), ('closed line, 2', '\x1802220909000012040000040f', '\x7802'),
  ('open ring, 1', '\x180322080900001204000004', ''), ('open ring, 2', '\x180322080900001204000004', '\x7802'),
  ('short line, 1', '\x180222090900000902020a0202', ''), ('short line, 2', '\x180222090900000902020a0202', '\x7802'),
  ('wound backwards', '\x1803221209000012001414000f09110312040003030f', ''),
  ('no MoveTo', '\x180222030a0202', ''), ('huge count', '\x18012207f9ffffff0f0202', ''),
  ('command 3', '\x180122010b', ''), ('version 3', '', '\x7803'), ('extent 0', '', '\x2800'),
  ('odd tags', '\x120100', ''), ('no such value', '\x12020005', '')
) v(what, feature, version);

-- The greatest id; a repeated key; two layers; extensions.
SELECT * FROM tile_features(pg_temp.layer('\x08ffffffffffffffffff01120400000001', '\x2202280122022802')
                            || '\x800101'::bytea || pg_temp.layer('\x0800800101'));

-- Nothing, compressed tiles, and what is no tile.
\set gzip '''\\x1f8b08000000000002039362e5624c146200004d23e2cd07000000''::bytea'
SELECT what, answer(format('SELECT count(*) FROM tile_features(%L)', mvt))
FROM (VALUES ('null', NULL::bytea), ('empty', ''), ('gzip', :gzip), ('gzip twice', :gzip || :gzip),
  ('zlib', '\x789c9362e5624c146200000258009e'),
  ('gzip cut short', substr(:gzip, 1, 24)), ('gzip and more', :gzip || '\x0000'),
  ('cut short', '\x1a05ff'), ('no name', '\x1a00'), ('text', 'hi'), ('PNG', '\x89504e470d0a1a0a')) v(what, mvt);

-- Limits: the tile's size, and one long value that many features use.
SELECT count(*) FROM tile_features(convert_to(repeat('x', 64 * 1024 * 1024 + 1), 'UTF8'));
SELECT n, answer(format('SELECT count(*) FROM tile_features(%L)', mvt))
FROM unnest('{100,1000}'::integer[]) n,
     LATERAL (SELECT ST_AsMVT(r) FROM (SELECT ST_Point(1, 1), repeat('x', 100000) FROM generate_series(1, n)) r) v(mvt);
