-- Rendering

-- Not strict: null options are the defaults.
CREATE FUNCTION tile_render(source regclass, t tile, options jsonb DEFAULT '{}') RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_render(regclass, tile, jsonb) IS
  'a table or a view as one layer of a vector tile, simplified and thinned to fit';

CREATE FUNCTION _tile_render_add(internal, anyelement, tile) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_render_add(internal, anyelement, tile) IS 'adds a row to a layer';

CREATE FUNCTION _tile_render_add(internal, anyelement, tile, jsonb) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION _tile_render_add(internal, anyelement, tile, jsonb) IS 'adds a row to a layer';

CREATE FUNCTION _tile_render_combine(internal, internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_combine' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_combine(internal, internal) IS 'joins two parts of a layer';

CREATE FUNCTION _tile_render_serialize(internal) RETURNS bytea
  AS 'MODULE_PATHNAME', 'tile_render_serialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_serialize(internal) IS 'sends a part of a layer from a worker';

CREATE FUNCTION _tile_render_deserialize(bytea, internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_render_deserialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_deserialize(bytea, internal) IS
  'receives a part of a layer from a worker';

CREATE FUNCTION _tile_render_finish(internal) RETURNS bytea
  AS 'MODULE_PATHNAME', 'tile_render_finish' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION _tile_render_finish(internal) IS 'writes a layer';

-- A hash aggregate cannot see how large these states are, so SSPACE steers the planner from one
-- with many groups.
CREATE AGGREGATE tile_render_agg("row" anyelement, t tile) (
  SFUNC = _tile_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_render_agg(anyelement, tile) IS 'tile_render for the rows of any query';

CREATE AGGREGATE tile_render_agg("row" anyelement, t tile, options jsonb) (
  SFUNC = _tile_render_add, STYPE = internal, SSPACE = 1000000,
  FINALFUNC = _tile_render_finish, FINALFUNC_MODIFY = READ_WRITE, PARALLEL = SAFE,
  COMBINEFUNC = _tile_render_combine,
  SERIALFUNC = _tile_render_serialize, DESERIALFUNC = _tile_render_deserialize
);
COMMENT ON AGGREGATE tile_render_agg(anyelement, tile, jsonb) IS
  'tile_render for the rows of any query';
