-- What the maptile command asks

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
