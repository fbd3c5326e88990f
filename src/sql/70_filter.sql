-- Selecting a tile's features

CREATE FUNCTION _tile_search_geometry(t tile, margin float8, srid integer, box integer)
  RETURNS geometry
  AS 'MODULE_PATHNAME', 'tile_search_geometry' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_search_geometry(tile, float8, integer, integer) IS
  'one of the boxes in which an index finds a tile''s features, or null';

CREATE FUNCTION _tile_search_geography(t tile, margin float8, srid integer) RETURNS geography
  AS 'MODULE_PATHNAME', 'tile_search_geography' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_search_geography(tile, float8, integer) IS
  'the box in which an index finds a tile''s features';

CREATE FUNCTION _tile_filter_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_filter_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_filter_support(internal) IS 'planner support for the filters';

CREATE FUNCTION _tile_filter_sel(internal, oid, internal, integer) RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_filter_sel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_filter_sel(internal, oid, internal, integer) IS
  'restriction selectivity of && with a feature';

CREATE FUNCTION _tile_filter_joinsel(internal, oid, internal, smallint, internal) RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_filter_joinsel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_filter_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of && with a feature';

CREATE FUNCTION tile_bbox_intersects(
    geom geometry, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_intersects(geometry, tile, float8, integer) IS
  'true for every feature with a part in the tile, and for some near misses';

CREATE FUNCTION tile_bbox_intersects(
    geom geography, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_intersects(geography, tile, float8, integer) IS
  'true for every feature with a part in the tile, and for some near misses';

CREATE FUNCTION tile_bbox_intersects(
    geom text, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0) RETURNS boolean
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_bbox_intersects(geom::geometry, t, margin, srid);
COMMENT ON FUNCTION tile_bbox_intersects(text, tile, float8, integer) IS
  'true for every feature with a part in the tile, and for some near misses';

CREATE FUNCTION tile_intersects(
    geom geometry, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 50 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_intersects(geometry, tile, float8, integer) IS
  'whether the tile is in the feature''s cover';

CREATE FUNCTION tile_intersects(
    geom geography, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 50 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_intersects(geography, tile, float8, integer) IS
  'whether the tile is in the feature''s cover';

CREATE FUNCTION tile_intersects(geom text, t tile, margin float8 DEFAULT 0, srid integer DEFAULT 0)
  RETURNS boolean
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 50
  RETURN tile_intersects(geom::geometry, t, margin, srid);
COMMENT ON FUNCTION tile_intersects(text, tile, float8, integer) IS
  'whether the tile is in the feature''s cover';

CREATE FUNCTION tile_bbox_overlaps(geom geometry, t tile) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_feature_overlaps_tile' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_overlaps(geometry, tile) IS 'implements &&';

CREATE FUNCTION tile_bbox_overlaps(t tile, geom geometry) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_overlaps_feature' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_overlaps(tile, geometry) IS 'implements &&';

CREATE OPERATOR && (
  LEFTARG = geometry, RIGHTARG = tile, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = _tile_filter_joinsel
);
COMMENT ON OPERATOR && (geometry, tile) IS 'the feature may have a part in the tile';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = geometry, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = _tile_filter_joinsel
);
COMMENT ON OPERATOR && (tile, geometry) IS 'the feature may have a part in the tile';

CREATE FUNCTION tile_bbox_overlaps(geom geography, t tile) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_feature_overlaps_tile' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_overlaps(geography, tile) IS 'implements &&';

CREATE FUNCTION tile_bbox_overlaps(t tile, geom geography) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_overlaps_feature' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_bbox_overlaps(tile, geography) IS 'implements &&';

CREATE OPERATOR && (
  LEFTARG = geography, RIGHTARG = tile, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = _tile_filter_joinsel
);
COMMENT ON OPERATOR && (geography, tile) IS 'the feature may have a part in the tile';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = geography, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = _tile_filter_joinsel
);
COMMENT ON OPERATOR && (tile, geography) IS 'the feature may have a part in the tile';
