-- Checks of a grid's tiles against PostGIS. Each gives 'ok', or the first few things that are wrong.
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990030, '+proj=robin +lon_0=150 +datum=WGS84');
INSERT INTO tile_grids VALUES ('Pacific', tile_grid_define(990030, -1.8e7, 1.8e7, 3.6e7, 8));

-- For each kind of grid: a level of a few dozen tiles, and a finer one.
CREATE TABLE kinds AS
SELECT grid, coarse, fine, ST_SRID(tile_grid_envelope(coarse, 0, 0, grid)) AS srid FROM (VALUES
  ('WorldCRS84Quad', 1, 6), ('LonLatQuad', 2, 7), ('GoogleCRS84Quad', 2, 7), ('WorldMercatorWGS84Quad', 2, 7),
  ('EuropeanETRS89_LAEAQuad', 1, 5), ('UPSArcticWGS84Quad', 2, 7), ('UPSAntarcticWGS84Quad', 0, 6),
  ('UTM31WGS84Quad', 2, 7), ('UTM60WGS84Quad', 1, 7), ('CanadianNAD83_LCC', 0, 6), ('NZTM2000Quad', 1, 6),
  ('NetherlandsRDNewQuad', 0, 4), ('Pacific', 2, 7)) v(grid, coarse, fine);

CREATE FUNCTION try_transform(geom geometry, srid integer) RETURNS geometry LANGUAGE plpgsql STRICT AS $$
BEGIN
  RETURN ST_Transform(geom, srid);
EXCEPTION WHEN OTHERS THEN
  RETURN NULL;
END $$;

-- The coarse level's tiles, and the fine ones at the poles, at 180 and at a few places.
CREATE TABLE probes AS
SELECT *, tile_grid_envelope(z, x, y, grid) AS box FROM (
  SELECT grid, srid, coarse AS z, x, y
  FROM kinds JOIN tile_grids ON name = grid, jsonb_array_elements(definition -> 'tileMatrices') m,
       generate_series(0, least((m ->> 'matrixWidth')::bigint, 9)::integer - 1) x,
       generate_series(0, least((m ->> 'matrixHeight')::bigint, 9)::integer - 1) y
  WHERE m ->> 'id' = coarse::text
  UNION SELECT grid, srid, t.* FROM kinds, tile_grid_cover(
    'SRID=4326;MULTIPOINT(0 90,0 -90,180 66,-180 -16.5,179.9 -84,-30.1 70,85.1 50,4.3 52,174.8 -41.3,-79 44,10 59)',
        fine, grid) t) q;

-- Points of places, coasts and rivers, in several SRIDs.
CREATE TABLE spots AS
SELECT row_number() OVER () AS id, geom::geometry(Point, 4326) FROM (
  SELECT geom FROM places WHERE id % 5 = 0
  UNION ALL SELECT d.geom FROM land, ST_DumpPoints(geom) d WHERE d.path[3] % 400 = 1
      AND (id % 9 = 0 OR ST_NPoints(land.geom) > 400)
  UNION ALL SELECT ST_Point(i * 37 % 360 - 179.5, pole * (90 - i / 20.0), 4326)
      FROM generate_series(1, 40) i, unnest('{-1,1}'::integer[]) pole) q;
CREATE TABLE spots_3857 AS SELECT id, ST_Transform(geom, 3857)::geometry(Point, 3857) AS geom FROM spots
  WHERE abs(ST_Y(geom)) < 89.99;
CREATE TABLE spots_3413 AS SELECT id, ST_Transform(geom, 3413)::geometry(Point, 3413) AS geom FROM spots
  WHERE ST_Y(geom) > -60;
CREATE TABLE spots_geography AS SELECT id, geom::geography FROM spots;
CREATE TABLE shores AS
  SELECT row_number() OVER () AS id, p.geom::geometry(Polygon, 4326)
  FROM land, ST_Dump(land.geom) d, ST_Dump(ST_Buffer(ST_Simplify(d.geom, 0.05), 0)) p
  WHERE ST_Area(d.geom) > 1 AND ST_Area(p.geom) > 1;
