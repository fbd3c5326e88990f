-- tile_occupied against brute force: every tile of a zoom is rendered.
SET client_min_messages = error;
CREATE SCHEMA occupied;
SET search_path = occupied, public;
SELECT setseed(0.14) AS seeded \gset

CREATE FUNCTION somewhere() RETURNS geometry LANGUAGE sql VOLATILE
  RETURN ST_Point(random() * 360 - 180, random() * 160 - 80, 4326);
-- Tangled, and of any size.
CREATE FUNCTION scribble(corners integer) RETURNS geometry LANGUAGE sql VOLATILE
BEGIN ATOMIC
  SELECT ST_MakeLine(ST_Translate(p, size * (random() - 0.5), size * (random() - 0.5) / 3))
  FROM (SELECT somewhere() AS p, 50 * random() ^ 5 AS size OFFSET 0) s, generate_series(1, corners);
END;

CREATE TABLE points (geom geometry(Point, 4326));
INSERT INTO points SELECT somewhere() FROM generate_series(1, 30);
INSERT INTO points VALUES
  ('POINT(180 0)'), ('POINT(-179.9 40)'), ('POINT(0 0)'), ('POINT(10 89)'), ('POINT EMPTY'), (NULL), ('POINT(0 200)');
CREATE TABLE lines AS SELECT scribble(4)::geometry(LineString, 4326) AS geom FROM generate_series(1, 30);
CREATE TABLE tangles AS
SELECT ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line)))::geometry(Polygon, 4326) AS geom
FROM (SELECT scribble(9) AS line FROM generate_series(1, 30)) s;
CREATE TABLE odd (geom geometry(Geometry, 4326));
INSERT INTO odd VALUES
  ('POLYGON((-100 -60, 100 -60, 100 70, -100 70, -100 -60), (-70 -40, 70 -40, 70 60, -70 60, -70 -40))'),
  ('POLYGON((110 0, 175 0, 175 60, 110 60, 110 0, 175 0, 175 60, 110 60, 110 0))'),
  ('GEOMETRYCOLLECTION(POINT(-150 -70), LINESTRING(170 -50, 200 -40))'),
  ('CIRCULARSTRING(-170 0, -140 30, -110 0)');
CREATE TABLE routes AS
SELECT ST_MakeLine(somewhere(), somewhere())::geography AS geog FROM generate_series(1, 5);
INSERT INTO routes VALUES ('POLYGON((0 70, 120 70, -120 70, 0 70))');
CREATE TABLE polar AS
SELECT ST_SetSRID(ST_Buffer(ST_Point(x, 0), 900000), 3413) AS geom FROM unnest('{0, 3000000}'::integer[]) x;
CREATE TABLE unlabelled AS SELECT ST_SetSRID(ST_Transform(somewhere(), 3857), 0) AS geom FROM generate_series(1, 9);
CREATE INDEX ON points USING gist (geom);
CREATE INDEX ON lines USING gist (geom);
CREATE INDEX ON routes USING gist (geog);

CREATE TABLE members (name text, member jsonb);
INSERT INTO members VALUES
  ('points', '{"source": "points"}'),
  ('no buffer', '{"source": "points", "buffer": 0}'),
  ('wide buffer', '{"source": "points", "extent": 16, "buffer": 24}'),
  ('lines', '{"source": "lines"}'),
  ('coarse lines', '{"source": "lines", "extent": 8, "buffer": 1, "tolerance": 4}'),
  ('tangles', '{"source": "tangles"}'),
  ('coarse tangles', '{"source": "tangles", "extent": 32, "buffer": 0}'),
  ('labels', '{"source": "tangles", "labels": true}'),
  ('odd', '{"source": "odd"}'),
  ('routes', '{"source": "routes"}'),
  ('polar', '{"source": "polar"}'),
  ('unlabelled', '{"source": "unlabelled", "srid": 3857}');

-- None is missed, few are spare, each comes once and in order, and an area only picks among them.
CREATE FUNCTION compare(member jsonb, OUT drawn boolean, OUT missed bigint, OUT tight boolean,
                        OUT in_order boolean, OUT areas_agree boolean) LANGUAGE plpgsql AS $$
DECLARE
  listed tile[];
BEGIN
  PERFORM tile_publish('trial', jsonb_build_array(member));
  listed := ARRAY(SELECT tile_occupied('trial', zoom) FROM generate_series(0, 5) zoom);
  in_order := listed = ARRAY(SELECT t FROM unnest(listed) t GROUP BY t ORDER BY tile_z(t), t);
  EXECUTE $q$
    SELECT count(*) > 20, count(*) FILTER (WHERE t <> ALL ($1)), cardinality($1) < 1.5 * count(*)
    FROM generate_series(0, 5) z, generate_series(0, (1 << z) - 1) x, generate_series(0, (1 << z) - 1) y,
      tile(z, x, y) t
    WHERE trial(z, x, y) <> ''$q$ INTO drawn, missed, tight USING listed;
  SELECT bool_and(ARRAY(SELECT tile_occupied('trial', 5, area))
                  = ARRAY(SELECT t FROM tile_cover(area, 5) t WHERE t = ANY (listed)))
  INTO areas_agree
  FROM (SELECT ST_Buffer(somewhere(), 9 * random()) FROM generate_series(1, 20)
        UNION ALL VALUES (ST_MakeEnvelope(170, -60, 190, 60, 4326)), ('SRID=4326;POINT(0 0)'),
                         ('SRID=4326;POINT EMPTY')) a (area);
END $$;
SELECT name, c.* FROM members, compare(member) c;

