-- The tilesets of make map, on the tables places, land and rivers.
SELECT setseed(0.5);

-- A crowded table: 70 made-up shops around each place.
CREATE TABLE shops AS
SELECT row_number() OVER () AS id,
       (ARRAY['bakery', 'books', 'cafe', 'grocer', 'pharmacy'])[1 + floor(random() * 5)] AS kind,
       floor(1000 * random() ^ 8)::integer AS visitors,
       ST_Point(ST_X(geom) + reach * cos(angle), ST_Y(geom) + reach * sin(angle) * cosd(ST_Y(geom)),
                4326)::geometry(Point, 4326) AS geom
FROM (SELECT geom, random() ^ 2 AS reach, random() * 2 * pi() AS angle
      FROM places, generate_series(1, 70) WHERE abs(ST_X(geom)) < 179 AND abs(ST_Y(geom)) < 84) q;
CREATE INDEX ON shops USING gist (geom);
ANALYZE shops;

SELECT tile_publish('basemap',
  '["land", "rivers", {"source": "places", "id_column": "id", "rank": "population"}]',
  '{"cache": true, "description": "Three tables, as they are.", "attribution": "Made with Natural Earth"}');

SELECT tile_publish('crowd',
  '["land", {"source": "shops", "id_column": "id", "rank": "visitors"}]',
  '{"cache": true, "description": "Half a million made-up shops.", "attribution": "Made with Natural Earth"}');
