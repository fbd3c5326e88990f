-- Vector tiles

CREATE FUNCTION tile_mvtgeom(
    geom geometry, t tile, extent integer DEFAULT 4096, buffer integer DEFAULT 256) RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_mvtgeom(geometry, tile, integer, integer) IS
  'a feature on a vector tile''s grid, for ST_AsMVT';

CREATE FUNCTION tile_mvtgeom(
    geom geography, t tile, extent integer DEFAULT 4096, buffer integer DEFAULT 256)
  RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_mvtgeom(geography, tile, integer, integer) IS
  'a feature on a vector tile''s grid, for ST_AsMVT';

CREATE FUNCTION tile_mvtgeom(
    geom text, t tile, extent integer DEFAULT 4096, buffer integer DEFAULT 256) RETURNS geometry
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
  RETURN tile_mvtgeom(geom::geometry, t, extent, buffer);
COMMENT ON FUNCTION tile_mvtgeom(text, tile, integer, integer) IS
  'a feature on a vector tile''s grid, for ST_AsMVT';

-- Drawing drops the near misses anyway, so tile_mvt need not check an index's rows again.
CREATE FUNCTION _tile_may_draw_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_may_draw_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_may_draw_support(internal) IS 'planner support for _tile_may_draw';

CREATE FUNCTION _tile_may_draw(geom geometry, t tile, margin float8, srid integer) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_bbox_intersects' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_may_draw_support;
COMMENT ON FUNCTION _tile_may_draw(geometry, tile, float8, integer) IS
  'tile_bbox_intersects, with near misses that depend on the plan';

CREATE FUNCTION tile_mvt(
    source regclass, t tile, columns text[] DEFAULT NULL, geom_column text DEFAULT NULL,
    id_column text DEFAULT NULL, layer text DEFAULT NULL, extent integer DEFAULT 4096,
    buffer integer DEFAULT 256, srid integer DEFAULT 0) RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000;
COMMENT ON FUNCTION tile_mvt(regclass, tile, text[], text, text, text, integer, integer, integer) IS
  'a table or a view as one layer of a vector tile';