CREATE TABLE shores_3413 AS
  SELECT id, ST_Transform(ST_Segmentize(geom, 0.2), 3413)::geometry(Polygon, 3413) AS geom FROM shores
  WHERE ST_YMin(geom) > 50;
CREATE TABLE shores_geography AS
  SELECT id, ST_Segmentize(geom, 0.2)::geography AS geom FROM shores WHERE ST_YMin(geom) > 50 OR ST_YMax(geom) < -30;
SELECT format('CREATE INDEX ON %s USING gist (geom)', relname) FROM pg_class
WHERE relname ~ '^(spots|shores)' AND relkind = 'r' \gexec
ANALYZE;

CREATE TABLE images AS
SELECT srid, id, try_transform(geom, srid) AS image FROM (SELECT DISTINCT srid FROM kinds) s, spots;
CREATE INDEX ON images USING gist (image);
ANALYZE images;

CREATE FUNCTION verdict(checked bigint, wrong text[]) RETURNS text
  RETURN CASE WHEN checked < 5 THEN 'nothing was checked'
      ELSE coalesce(cardinality(wrong) || ' wrong: ' || wrong[1:4]::text, 'ok') END;

-- A point's tile is that of its image. Those on the cut at 180 have two.
CREATE FUNCTION check_owners(name text) RETURNS text LANGUAGE sql AS $$
  SELECT verdict(count(t.x), array_agg(ST_AsText(geom)) FILTER (WHERE t IS DISTINCT FROM wanted))
  FROM kinds JOIN images USING (srid) JOIN spots USING (id), tile_grid_at(geom, fine, name) t,
       tile_grid_at(image, fine, name) wanted
  WHERE grid = name AND abs(ST_X(geom)) < 180
$$;

