-- Views that call every public function on a small table.
CREATE TABLE spots (id integer PRIMARY KEY, geom geometry(Point, 4326), grid geometry(Point, 27700),
                    t tile GENERATED ALWAYS AS (tile_at(geom, 31)) STORED);
INSERT INTO spots (id, geom, grid)
SELECT i, p, ST_Transform(p, 27700)
FROM generate_series(1, 2000) i, ST_Point(-2 + 3 * sin(i), 54 + 4 * cos(i * 1.7), 4326) p;
CREATE INDEX ON spots USING gist (geom);
CREATE INDEX ON spots USING gist (grid);
CREATE INDEX ON spots (t);
ANALYZE spots;
DO $$ BEGIN PERFORM tile_publish('public.spot_tiles', '[{"source": "spots", "geom_column": "geom"}]'); END $$;

CREATE VIEW per_row AS
SELECT id, ROW(
  tile(tile_z(u), tile_x(u), tile_y(u)), tile_at(ST_X(geom), ST_Y(geom), 9), tile_at(grid, 20), tile_at(geom::text, 9),
  tile_bounds(u), tile_envelope(u, 27700), u::geometry, tile_center(u), tile_area(u), tile_world_size(id % 9),
  tile_world_pixel(id, 3, 4), tile_world_lonlat(id, 3, 4), tile_pixel(id, 3, u), tile_lonlat(id, 3, u),
  tile_point_world_pixel(geom, 4), tile_point_pixel(geom::geography, u), tile_from_pixel(id, 3, 4),
  tile_zoom_for_resolution(tile_resolution(id % 9)), tile_zoom_for_scale(tile_scale(id % 9)),
  tile_zoom_to_fit(disc, 800, 600), ARRAY(SELECT tile_viewport(id, 3, 4, 300, 300)),
  tile_from_quadkey(tile_quadkey(t)), tile_from_keyhole(tile_keyhole(t)), tile_from_legacy(tile_legacy_zoom(u), 1, 1),
  tile_from_tms(9, 1, tile_tms_y(u)), tile_from_quadbin(tile_quadbin(u)), tile_from_pmtiles_id(tile_pmtiles_id(t)),
  tile_from_presto_id(tile_presto_id(u)), tile_from_url(tile_url(t, '{s}/{q}'), '{s}/{q}'),
  ARRAY(SELECT tile_children(u)), ARRAY(SELECT tile_ancestors(u)),
  ARRAY(SELECT tile_compact(ARRAY(SELECT tile_neighbors(u)))),
  tile_distance(u, tile_offset(u, id, 1)), tile_last_descendant(u), t <@ u, t @> u, t && u,
  ARRAY(SELECT tile_cover(disc, 11)), ARRAY(SELECT tile_cover_compact(disc, 12)), tile_count(disc, 13),
  ARRAY(SELECT tile_cover_bbox(id, 1, id + 1, 2, 8)), tile_enclosing(disc), geom::geography && u,
  tile_bbox_intersects(grid, '5/15/10'), tile_intersects(disc, u),
  tile_mvtgeom(disc, u), tile_mvtgeom(bow, u),
  tile_grid_at(geom, 9, 'UTM30WGS84Quad'), tile_grid_envelope(9, 1, id % 9, 'LonLatQuad'),
  tile_grid_pixel(grid, 1, 1, 0, 'WorldCRS84Quad'), tile_grid_resolution(id % 9, 'NZTM2000Quad'),
  ARRAY(SELECT c::text FROM tile_grid_cover(disc, 9, 'EuropeanETRS89_LAEAQuad') c),
  tile_grid_bbox_intersects(grid, 6, 63, 12, 'WorldCRS84Quad'), tile_grid_define(27700, 0, id, 1e6, 2))::text AS answers
FROM spots, tile_parent(t, 9) u, ST_Buffer(grid, 9000, 2) disc,
     ST_GeomFromText('CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(-5 50,-2 58,1 50),(1 50,-5 57,-5 50)))', 4326) bow;

CREATE VIEW every_function AS
SELECT (SELECT md5(string_agg(answers, '' ORDER BY id)) FROM per_row WHERE id <= 200) AS per_row,
       (SELECT ROW(count(*), min(t), max(t)) FROM spots WHERE t && '5/15/10' AND grid && tile(6, 31, 20))::text
         AS selected,
       (SELECT sum(id) FROM tile_sample(NULL::spots, 't', '5/15/10', 3)) AS sampled,
       -- Its rows come in the plan's order.
       (SELECT md5(string_agg(f::text, '' ORDER BY f::text))
        FROM tile_features(tile_mvt('spots', '5/15/10', geom_column => 'grid')) f) AS drawn,
       md5(tile_render('spots', '5/15/10', '{"geom_column": "grid", "max_bytes": 9000}')) AS rendered,
       (SELECT md5(tile_render_agg(s, '5/15/10', '{"geom_column": "geom", "rank": "t", "spacing": 64}')) FROM spots s)
         AS aggregated,
       md5(tile_grid_render('spots', 1, 1, 0, 'WorldCRS84Quad', '{"geom_column": "grid"}')) AS on_a_grid,
       (SELECT md5(tile_grid_render_agg(ROW(id, geom), 1, 1, 0, 'WorldCRS84Quad')) FROM spots) AS aggregated_on_a_grid,
       tile_json('public.spot_tiles', '/{z}/{x}/{y}') -> 'bounds' AS bounds,
       (SELECT count(*) FROM tile_occupied('public.spot_tiles', 9)) AS occupied;
