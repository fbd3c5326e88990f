-- The tiles that hold something, and what the maptile command asks

CREATE FUNCTION tile_occupied(name text, zoom integer, area geometry DEFAULT NULL)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_occupied(text, integer, geometry) IS
  'the tiles of a zoom in which a tileset may have a feature';

CREATE FUNCTION _tile_export_source(
    source text, OUT function text, OUT relation regclass, OUT cache_bytes bigint, OUT grid text,
    OUT min_zoom integer, OUT max_zoom integer)
  AS 'MODULE_PATHNAME', 'tile_export_source' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_source(text) IS
  'finds a tileset or else a table, checks it, and locks what it reads';

CREATE FUNCTION _tile_export_json(source text, with_bounds boolean) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'tile_export_json' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_json(text, boolean) IS 'the TileJSON of a tileset or a table';

CREATE FUNCTION _tile_export_plan(source text, min_zoom integer, max_zoom integer, box float8[])
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME', 'tile_export_plan' LANGUAGE C STABLE STRICT COST 10000;
COMMENT ON FUNCTION _tile_export_plan(text, integer, integer, float8[]) IS
  'tile_occupied for a tileset or a table in any grid, over several zooms, in the order of PMTiles';

CREATE FUNCTION _tile_export_version(source text) RETURNS text
  AS 'MODULE_PATHNAME', 'tile_export_version' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_version(text) IS
  'changes with anything but rows that could change the tiles of a tileset or a table';

CREATE FUNCTION _tile_export_check(source text, version text) RETURNS void
  AS 'MODULE_PATHNAME', 'tile_export_check' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_check(text, text) IS 'fails if a source has another version now';

CREATE FUNCTION _tile_export_tiles(
    source text, version text, z integer, x integer[], y integer[], is_last_zoom boolean)
  RETURNS TABLE (mvt bytea, thinned text)
  AS 'MODULE_PATHNAME', 'tile_export_tiles' LANGUAGE C STABLE STRICT COST 10000;
COMMENT ON FUNCTION _tile_export_tiles(text, text, integer, integer[], integer[], boolean) IS
  'tiles of that version and, at the last zoom, a line for each layer that is thinned';

CREATE FUNCTION _tile_seed_tiles(tileset text, z integer, x integer[], y integer[])
  RETURNS SETOF integer
  AS 'MODULE_PATHNAME', 'tile_seed_tiles' LANGUAGE C STABLE STRICT COST 10000;
COMMENT ON FUNCTION _tile_seed_tiles(text, integer, integer[], integer[]) IS
  'puts tiles into a tileset''s cache, and gives their sizes';