-- The same for the command's plan in other grids, with and without a box.
CREATE FUNCTION compare_in(grid text, zoom integer, columns integer, rows integer, OUT drawn boolean,
                           OUT missed bigint, OUT tight boolean, OUT boxes_agree boolean) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM tile_publish('trial', '["points", "lines", "tangles", "routes", "polar"]', jsonb_build_object('grid', grid));
  EXECUTE $q$
    SELECT count(d.x) > 20, count(*) FILTER (WHERE p.x IS NULL), count(p.x) < 1.2 * count(d.x)
    FROM (SELECT * FROM generate_series(0, $2 - 1) x, generate_series(0, $3 - 1) y WHERE trial($1, x, y) <> '') d
      FULL JOIN (SELECT * FROM _tile_export_plan('trial', 0, $1, '{}') WHERE z = $1) p USING (x, y)$q$
    INTO drawn, missed, tight USING zoom, columns, rows;
  boxes_agree := ARRAY(SELECT (z, x, y) FROM _tile_export_plan('trial', zoom, zoom, '{-20, 40, 30, 70}') ORDER BY 1)
    = ARRAY(SELECT (z, x, y) FROM _tile_export_plan('trial', zoom, zoom, '{}')
              JOIN tile_grid_cover(ST_MakeEnvelope(-20, 40, 30, 70, 4326), zoom, grid) USING (z, x, y) ORDER BY 1);
END $$;
SELECT grid, c.*
FROM (VALUES ('WorldCRS84Quad', 4, 32, 16), ('UPSArcticWGS84Quad', 4, 16, 16), ('LonLatQuad', 4, 16, 16),
             ('CanadianNAD83_LCC', 2, 13, 14)) g (grid, zoom, columns, rows),
  compare_in(grid, zoom, columns, rows) c;

-- Each member counts at its own zooms.
CREATE TABLE berlin AS SELECT ST_Point(13.4, 52.5, 4326) AS geom;
CREATE TABLE lima AS SELECT ST_Point(-77.03, -12.05, 4326) AS geom;
SELECT tile_publish('cities', '[{"source": "berlin", "max_zoom": 7, "buffer": 0},
                                {"source": "lima", "min_zoom": 7, "buffer": 0}]');
SELECT zoom, ARRAY(SELECT tile_occupied('cities', zoom)) AS occupied,
       tile_at(b.geom, zoom) AS berlin, tile_at(l.geom, zoom) AS lima
FROM unnest('{6, 7, 8, 31}'::integer[]) zoom, berlin b, lima l;

-- The command's plan has the same tiles, for a plain table too, in the order of PMTiles.
SELECT tile_publish('trial', '["odd"]');
SELECT ARRAY(SELECT tile(z, x, y) FROM _tile_export_plan('odd', 2, 8, '{}'))
       = ARRAY(SELECT t FROM generate_series(2, 8) zoom, tile_occupied('trial', zoom) t
               ORDER BY tile_pmtiles_id(t)) AS same;

-- Cost follows the data: a small area of a huge polygon, and a small area by the index.
SELECT count(*) = tile_count(ST_MakeEnvelope(80, 0, 80.0001, 0.0001, 4326), 28) AS whole
FROM tile_occupied('trial', 28, ST_MakeEnvelope(80, 0, 80.0001, 0.0001, 4326));
CREATE TABLE many (geom geometry(Point, 4326));
INSERT INTO many SELECT somewhere() FROM generate_series(1, 20000);
CREATE INDEX ON many USING gist (geom);
ANALYZE many;
SELECT tile_publish('crowd', '["many"]');
BEGIN;
SELECT pg_stat_get_xact_tuples_returned('many'::regclass) AS scanned \gset
SELECT count(*) > 5 AS some FROM tile_occupied('crowd', 12, ST_MakeEnvelope(-5, -5, 5, 5, 4326));
SELECT pg_stat_get_xact_tuples_returned('many'::regclass) - :scanned AS scanned;
COMMIT;

-- A sort that spills gives the same.
SELECT md5(string_agg(t::text, ' ')) AS in_memory FROM tile_occupied('crowd', 16) t \gset
SET work_mem = '64kB';
SELECT md5(string_agg(t::text, ' ')) = :'in_memory' AS same FROM tile_occupied('crowd', 16) t;
RESET work_mem;

SELECT count(*) FROM tile_occupied(NULL, 1);
SELECT count(*) FROM tile_occupied('cities', NULL);
SELECT tile_occupied('cities', 32);
SELECT tile_occupied('berlin', 1);
SELECT tile_occupied('trial', 31);
SET maptile.max_tiles = 100;
SELECT tile_occupied('crowd', 10);
RESET maptile.max_tiles;

-- It tells no more than the tileset's function does.
CREATE ROLE regress_occupied;
GRANT USAGE ON SCHEMA occupied TO regress_occupied;
SELECT tile_publish('granted', '["berlin"]', '{"cache": true}'),
       tile_publish('withheld', '["lima"]', '{"cache": true}');
GRANT EXECUTE ON FUNCTION granted TO regress_occupied;
SET ROLE regress_occupied;
SELECT tile_occupied('granted', 0);
SELECT tile_occupied('withheld', 0);
SELECT tile_occupied('cities', 0);
SELECT * FROM _tile_export_plan('withheld', 0, 0, '{}');
SELECT * FROM _tile_export_plan('berlin', 0, 0, '{}');
SELECT _tile_export_json('berlin', true);
RESET ROLE;

SELECT count(tile_unpublish(name)) FROM unnest('{trial, cities, crowd, granted, withheld}'::text[]) name;
DROP SCHEMA occupied CASCADE;
DROP ROLE regress_occupied;
