-- Other people's names for a tile

CREATE FUNCTION tile_quadkey(t tile) RETURNS text
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_quadkey(tile) IS 'Bing''s quadkey';

CREATE FUNCTION tile_from_quadkey(quadkey text) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_quadkey(text) IS 'the tile of a quadkey';

CREATE FUNCTION tile_keyhole(t tile) RETURNS text
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_keyhole(tile) IS 'Google''s keyhole string';

CREATE FUNCTION tile_from_keyhole(keyhole text) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_keyhole(text) IS 'the tile of a keyhole string';

CREATE FUNCTION tile_legacy_zoom(t tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_legacy_zoom(tile) IS 'the zoom of Google Maps v1, 17 - z';

CREATE FUNCTION tile_from_legacy(zoom integer, x integer, y integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_legacy(integer, integer, integer) IS
  'the tile of a Google Maps v1 address';

CREATE FUNCTION tile_tms_y(t tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_tms_y(tile) IS 'the row counted from the south, as in TMS and MBTiles';

CREATE FUNCTION tile_from_tms(z integer, x integer, y integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_tms(integer, integer, integer) IS 'the tile of a TMS address';

CREATE FUNCTION tile_quadbin(t tile) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_quadbin(tile) IS 'CARTO''s quadbin';

CREATE FUNCTION tile_from_quadbin(quadbin bigint) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_quadbin(bigint) IS 'the tile of a quadbin';

CREATE FUNCTION tile_pmtiles_id(t tile) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_pmtiles_id(tile) IS 'the PMTiles v3 tile id';

CREATE FUNCTION tile_from_pmtiles_id(id bigint) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_pmtiles_id(bigint) IS 'the tile of a PMTiles v3 tile id';

CREATE FUNCTION tile_presto_id(t tile) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_presto_id(tile) IS 'Presto''s BingTile as a number';

CREATE FUNCTION tile_from_presto_id(id bigint) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_presto_id(bigint) IS 'the tile of Presto''s BingTile number';

CREATE FUNCTION tile_url(t tile, template text, subdomains text[] DEFAULT '{a,b,c}') RETURNS text
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION tile_url(tile, text, text[]) IS 'fills a URL template';

CREATE FUNCTION tile_from_url(url text, template text) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION tile_from_url(text, text) IS 'the tile that a URL names, or null';
