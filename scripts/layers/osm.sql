-- osm_polygon and osm_line: a small country, as osm2pgsql --hstore would load it from OpenStreetMap.
-- They are in 3857 and have 70 columns, most of them null; tags; and negative ids for relations.
-- Outlines and names are Natural Earth's, shrunk. The numbers of rows, vertices and values, and the
-- features' sizes, follow Liechtenstein in 2013.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS hstore SCHEMA public;

SELECT format(
  'CREATE TABLE %I (osm_id bigint, %s, z_order integer, way_area real, tags hstore, way geometry(%s, 3857))',
  name, string_agg(quote_ident(key) || ' text', ', ' ORDER BY key), type)
FROM (VALUES ('osm_polygon', 'Geometry'), ('osm_line', 'LineString')) tables(name, type), regexp_split_to_table(
  'access addr:housename addr:housenumber addr:interpolation admin_level aerialway aeroway amenity area
   barrier bicycle boundary brand bridge building construction covered culvert cutting denomination
   disused embankment foot generator:source harbour highway historic horse intermittent junction landuse
   layer leisure lock man_made military motorcar name natural office oneway operator place population
   power power_source public_transport railway ref religion route service shop sport surface toll
   tourism tower:type tracktype tunnel water waterway wetland width wood', '\s+') key
GROUP BY name, type \gexec

CREATE FUNCTION pg_temp.normal() RETURNS float8
  RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

-- With some chance one of the words, the first the most often; otherwise null.
CREATE FUNCTION pg_temp.maybe(chance float8, words text[]) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  RETURN CASE WHEN random() < chance THEN words[1 + floor(cardinality(words) * power(random(), 2))] END;
END $$;

-- In one of eleven villages along a valley, or else anywhere in the country.
CREATE FUNCTION pg_temp.site(in_village boolean) RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
  village integer := floor(11 * random());
BEGIN
  RETURN CASE WHEN in_village
    THEN ST_Point(1060000 + 2500 * sin(village * 2.4) + 550 * pg_temp.normal(),
                  5953000 + 2700 * village + 700 * pg_temp.normal())
    ELSE ST_Point(1055000 + 17000 * random(), 5950000 + 38000 * random()) END;
END $$;

-- A shape brought to a size, turned at random and set down.
CREATE FUNCTION pg_temp.placed(shape geometry, metres float8, site geometry) RETURNS geometry
LANGUAGE plpgsql AS $$
DECLARE
  factor float8 := metres / ST_Length(ST_BoundingDiagonal(shape));
  middle geometry := ST_Centroid(shape);
BEGIN
  shape := ST_TransScale(shape, -ST_X(middle), -ST_Y(middle), factor, factor);
  RETURN ST_SetSRID(ST_Translate(ST_Rotate(shape, 2 * pi() * random()), ST_X(site), ST_Y(site)), 3857);
END $$;

CREATE TEMP TABLE words AS
SELECT (array_agg(name::text ORDER BY id))[1:900] AS names, ARRAY(SELECT generate_series(1, 70)::text) AS numbers
FROM places WHERE name IS NOT NULL;

CREATE TEMP TABLE plans AS SELECT ARRAY[
  'POLYGON((0 0,0 2,3 2,3 0,0 0))', 'POLYGON((0 0,0 1,1 1,1 0,0 0))', 'POLYGON((0 0,0 1,2 1,2 0,0 0))',
  'POLYGON((0 0,0 4,5 4,5 0,0 0))', 'POLYGON((0 0,0 3,3 3,4 2,4 0,0 0))',
  'POLYGON((0 0,0 4,2 4,2 2,5 2,5 0,0 0))', 'POLYGON((0 0,0 3,2 3,2 4,4 4,4 3,6 3,6 0,0 0))',
  'POLYGON((0 1,0 4,2 4,2 5,5 5,5 3,6 3,6 0,3 0,3 1,0 1))']::geometry[] AS shapes;

INSERT INTO osm_polygon (osm_id, building, name, amenity, "addr:housenumber", z_order, tags, way)
SELECT 20000000 + 37 * i, pg_temp.maybe(1, '{yes,yes,yes,house,residential,garage,industrial,barn,church}'),
       pg_temp.maybe(0.025, names), pg_temp.maybe(0.015, '{school,restaurant,bank,townhall}'),
       pg_temp.maybe(0.035, numbers), 0,
       CASE WHEN random() < 0.05
         THEN hstore('{addr:street,addr:city,addr:postcode}',
                     ARRAY[pg_temp.maybe(1, names[1:30]), pg_temp.maybe(1, names[1:4]), '949' || i % 7])
         ELSE '' END,
       pg_temp.placed(shapes[1 + floor(8 * random())], 26 * exp(0.42 * pg_temp.normal()), pg_temp.site(random() < 0.96))
FROM words, plans, generate_series(1, ceil(3720 * :size)::integer) i;

CREATE TEMP TABLE islands AS
SELECT row_number() OVER (ORDER BY id, part.path) AS number, part.geom
FROM land, ST_Dump(geom) part WHERE ST_NPoints(part.geom) BETWEEN 13 AND 720 AND ST_NRings(part.geom) = 1
  AND ST_MinimumClearance(part.geom) > 1e-6;

INSERT INTO osm_polygon (osm_id, landuse, leisure, sport, amenity, name, z_order, tags, way)
SELECT CASE WHEN ST_NPoints(geom) > 70 THEN -1000 - i ELSE 4000000 + 91 * i END,
       pg_temp.maybe(0.4, '{forest,meadow,residential,farmland,vineyard,industrial,cemetery}'),
       pg_temp.maybe(0.2, '{pitch,park,playground,swimming_pool}'), pg_temp.maybe(0.15, '{soccer,tennis,multi}'),
       pg_temp.maybe(0.25, '{parking,school,grave_yard}'), pg_temp.maybe(0.2, names), 0,
       CASE WHEN random() < 0.25
         THEN hstore('{wikipedia,name:de}', ARRAY['de:' || names[1 + i % 900], names[1 + i % 900]])
         ELSE '' END,
       pg_temp.placed(geom, 6 * power(ST_NPoints(geom), 1.25), pg_temp.site(random() < 0.5))
FROM words, generate_series(1, ceil(410 * :size)::integer) i
JOIN islands ON number = 1 + i::bigint * 7919 % (SELECT count(*) FROM islands)
ORDER BY i;
UPDATE osm_polygon SET way_area = ST_Area(way);

-- A line is a stretch of one of the longest rivers.
CREATE TEMP TABLE courses AS
SELECT row_number() OVER (ORDER BY id, part.path) - 1 AS number,
       ARRAY(SELECT geom FROM ST_DumpPoints(course) ORDER BY path) AS points
FROM rivers, ST_Dump(geom) part, ST_RemoveRepeatedPoints(part.geom) course WHERE ST_NPoints(course) > 700;

INSERT INTO osm_line (osm_id, highway, name, surface, tracktype, bicycle, foot, operator, route, ref, boundary,
                      admin_level, oneway, service, layer, bridge, waterway, z_order, tags, way)
SELECT CASE WHEN is_relation THEN -2000 - i ELSE 3000000 + 53 * i END,
       pg_temp.maybe(0.85, '{residential,track,path,service,footway,unclassified,secondary,cycleway,steps,primary}'),
       pg_temp.maybe(0.46, names), pg_temp.maybe(0.12, '{asphalt,gravel,paved,ground,grass}'),
       pg_temp.maybe(0.11, '{grade2,grade1,grade3,grade4}'), pg_temp.maybe(0.08, '{yes,no,designated}'),
       pg_temp.maybe(0.08, '{yes,designated}'), pg_temp.maybe(0.06, names[1:9]),
       pg_temp.maybe(0.06, '{bus,hiking,bicycle}'), pg_temp.maybe(0.05, numbers),
       pg_temp.maybe(0.05, '{administrative}'), pg_temp.maybe(0.05, '{8,2,6}'), pg_temp.maybe(0.05, '{yes,no}'),
       pg_temp.maybe(0.08, '{parking_aisle,driveway}'), pg_temp.maybe(0.08, '{1,-1}'), pg_temp.maybe(0.06, '{yes}'),
       pg_temp.maybe(0.05, '{stream,river,canal}'), floor(36 * power(random(), 3)),
       CASE WHEN is_relation
         THEN hstore('{network,route_name,route_pref_color,from,to,description,colour,wikipedia}',
                     ARRAY['lwn', names[1 + i % 34], '0', names[1 + i % 12], names[2 + i % 14],
                           names[1 + i % 18] || ' - ' || names[3 + i % 18], 'red', 'de:' || names[1 + i % 31]])
         WHEN random() < 0.16 THEN hstore('{maxspeed,motorcycle}', ARRAY[(30 + i % 6 * 10)::text, 'no'])
         ELSE '' END,
       pg_temp.placed(ST_MakeLine(points[start:start + vertices - 1]),
                      least(26 * vertices * exp(0.8 * pg_temp.normal()), 22000), pg_temp.site(random() < 0.75))
FROM words, (
  SELECT i, vertices, 1 + floor((695 - vertices) * random())::integer AS start,
         vertices > 25 AND random() < 0.55 AS is_relation
  FROM (SELECT i, least(1 + ceil(exp(1.6 + 1.5 * pg_temp.normal())), 690)::integer AS vertices
        FROM generate_series(1, ceil(3250 * :size)::integer) i) sizes
) lines JOIN courses ON number = i % (SELECT count(*) FROM courses)
ORDER BY i;

-- osm2pgsql leaves its tables in spatial order.
CREATE INDEX osm_polygon_way_idx ON osm_polygon USING gist (way);
CREATE INDEX osm_line_way_idx ON osm_line USING gist (way);
CLUSTER osm_polygon USING osm_polygon_way_idx;
CLUSTER osm_line USING osm_line_way_idx;
VACUUM (ANALYZE, FREEZE) osm_polygon, osm_line;
