-- Points of interest in 4326: 2,000,000 of them within 0.3 degrees of a place, in no spatial order.
-- A few have a high score.
CREATE TABLE poi AS
WITH towns AS MATERIALIZED (
  SELECT array_agg(ST_X(geom) ORDER BY id) AS lons, array_agg(ST_Y(geom) ORDER BY id) AS lats,
         count(*) AS total
  FROM places WHERE ST_Y(geom) BETWEEN -84 AND 84 AND ST_X(geom) BETWEEN -179 AND 179
)
SELECT id,
       ('{bakery,bank,cafe,fuel,hotel,museum,pharmacy,school}'::text[])[1 + floor(8 * random())] AS kind,
       floor(1000 * power(random(), 8))::integer AS score,
       ST_Point(lons[town] + 0.6 * random() - 0.3, lats[town] + 0.6 * random() - 0.3, 4326)
         ::geometry(Point, 4326) AS geom
FROM towns, LATERAL (
  SELECT generate_series(1, ceil(2000000 * :size)::bigint) AS id, 1 + floor(total * random()) AS town
) picks;
CREATE INDEX ON poi USING gist (geom);
VACUUM (ANALYZE, FREEZE) poi;
