-- Each error names the value and what is allowed. The text of the messages is what is tested here.
\pset format unaligned
\pset tuples_only on
SELECT answer(expression) FROM unnest(ARRAY[
  $$'3/8/0'::tile$$, $$'32/0/0'::tile$$, $$'3,4,2'::tile$$, $$tile(3, 0, 8)$$,
  $$tile_at(45.52, -122.68, 12)$$, $$tile_at(1492237, 6894699, 12)$$, $$tile_at('-Infinity', 0, 3)$$,
  $$tile_at(0, 0, -1)$$, $$tile_at('SRID=4326;POINT(400 0)', 3)$$, $$tile_at('SRID=3857;POINT(5e7 0)', 3)$$,
  $$tile_at(ST_Point('NaN', 1, 4326), 3)$$, $$tile_at('POINT(1492237 6894699)', 3)$$,
  $$tile_at('SRID=27700;POINT(1e30 1e30)', 3)$$, $$tile_at('SRID=998999;POINT(1 1)', 3)$$,
  $$tile_at('MULTIPOINT(1 1,2 2)', 3)$$, $$tile_envelope('3/4/2', margin => -0.5)$$,
  $$tile_envelope('3/4/2', -1)$$, $$tile_envelope('2/3/1', 32631)$$,
  $$tile_world_size(31.5)$$, $$tile_from_pixel(0, 513, 1)$$, $$tile_world_lonlat('NaN', 0, 1)$$,
  $$tile_resolution(3, 91)$$, $$tile_scale(3, dpi => 0)$$, $$tile_zoom_for_resolution(0)$$,
  $$tile_zoom_to_fit('POINT(1 1)', 0, 100)$$, $$tile_from_quadkey('0142')$$, $$tile_from_keyhole('tqa')$$,
  $$tile_from_legacy(18, 0, 0)$$, $$tile_from_tms(3, 0, 8)$$, $$tile_from_quadbin(0)$$,
  $$tile_from_pmtiles_id(9223372036854775807)$$, $$tile_presto_id('24/0/0')$$, $$tile_from_presto_id(1)$$,
  $$tile_url('3/4/2', '{s}', '{}')$$, $$tile_url('3/4/2', '/{apikey}')$$, $$tile_from_url('/1', '/{z}')$$,
  $$tile_children('3/4/2', 2)$$, $$tile_neighbors('3/4/2', -1)$$, $$tile_distance('3/4/2', '4/4/2')$$,
  $$tile_count('POINT(1 1)', 3, margin => 1.5)$$, $$tile_cover_bbox(0, 10, 1, 5, 3)$$,
  $$tile_count('SRID=4326;LINESTRING(0 0,10 95)', 3)$$, $$tile_count('LINESTRING(0 0,180 0)'::geography, 3)$$,
  $$tile_intersects('POINT(1 1)', '3/4/2', 'NaN')$$, $$tile_mvtgeom('POINT(1 1)', '3/4/2', buffer => -1)$$
]) expression;

-- Every set-returning function honours the limit, to the row.
CREATE TABLE keyed AS SELECT tile_children('0/0/0', 3) AS t;
CREATE INDEX ON keyed (t);
CREATE FUNCTION under_limit(call text, most integer) RETURNS text LANGUAGE sql AS $$
  SELECT set_config('maptile.max_tiles', most::text, true);
  SELECT left(answer('SELECT count(*) FROM ' || call), 11);
$$;
SELECT call, under_limit(call, 0), under_limit(call, rows), under_limit(call, rows - 1)
FROM (VALUES ($$tile_children('3/4/2', 5)$$, 16), ($$tile_ancestors('3/4/2')$$, 3),
             ($$tile_neighbors('3/4/2')$$, 8), ($$tile_compact('{1/0/0,2/0/0,2/3/3}')$$, 2),
             ($$tile_viewport(0, 0, 3, 100, 100)$$, 4), ($$tile_cover_bbox(-1, -1, 1, 1, 3)$$, 4),
             ($$tile_cover(tile_envelope('3/4/2'), 8)$$, 1024),
             ($$tile_cover_compact(tile_envelope('3/4/2'), 4, margin => 1)$$, 13),
             ($$tile_sample(NULL::keyed, 't', '0/0/0', 2)$$, 16)) v(call, rows);
SELECT tile_children('0/0/0', 14) LIMIT 1;

-- NULL in gives NULL or no rows, and every function says what it is.
SELECT proname FROM pg_proc WHERE proname ~ '^_?tile' AND NOT proisstrict ORDER BY 1;
SELECT tile_mvt(NULL, '0/0/0') IS NULL, tile_mvt('keyed', NULL) IS NULL,
       (SELECT count(*) FROM tile_sample(NULL::keyed, 't', NULL));
SELECT count(*) FROM pg_proc WHERE proname ~ '^_?tile' AND obj_description(oid, 'pg_proc') IS NULL;
DROP TABLE keyed;
