-- The forms in which a grid's definition is published: version 1.0, and the many names of a CRS.
\pset format unaligned
\pset tuples_only on

-- The SRID and the box of the tile 0, 0 of a level, or why the definition is refused.
CREATE FUNCTION first_tile(definition jsonb, z integer DEFAULT 0) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  tile geometry;
BEGIN
  INSERT INTO tile_grids VALUES ('tried', definition);
  tile := tile_grid_envelope(z, 0, 0, 'tried');
  DELETE FROM tile_grids WHERE name = 'tried';
  RETURN ST_SRID(tile) || ' ' || Box2D(tile);
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
CREATE FUNCTION old_level(id text, scale numeric, corner text) RETURNS jsonb
  RETURN jsonb_build_object('identifier', id, 'scaleDenominator', scale, 'topLeftCorner', corner::jsonb,
                            'tileWidth', 256, 'tileHeight', 256, 'matrixWidth', 2, 'matrixHeight', 1);
CREATE FUNCTION old_grid(crs text, VARIADIC levels jsonb[]) RETURNS jsonb
  RETURN jsonb_build_object('type', 'TileMatrixSetType', 'supportedCRS', crs, 'tileMatrix', levels);

-- At 1:32,000,000 a pixel of 0.28 mm is 8,960 m, and a tile 2,293,760 m. EPSG:2193 puts north first.
-- Each of these is the same grid: the last has east first, which only its bounding box can show.
SELECT first_tile(old_grid('https://www.opengis.net/def/crs/EPSG/0/2193', level) || more), count(*)
FROM old_level('0', 32e6, '[10000000, -1000000]') plain, LATERAL (VALUES
  (plain, '{}'::jsonb),
  (plain, '{"boundingBox": {"lowerCorner": [3087000, 274000], "upperCorner": [7173000, 3327000]}}'),
  (plain, '{"boundingBox": {"crs": "CRS:84", "lowerCorner": [-48, 3e7], "upperCorner": [2e8, -3e8]}}'),
  (plain || '{"identifier": 0, "scaleDenominator": " 3.2E7", "tileWidth": "256", "matrixWidth": "2"}', '{}'),
  (plain || '{"topLeftCorner": ["1e7", "-1000000.0"]}', '{}'),
  (plain || '{"topLeftCorner": "10000000  -1000000"}', '{}'),
  (plain || '{"identifier": "EPSG:2193:7"}', '{}'),
  (plain || '{"topLeftCorner": [-1000000, 10000000]}',
   '{"boundingBox": {"crs": "EPSG:2193", "lowerCorner": [274000, 3087000], "upperCorner": [3327000, 7173000]}}')
  ) v(level, more)
GROUP BY 1;

-- The standard's scale for tiles of 180 degrees gives exactly those, in either order of the axes.
SELECT first_tile(old_grid(crs, old_level('0', 279541132.0143589, corner))), count(*)
FROM (VALUES ('EPSG:4326', '[90, -180]'), ('EPSG:4326', '[-180, 90]'), ('CRS84', '[-180, 90]'),
             ('urn:ogc:def:crs:OGC:1.3:CRS84', '[-180, 90]'), ('CRS:84', '[90, -180]')) v(crs, corner)
GROUP BY 1 ORDER BY 2 DESC;

-- In US survey feet, 1:1,000 gives tiles of 71.68 m * 3937 / 1200 = 235.170133 feet.
SELECT substring(first_tile(old_grid('EPSG:2263', old_level('0', 1000, '[0, 0]'))) FOR 22);

-- Levels go by their identifiers, or by their order if those are all the same.
SELECT first_tile(old_grid('EPSG:25832', old_level(a, 2e6, '[0, 0]'), old_level(b, 1e6, '[0, 0]')), z)
FROM (VALUES ('05', '06', 6), ('0', '0', 1), ('coarse', 'fine', 1)) v(a, b, z);

SELECT first_tile(old_grid('EPSG:25832', old_level('0', 1e6, '[0, 0]') || change::jsonb))
FROM unnest(ARRAY['{"variableMatrixWidth": [{"coalesce": 2}]}', '{"scaleDenominator": "1,5"}',
                  '{"scaleDenominator": "nan"}', '{"scaleDenominator": null}', '{"topLeftCorner": "1 2 3"}']) change;

-- Names of a CRS. The corner is at 10 and 20, in that order.
SELECT crs, regexp_replace(first_tile(old_grid(crs, old_level('0', 1, '[10, 20]'))), 'BOX\((\d+) .*', 'west \1')
FROM unnest(ARRAY[
  'urn:ogc:def:crs:EPSG:6.18:3:3857', 'urn:ogc:def:crs:EPSG:6.18.3:3857', 'EPSG::3857', 'EPSG:900913',
  'urn:ogc:def:crs:EPSG::900913', 'OSGEO:41001', 'EPSG:102100', 'EPSG:102113', 'ESRI:102100', 'EPSG:54009',
  'urn:x-ogc:def:crs:EPSG:6.6:4326', ' http://www.opengis.net/def/crs/EPSG/0/4326/ ',
  'http://www.opengis.net/gml/srs/epsg.xml#4326', 'urn:ogc:def:crs:OGC:2:84', 'OGC:CRS84',
  'http://www.opengis.net/def/crs/OGC/0/CRS84h', 'urn:ogc:def:crs:OGC:1.3:CRS83', 'CRS:27',
  'urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701', 'EPSG:900914', 'EPSG:', '84']) crs;
DROP FUNCTION first_tile, old_grid, old_level;
