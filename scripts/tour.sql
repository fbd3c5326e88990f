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
SELECT length(tile_mvt('places', '6/34/20')) AS bytes;
