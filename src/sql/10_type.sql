-- The type

CREATE TYPE tile;

CREATE FUNCTION tile_in(cstring) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_in(cstring) IS 'reads z/x/y';

CREATE FUNCTION tile_out(tile) RETURNS cstring
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_out(tile) IS 'writes z/x/y';

CREATE FUNCTION tile_recv(internal) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_recv(internal) IS 'reads the binary form';

CREATE FUNCTION tile_send(tile) RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_send(tile) IS 'writes the binary form';

CREATE TYPE tile (
  INPUT = tile_in, OUTPUT = tile_out, RECEIVE = tile_recv, SEND = tile_send,
  INTERNALLENGTH = 8, PASSEDBYVALUE, ALIGNMENT = double
);
COMMENT ON TYPE tile IS 'a web-map tile, written z/x/y';

CREATE FUNCTION tile(z integer, x integer, y integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_make' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile(integer, integer, integer) IS 'the tile of a zoom, column and row';

CREATE FUNCTION tile_z(t tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_z(tile) IS 'the zoom';

CREATE FUNCTION tile_x(t tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_x(tile) IS 'the column, counted east from 180 W';

CREATE FUNCTION tile_y(t tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_y(tile) IS 'the row, counted south from the top';
