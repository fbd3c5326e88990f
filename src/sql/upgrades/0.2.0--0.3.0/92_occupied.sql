-- What the maptile command asks

CREATE FUNCTION _tile_export_version(source text) RETURNS text
  AS 'MODULE_PATHNAME', 'tile_export_version' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_version(text) IS
  'changes with anything but rows that could change the tiles of a tileset or a table';

CREATE FUNCTION _tile_export_check(source text, version text) RETURNS void
  AS 'MODULE_PATHNAME', 'tile_export_check' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION _tile_export_check(text, text) IS 'fails if a source has another version now';

CREATE FUNCTION _tile_export_tile(
    source text, version text, z integer, x integer, y integer, is_last_zoom boolean,
    OUT mvt bytea, OUT thinned text)
  AS 'MODULE_PATHNAME', 'tile_export_tile' LANGUAGE C STABLE STRICT COST 10000;
COMMENT ON FUNCTION _tile_export_tile(text, text, integer, integer, integer, boolean) IS
  'a tile of that version and, at the last zoom, a line for each layer that is thinned';
