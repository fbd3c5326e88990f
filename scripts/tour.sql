-- The tile that holds Berlin at zoom 12, and its quadkey
SELECT t AS tile, tile_quadkey(t) AS quadkey FROM tile_at(13.405, 52.52, 12) t;

-- Its envelope in degrees
SELECT ST_AsText(tile_envelope('12/2200/1343', 4326), 4) AS envelope;

-- The pixel of that tile's image at which Berlin is drawn
SELECT * FROM tile_pixel(13.405, 52.52, '12/2200/1343');

-- The places in one tile
SELECT name, country, population FROM places WHERE geom && tile(6, 34, 20) ORDER BY population DESC;

-- That query uses the table's own spatial index
EXPLAIN (COSTS OFF) SELECT name FROM places WHERE geom && tile(6, 34, 20);

-- The same places as a vector tile
SELECT length(tile_render('places', '6/34/20')) AS bytes;

-- The whole world of them in 20 kB: the largest in each area is kept, and counts its neighbours
SELECT length(mvt) AS bytes, count(*) AS features, sum((properties -> 'point_count')::integer) AS places
FROM tile_render('places', '0/0/0', '{"max_bytes": 20000, "rank": "population", "cluster": true, "buffer": 0}') mvt,
     tile_features(mvt)
GROUP BY mvt;

-- Three tables as one map, with a cache: Martin and pg_tileserv serve this function as it is
SELECT tile_publish('basemap', '["land", "rivers", "places"]', '{"cache": true}');

-- What one of its tiles holds
SELECT layer, count(*) AS features FROM tile_features(basemap(6, 34, 20)) GROUP BY layer ORDER BY layer;

-- That tile is now cached
SELECT name, cached_tiles, cached_bytes FROM tile_tilesets;

-- An edit shows at once
UPDATE places SET population = 3700000 WHERE name = 'Berlin';
SELECT properties FROM tile_features(basemap(6, 34, 20)) WHERE properties ->> 'name' = 'Berlin';