-- The index finds each point whose image is in the tile, and just what a sequential scan does.
CREATE FUNCTION check_selection(name text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  source text;
  search text;
  plan text;
  indexed text[];
  scanned text[];
  result text;
BEGIN
  FOREACH source IN ARRAY '{spots,spots_3857,spots_3413,spots_geography}'::text[] LOOP
    search := format('SELECT array_agg((z, x, y, id)::text ORDER BY z, x, y, id) FROM probes, LATERAL (SELECT id FROM %s
      WHERE tile_grid_bbox_intersects(geom, z, x, y, grid, 0.05) OFFSET 0) q WHERE grid = %L', source, name);
    SET LOCAL enable_seqscan = off;
    SET LOCAL enable_bitmapscan = on;
    SET LOCAL enable_indexscan = on;
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || search INTO plan;
    IF plan NOT LIKE '%Index Cond%' THEN RETURN source || ': no index'; END IF;
    EXECUTE search INTO indexed;
    SET LOCAL enable_seqscan = on;
    SET LOCAL enable_bitmapscan = off;
    SET LOCAL enable_indexscan = off;
    EXECUTE search INTO scanned;
    IF indexed IS DISTINCT FROM scanned THEN RETURN source || ': other rows by index'; END IF;
    SET LOCAL enable_indexscan = on;
    EXECUTE format('SELECT verdict(count(*), array_agg(w) FILTER (WHERE w NOT IN (SELECT unnest($1))))
      FROM (SELECT (z, x, y, id)::text FROM probes p JOIN images i ON i.srid = p.srid
          AND ST_Intersects(image, ST_Expand(box,
              0.0499 * (ST_YMax(box) - ST_YMin(box)))) JOIN %s USING (id) WHERE grid = %L) q(w)', source, name)
      INTO result USING indexed;
    IF result <> 'ok' THEN RETURN source || ': ' || result; END IF;
  END LOOP;
  RETURN 'ok';
END $$;

-- Points spread over each tile, with their places on the Earth if they have any. They keep clear of
-- the coasts, which a simplified drawing moves.
CREATE TABLE pieces AS SELECT id, ST_Subdivide(geom, 64) AS geom FROM shores;
CREATE INDEX ON pieces USING gist (geom);
ANALYZE pieces;
CREATE TABLE samples AS
SELECT grid, z, x, y, u, v, place, (SELECT min(id) FROM pieces WHERE ST_Intersects(geom, place)) AS shore
FROM (SELECT * FROM probes ORDER BY srid) probes, generate_series(0, 24) i,
  LATERAL (SELECT (i % 5 + 0.43) / 5, (i / 5 + 0.61) / 5) s(u, v),
     ST_Point(ST_XMin(box) + u * (ST_XMax(box) - ST_XMin(box)), ST_YMax(box) - v * (ST_YMax(box) - ST_YMin(box)),
         srid) p,
     try_transform(p, 4326) place, try_transform(place, srid) back
WHERE abs(ST_Y(place)) < 90 AND ST_DWithin(back, p, (ST_YMax(box) - ST_YMin(box)) / 4096);
CREATE TABLE coasts AS SELECT ST_Subdivide(ST_Boundary(geom), 64) AS geom FROM shores;
CREATE INDEX ON coasts USING gist (geom);
DELETE FROM samples WHERE EXISTS (SELECT FROM coasts WHERE ST_DWithin(geom, place, 0.02 + 0.5 / 2 ^ z));

CREATE VIEW all_shores AS
  SELECT 4326 AS system, id, geom FROM shores UNION ALL SELECT 3413, id, geom FROM shores_3413;

-- A shape covers the tile of each sample that it holds, and all of no tile with one that it does not.
-- The filter finds it in each tile of its cover.
CREATE FUNCTION check_covers(name text) RETURNS text LANGUAGE sql AS $$
  WITH covers AS MATERIALIZED (
    SELECT system, id, mode, t.*, tile_grid_bbox_intersects(geom, z, x, y, name) AS found
    FROM kinds, all_shores, unnest(ARRAY[coarse, fine]) zoom, unnest('{intersects,contains}'::text[]) mode,
         tile_grid_cover(geom, zoom, name, mode) t
    WHERE grid = name AND (system = 4326 OR zoom = fine AND mode = 'intersects' AND id % 4 = 0)
      AND (zoom = fine OR mode = 'intersects')
    UNION ALL
    SELECT 0, id, 'intersects', t.*, tile_grid_bbox_intersects(geom, z, x, y, name)
    FROM kinds, shores_geography, tile_grid_cover(geom, fine, name) t WHERE grid = name AND id % 4 = 1)
  SELECT verdict((SELECT count(*) FROM samples WHERE grid = name), nullif(ARRAY(
    SELECT ('missed', z, x, y, shore)::text FROM samples s WHERE grid = name AND shore IS NOT NULL
      AND (z, x, y, shore) NOT IN (SELECT z, x, y, id FROM covers WHERE system = 4326 AND mode = 'intersects')
    UNION SELECT ('overfilled', z, x, y, id)::text FROM samples JOIN covers USING (z, x, y)
      WHERE grid = name AND mode = 'contains' AND shore IS DISTINCT FROM id
    UNION SELECT ('not found', z, x, y, id, system)::text FROM covers WHERE NOT found), '{}'))
$$;

-- The drawn land holds just the samples that are on land.
CREATE FUNCTION check_drawing(name text) RETURNS text LANGUAGE sql AS $$
  WITH drawn AS MATERIALIZED (
    SELECT z, x, y, f.geom FROM probes, tile_features(tile_grid_render('shores', z, x, y, name)) f WHERE grid = name)
  SELECT verdict(count(*), array_agg((z, x, y, ST_AsText(place, 1))::text) FILTER (WHERE (shore IS NOT NULL) <> EXISTS (
    SELECT FROM drawn d WHERE (d.z, d.x, d.y) = (s.z, s.x, s.y)
      AND ST_Intersects(ST_SetSRID(geom, 0), ST_Point(u * 4096, v * 4096)))))
  FROM samples s WHERE grid = name
$$;
