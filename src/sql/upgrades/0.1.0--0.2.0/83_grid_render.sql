-- Rendering on other grids

CREATE FUNCTION tile_grid_render(
    source regclass, z integer, x integer, y integer, grid text, options jsonb DEFAULT '{}')
  RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_grid_render(regclass, integer, integer, integer, text, jsonb) IS
  'tile_render for a tile of any grid';

CREATE FUNCTION _tile_grid_render_add(internal, anyelement, integer, integer, integer, text)
  RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_render_add' LANGUAGE C STABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_grid_render_add(
    internal, anyelement, integer, integer, integer, text) IS 'adds a row to a layer';

CREATE AGGREGATE tile_grid_render_agg(
    "row" anyelement, z integer, x integer, y integer, grid text) (
  SFUNC = _tile_grid_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_grid_render_agg(anyelement, integer, integer, integer, text) IS
  'tile_render_agg for a tile of any grid';

CREATE FUNCTION _tile_grid_render_add(internal, anyelement, integer, integer, integer, text, jsonb)
  RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_render_add' LANGUAGE C STABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_grid_render_add(
    internal, anyelement, integer, integer, integer, text, jsonb) IS 'adds a row to a layer';

CREATE AGGREGATE tile_grid_render_agg(
    "row" anyelement, z integer, x integer, y integer, grid text, options jsonb) (
  SFUNC = _tile_grid_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_grid_render_agg(anyelement, integer, integer, integer, text, jsonb) IS
  'tile_render_agg for a tile of any grid';
