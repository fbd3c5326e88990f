-- Publishing

GRANT REFERENCES ON _tile_cache, _tile_edits TO PUBLIC;

GRANT EXECUTE ON FUNCTION
  _tile_may_draw, _tile_search_geometry, _tile_search_geography,
  _tile_grid_search_geometry, _tile_grid_search_geography,
  tile_bbox_intersects(geography, tile, float8, integer),
  tile_grid_bbox_intersects(geometry, integer, integer, integer, text, float8, integer),
  tile_grid_bbox_intersects(geography, integer, integer, integer, text, float8, integer)
TO PUBLIC;
