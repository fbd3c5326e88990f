\echo Use "CREATE EXTENSION maptile CASCADE" to load this file. \quit

-- Bodies in SQL are written in the standard's form, which binds their names now. So they inline, and
-- work on any search path, a restore's empty one too.
--
-- A function of a geometry has two twins: one for geography, and one for text, which is what a bare
-- literal resolves to. Names that start with an underscore are for the planner and for our own queries.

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

-- Quadkey order, and the index classes

CREATE FUNCTION tile_eq(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_eq(tile, tile) IS 'implements =';

CREATE FUNCTION tile_ne(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_ne(tile, tile) IS 'implements <>';

CREATE FUNCTION tile_lt(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_lt(tile, tile) IS 'implements <';

CREATE FUNCTION tile_le(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_le(tile, tile) IS 'implements <=';

CREATE FUNCTION tile_gt(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_gt(tile, tile) IS 'implements >';

CREATE FUNCTION tile_ge(tile, tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_ge(tile, tile) IS 'implements >=';

CREATE OPERATOR = (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_eq, COMMUTATOR = =, NEGATOR = <>,
  RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (tile, tile) IS 'equal';

CREATE OPERATOR <> (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_ne, COMMUTATOR = <>, NEGATOR = =,
  RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (tile, tile) IS 'not equal';

CREATE OPERATOR < (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_lt, COMMUTATOR = >, NEGATOR = >=,
  RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (tile, tile) IS 'before in quadkey order';

CREATE OPERATOR <= (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_le, COMMUTATOR = >=, NEGATOR = >,
  RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (tile, tile) IS 'before or equal in quadkey order';

CREATE OPERATOR > (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_gt, COMMUTATOR = <, NEGATOR = <=,
  RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (tile, tile) IS 'after in quadkey order';

CREATE OPERATOR >= (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_ge, COMMUTATOR = <=, NEGATOR = <,
  RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (tile, tile) IS 'after or equal in quadkey order';

CREATE FUNCTION tile_cmp(tile, tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_cmp(tile, tile) IS 'compares in quadkey order';

CREATE FUNCTION tile_sortsupport(internal) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_sortsupport(internal) IS 'sort support';

CREATE FUNCTION tile_hash(tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_hash(tile) IS 'the hash';

CREATE FUNCTION tile_hash_extended(tile, bigint) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION tile_hash_extended(tile, bigint) IS 'the hash with a seed';

CREATE OPERATOR CLASS tile_ops DEFAULT FOR TYPE tile USING btree AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 tile_cmp(tile, tile),
  FUNCTION 2 tile_sortsupport(internal),
  FUNCTION 4 pg_catalog.btequalimage(oid);

CREATE OPERATOR CLASS tile_ops DEFAULT FOR TYPE tile USING hash AS
  OPERATOR 1 =,
  FUNCTION 1 tile_hash(tile),
  FUNCTION 2 tile_hash_extended(tile, bigint);

CREATE OPERATOR CLASS tile_minmax_ops DEFAULT FOR TYPE tile USING brin AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 pg_catalog.brin_minmax_opcinfo(internal),
  FUNCTION 2 pg_catalog.brin_minmax_add_value(internal, internal, internal, internal),
  FUNCTION 3 pg_catalog.brin_minmax_consistent(internal, internal, internal),
  FUNCTION 4 pg_catalog.brin_minmax_union(internal, internal, internal);

CREATE FUNCTION tile_smaller(tile, tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_smaller(tile, tile) IS 'the first of two tiles in quadkey order';

CREATE AGGREGATE min(tile) (
  SFUNC = tile_smaller, STYPE = tile, COMBINEFUNC = tile_smaller, SORTOP = <, PARALLEL = SAFE
);
COMMENT ON AGGREGATE min(tile) IS 'the first tile in quadkey order';

CREATE FUNCTION tile_larger(tile, tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_larger(tile, tile) IS 'the last of two tiles in quadkey order';

CREATE AGGREGATE max(tile) (
  SFUNC = tile_larger, STYPE = tile, COMBINEFUNC = tile_larger, SORTOP = >, PARALLEL = SAFE
);
COMMENT ON AGGREGATE max(tile) IS 'the last tile in quadkey order';

-- From a point to its tile, and from a tile to the ground

CREATE FUNCTION tile_at(lon float8, lat float8, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_lonlat' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(float8, float8, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom geometry, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_point' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(geometry, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom geography, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_at_point' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_at(geography, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_at(geom text, zoom integer) RETURNS tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_at(geom::geometry, zoom);
COMMENT ON FUNCTION tile_at(text, integer) IS 'the tile that owns a point';

CREATE FUNCTION tile_bounds(
    t tile, OUT west float8, OUT south float8, OUT east float8, OUT north float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_bounds(tile) IS 'the edges in degrees';

CREATE FUNCTION tile_envelope(t tile, srid integer DEFAULT 3857, margin float8 DEFAULT 0)
  RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION tile_envelope(tile, integer, float8) IS 'the outline as a polygon';

CREATE FUNCTION tile_to_geometry(t tile) RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION tile_to_geometry(tile) IS 'implements the cast to geometry';

CREATE CAST (tile AS geometry) WITH FUNCTION tile_to_geometry(tile);
COMMENT ON CAST (tile AS geometry) IS 'the envelope in EPSG:3857';

CREATE FUNCTION tile_center(t tile, srid integer DEFAULT 3857) RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_center(tile, integer) IS 'the point in the middle of the tile''s image';

CREATE FUNCTION tile_area(t tile) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_area(tile) IS 'square metres on the WGS 84 ellipsoid';

-- Pixels and scale

CREATE FUNCTION tile_world_size(zoom float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_size(float8, float8) IS 'the world''s side in pixels';

CREATE FUNCTION tile_world_pixel(
    lon float8, lat float8, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_pixel(float8, float8, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom geometry, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_world_pixel(geometry, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom geography, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_world_pixel(geography, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_point_world_pixel(
    geom text, zoom float8, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_point_world_pixel(geom::geometry, zoom, size);
COMMENT ON FUNCTION tile_point_world_pixel(text, float8, float8) IS
  'a point''s position in the world image';

CREATE FUNCTION tile_world_lonlat(
    px float8, py float8, zoom float8, size float8 DEFAULT 256, OUT lon float8, OUT lat float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_world_lonlat(float8, float8, float8, float8) IS
  'the point at a position in the world image';

CREATE FUNCTION tile_pixel(
    lon float8, lat float8, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_pixel(float8, float8, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom geometry, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_pixel(geometry, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom geography, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_point_pixel(geography, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_point_pixel(
    geom text, t tile, size float8 DEFAULT 256, OUT px float8, OUT py float8)
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN tile_point_pixel(geom::geometry, t, size);
COMMENT ON FUNCTION tile_point_pixel(text, tile, float8) IS
  'a point''s position in a tile''s image';

CREATE FUNCTION tile_lonlat(
    px float8, py float8, t tile, size float8 DEFAULT 256, OUT lon float8, OUT lat float8)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_lonlat(float8, float8, tile, float8) IS
  'the point at a position in a tile''s image';

CREATE FUNCTION tile_from_pixel(px float8, py float8, zoom integer, size float8 DEFAULT 256)
  RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_from_pixel(float8, float8, integer, float8) IS
  'the tile that holds a position in the world image';

CREATE FUNCTION tile_resolution(zoom float8, lat float8 DEFAULT 0, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_resolution(float8, float8, float8) IS 'ground metres per pixel';

CREATE FUNCTION tile_scale(
    zoom float8, lat float8 DEFAULT 0, dpi float8 DEFAULT 96, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_scale(float8, float8, float8, float8) IS 'the scale denominator';

CREATE FUNCTION tile_zoom_for_resolution(
    resolution float8, lat float8 DEFAULT 0, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_zoom_for_resolution(float8, float8, float8) IS
  'the fractional zoom that has this many ground metres per pixel';

CREATE FUNCTION tile_zoom_for_scale(
    scale float8, lat float8 DEFAULT 0, dpi float8 DEFAULT 96, size float8 DEFAULT 256)
  RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_zoom_for_scale(float8, float8, float8, float8) IS
  'the fractional zoom that has this scale denominator';

CREATE FUNCTION tile_zoom_to_fit(
    geom geometry, width float8, height float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_zoom_to_fit(geometry, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION tile_zoom_to_fit(
    geom geography, width float8, height float8, size float8 DEFAULT 256) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_zoom_to_fit(geography, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION tile_zoom_to_fit(geom text, width float8, height float8, size float8 DEFAULT 256)
  RETURNS float8
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
  RETURN tile_zoom_to_fit(geom::geometry, width, height, size);
COMMENT ON FUNCTION tile_zoom_to_fit(text, float8, float8, float8) IS
  'the greatest fractional zoom at which a shape fits a window';

CREATE FUNCTION _tile_viewport_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_viewport_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_viewport_support(internal) IS 'planner support for tile_viewport';

CREATE FUNCTION tile_viewport(
    lon float8, lat float8, zoom integer, width float8, height float8, size float8 DEFAULT 256,
    OUT tile tile, OUT px float8, OUT py float8) RETURNS SETOF record
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 20 SUPPORT _tile_viewport_support;
COMMENT ON FUNCTION tile_viewport(float8, float8, integer, float8, float8, float8) IS
  'the tiles of a window, and where their corners are drawn';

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

-- Hierarchy

CREATE FUNCTION tile_parent(t tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_parent(tile) IS 'the tile one zoom up; null for the root';

CREATE FUNCTION tile_parent(t tile, zoom integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_parent(tile, integer) IS 'the ancestor at a zoom';

CREATE FUNCTION _tile_children_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_children_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_children_support(internal) IS 'planner support for tile_children';

CREATE FUNCTION tile_children(t tile) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 4 SUPPORT _tile_children_support;
COMMENT ON FUNCTION tile_children(tile) IS 'the four tiles one zoom down';

CREATE FUNCTION tile_children(t tile, zoom integer) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 256 SUPPORT _tile_children_support;
COMMENT ON FUNCTION tile_children(tile, integer) IS 'the descendants at a zoom';

CREATE FUNCTION _tile_ancestors_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_ancestors_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_ancestors_support(internal) IS 'planner support for tile_ancestors';

CREATE FUNCTION tile_ancestors(t tile) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 16 SUPPORT _tile_ancestors_support;
COMMENT ON FUNCTION tile_ancestors(tile) IS 'every tile above, root first';

CREATE FUNCTION _tile_neighbors_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_neighbors_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_neighbors_support(internal) IS 'planner support for tile_neighbors';

CREATE FUNCTION tile_neighbors(t tile, distance integer DEFAULT 1) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 8 SUPPORT _tile_neighbors_support;
COMMENT ON FUNCTION tile_neighbors(tile, integer) IS
  'the other tiles of the same zoom within some steps';

CREATE FUNCTION _tile_compact_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_compact_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_compact_support(internal) IS 'planner support for tile_compact';

CREATE FUNCTION tile_compact(tiles tile[]) RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  ROWS 100 SUPPORT _tile_compact_support;
COMMENT ON FUNCTION tile_compact(tile[]) IS 'the fewest tiles with the same area';

CREATE FUNCTION tile_offset(t tile, dx integer, dy integer) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_offset(tile, integer, integer) IS
  'the tile some steps east and south; null off the map';

CREATE FUNCTION tile_distance(a tile, b tile) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_distance(tile, tile) IS 'king''s moves between tiles of one zoom';

CREATE FUNCTION tile_last_descendant(t tile) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_last_descendant(tile) IS 'the last tile within this one, in quadkey order';

CREATE FUNCTION _tile_lineage(t tile) RETURNS tile[]
  AS 'MODULE_PATHNAME', 'tile_lineage' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_lineage(tile) IS 'a tile and its ancestors';

-- The operators never raise an error, so indexes serve them under row-level security too.

CREATE FUNCTION _tile_within_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_within_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_within_support(internal) IS 'planner support for <@';

CREATE FUNCTION _tile_contains_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_contains_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_contains_support(internal) IS 'planner support for @>';

CREATE FUNCTION _tile_overlaps_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_overlaps_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_overlaps_support(internal) IS 'planner support for &&';

CREATE FUNCTION _tile_within_range_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_within_range_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_within_range_support(internal) IS
  'planner support for _tile_within_range';

CREATE FUNCTION _tile_containment_sel(internal, oid, internal, integer) RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_containment_sel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_containment_sel(internal, oid, internal, integer) IS
  'restriction selectivity of <@ and @>';

CREATE FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal)
  RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_containment_joinsel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of <@ and @>';

CREATE FUNCTION tile_within(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_within_support;
COMMENT ON FUNCTION tile_within(tile, tile) IS 'implements <@';

CREATE FUNCTION tile_contains(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_contains_support;
COMMENT ON FUNCTION tile_contains(tile, tile) IS 'implements @>';

CREATE FUNCTION tile_overlaps(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_overlaps_support;
COMMENT ON FUNCTION tile_overlaps(tile, tile) IS 'implements &&';

CREATE FUNCTION _tile_within_range(a tile, b tile) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_within' LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE
  SUPPORT _tile_within_range_support;
COMMENT ON FUNCTION _tile_within_range(tile, tile) IS
  '<@ beside the range that stands for it in a join';

CREATE OPERATOR <@ (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_within, COMMUTATOR = @>,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
);
COMMENT ON OPERATOR <@ (tile, tile) IS 'is contained by, or equal';

CREATE OPERATOR @> (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_contains, COMMUTATOR = <@,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
);
COMMENT ON OPERATOR @> (tile, tile) IS 'contains, or equal';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_overlaps, COMMUTATOR = &&, RESTRICT = areasel,
  JOIN = areajoinsel
);
COMMENT ON OPERATOR && (tile, tile) IS 'either contains the other';

-- Sampling

CREATE FUNCTION _tile_sample_next(key tile, t tile, depth integer, margin float8) RETURNS tile
  AS 'MODULE_PATHNAME', 'tile_sample_next' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_next(tile, tile, integer, float8) IS
  'the key at which tile_sample goes on after this one';

CREATE FUNCTION _tile_sample_keeps(key tile, t tile, depth integer, margin float8) RETURNS boolean
  AS 'MODULE_PATHNAME', 'tile_sample_keeps' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_keeps(tile, tile, integer, float8) IS
  'whether tile_sample wants a row with this key';

CREATE FUNCTION _tile_sample_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_sample_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_sample_support(internal) IS 'planner support for tile_sample';

CREATE FUNCTION tile_sample(
    source anyelement, tile_column text, t tile, depth integer DEFAULT 6, margin float8 DEFAULT 0)
  RETURNS SETOF anyelement
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000 SUPPORT _tile_sample_support;
COMMENT ON FUNCTION tile_sample(anyelement, text, tile, integer, float8) IS
  'an even sample of a table''s rows in a tile';

-- From a geometry to its tiles

CREATE FUNCTION _tile_cover_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_support(internal) IS 'planner support for tile_cover';

CREATE FUNCTION tile_cover(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_support;
COMMENT ON FUNCTION tile_cover(geometry, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION tile_cover(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_support;
COMMENT ON FUNCTION tile_cover(geography, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION tile_cover(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC SELECT tile_cover(geom::geometry, zoom, mode, margin); END;
COMMENT ON FUNCTION tile_cover(text, integer, text, float8) IS 'a shape''s tiles at a zoom';

CREATE FUNCTION _tile_cover_compact_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_compact_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_compact_support(internal) IS
  'planner support for tile_cover_compact';

CREATE FUNCTION tile_cover_compact(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_compact_support;
COMMENT ON FUNCTION tile_cover_compact(geometry, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_cover_compact(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_compact_support;
COMMENT ON FUNCTION tile_cover_compact(geography, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_cover_compact(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS SETOF tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC SELECT tile_cover_compact(geom::geometry, zoom, mode, margin); END;
COMMENT ON FUNCTION tile_cover_compact(text, integer, text, float8) IS
  'the area of a shape''s cover in the fewest tiles';

CREATE FUNCTION tile_count(
    geom geometry, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION tile_count(geometry, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION tile_count(
    geom geography, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION tile_count(geography, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION tile_count(
    geom text, zoom integer, mode text DEFAULT 'intersects', margin float8 DEFAULT 0) RETURNS bigint
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 200
  RETURN tile_count(geom::geometry, zoom, mode, margin);
COMMENT ON FUNCTION tile_count(text, integer, text, float8) IS
  'how many tiles a shape''s cover has';

CREATE FUNCTION _tile_cover_bbox_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_cover_bbox_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_cover_bbox_support(internal) IS 'planner support for tile_cover_bbox';

CREATE FUNCTION tile_cover_bbox(west float8, south float8, east float8, north float8, zoom integer)
  RETURNS SETOF tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_cover_bbox_support;
COMMENT ON FUNCTION tile_cover_bbox(float8, float8, float8, float8, integer) IS
  'the tiles of a box in degrees';

CREATE FUNCTION tile_enclosing(geom geometry) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_enclosing(geometry) IS 'the smallest tile that holds a shape';

CREATE FUNCTION tile_enclosing(geom geography) RETURNS tile
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_enclosing(geography) IS 'the smallest tile that holds a shape';

CREATE FUNCTION tile_enclosing(geom text) RETURNS tile
  LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
  RETURN tile_enclosing(geom::geometry);
COMMENT ON FUNCTION tile_enclosing(text) IS 'the smallest tile that holds a shape';

-- Selecting a tile's features

CREATE FUNCTION _tile_search_geometry(t tile, margin float8, srid integer, box integer)
  RETURNS geometry
  AS 'MODULE_PATHNAME', 'tile_search_geometry' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_search_geometry(tile, float8, integer, integer) IS
  'one of the boxes in which an index finds a tile''s features, or null';

-- The same, but volatile, so that the planner does not look inside.
CREATE FUNCTION _tile_search_small(t tile, margin float8, srid integer, box integer)
  RETURNS geometry
  AS 'MODULE_PATHNAME', 'tile_search_geometry' LANGUAGE C VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_search_small(tile, float8, integer, integer) IS
  '_tile_search_geometry for a tile that is known to have few rows';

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
  RESTRICT = _tile_filter_sel, JOIN = contjoinsel
);
COMMENT ON OPERATOR && (geometry, tile) IS 'the feature may have a part in the tile';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = geometry, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = contjoinsel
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
  RESTRICT = _tile_filter_sel, JOIN = contjoinsel
);
COMMENT ON OPERATOR && (geography, tile) IS 'the feature may have a part in the tile';

CREATE OPERATOR && (
  LEFTARG = tile, RIGHTARG = geography, FUNCTION = tile_bbox_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_filter_sel, JOIN = contjoinsel
);
COMMENT ON OPERATOR && (tile, geography) IS 'the feature may have a part in the tile';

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
