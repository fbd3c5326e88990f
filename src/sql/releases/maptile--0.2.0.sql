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
  'restriction selectivity of <@, @> and &&';

CREATE FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal)
  RETURNS float8
  AS 'MODULE_PATHNAME', 'tile_containment_joinsel' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of <@, @> and &&';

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
  '<@ beside the conditions that stand for it';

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
  LEFTARG = tile, RIGHTARG = tile, FUNCTION = tile_overlaps, COMMUTATOR = &&,
  RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel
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

-- Other grids

CREATE TABLE tile_grids (
  name text COLLATE "C" PRIMARY KEY CHECK (octet_length(name) BETWEEN 1 AND 200),
  definition jsonb NOT NULL
);
COMMENT ON TABLE tile_grids IS 'the built-in grids and your own, as OGC Tile Matrix Sets';
GRANT SELECT ON tile_grids TO PUBLIC;

-- Dumps leave out the built-in grids.
SELECT pg_extension_config_dump('tile_grids', $$WHERE name !~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$')$$);

-- The figures are those of OGC's registry, of Land Information New Zealand and of Geonovum. A row
-- gives the first level of a grid whose levels halve: its id, its tiles' width and height in pixels,
-- the width of a tile in the grid's units, and its columns and rows.
WITH quads (name, crs, axes, origin, top, deepest, width, height, side, across, down) AS (
  VALUES
    ('WebMercatorQuad', 'EPSG/0/3857', '["X", "Y"]', '[-20037508.342789244, 20037508.342789244]',
     0, 31, 256, 256, 40075016.685578488::float8, 1, 1),
    ('WorldMercatorWGS84Quad', 'EPSG/0/3395', '["E", "N"]',
     '[-20037508.342789244, 20037508.342789244]', 0, 24, 256, 256, 40075016.685578488, 1, 1),
    ('WorldCRS84Quad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 90]', 0, 23, 256, 256, 180, 2, 1),
    ('LonLatQuad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 90]', 0, 24, 256, 128, 360, 1, 1),
    ('GoogleCRS84Quad', 'OGC/1.3/CRS84', '["Lon", "Lat"]', '[-180, 180]',
     0, 24, 256, 256, 360, 1, 1),
    ('EuropeanETRS89_LAEAQuad', 'EPSG/0/3035', '["Y", "X"]', '[5500000, 2000000]',
     0, 15, 256, 256, 4500000, 1, 1),
    ('UPSArcticWGS84Quad', 'EPSG/0/5041', '["E", "N"]', '[-14440759.350252, 18440759.350252]',
     0, 24, 256, 256, 32881518.700504, 1, 1),
    ('UPSAntarcticWGS84Quad', 'EPSG/0/5042', '["E", "N"]', '[-14440759.350252, 18440759.350252]',
     0, 24, 256, 256, 32881518.700504, 1, 1),
    ('NZTM2000Quad', 'EPSG/0/2193', '["N", "E"]', '[10438190.1652, -3260586.7284]',
     0, 21, 256, 256, 10018754.171394622, 1, 1),
    ('NetherlandsRDNewQuad', 'EPSG/0/28992', '["X", "Y"]', '[-285401.92, 903401.92]',
     0, 16, 256, 256, 880803.84, 1, 1)
  UNION ALL
  SELECT
    'UTM' || to_char(zone, 'FM00') || 'WGS84Quad', 'EPSG/0/' || (32600 + zone)::text, '["E", "N"]',
    '[-9501965.72931276, 20003931.4586255]', 1, 24, 256, 256, 20003931.4586255, 1, 2
  FROM generate_series(1, 60) AS zone
),

levels (name, crs, axes, origin, id, width, height, cell, scale, across, down) AS (
  SELECT
    q.name, q.crs, q.axes, q.origin, q.top + i, q.width, q.height, q.side / q.width / 2 ^ i,
    q.side / q.width / 2 ^ i / 0.00028 * CASE WHEN q.crs ~ 'CRS84' THEN 111319.49079327358 ELSE 1 END,
    q.across::bigint << i, q.down::bigint << i
  FROM quads AS q, generate_series(0, q.deepest - q.top) AS i
  UNION ALL
  -- Canada's scales are for 96 pixels to the inch, and 39.37 inches to the metre.
  SELECT
    'CanadianNAD83_LCC', 'EPSG/0/3978', '["E", "N"]', '[-34655800, 39310000]', c.n - 1, 256, 256,
    c.scale / (96 * 39.37)::float8, c.scale, c.across, c.down
  FROM unnest(
    ARRAY[145000000, 85000000, 50000000, 30000000, 17500000, 10000000, 6000000, 3500000, 2000000,
          1200000, 700000, 420000, 250000, 145000, 85000, 50000, 30000, 17500, 10000, 6000, 3500,
          2000, 1200, 700, 420, 250],
    ARRAY[5, 8, 13, 21, 36, 62, 103, 177, 309, 515, 882, 1470, 2469, 4257, 7262, 12344, 20574,
          35269, 61720, 102866, 176341, 308596, 514327, 881703, 1469505, 2468768],
    ARRAY[5, 8, 14, 22, 38, 66, 110, 188, 329, 548, 938, 1563, 2626, 4528, 7723, 13130, 21882,
          37512, 65646, 109409, 187558, 328227, 547044, 937790, 1562983, 2625811]
  ) WITH ORDINALITY AS c (scale, across, down, n)
)

INSERT INTO tile_grids
SELECT
  name,
  jsonb_build_object(
    'id', name, 'crs', 'http://www.opengis.net/def/crs/' || crs, 'orderedAxes', axes::jsonb,
    'tileMatrices', jsonb_agg(jsonb_build_object(
      'id', id::text, 'scaleDenominator', scale, 'cellSize', cell, 'pointOfOrigin', origin::jsonb,
      'tileWidth', width, 'tileHeight', height, 'matrixWidth', across, 'matrixHeight', down
    ) ORDER BY id))
FROM levels
GROUP BY name, crs, axes;

CREATE FUNCTION _tile_grid_check() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_grid_check' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_grid_check() IS 'refuses a grid that cannot be served';

CREATE TRIGGER check_definition BEFORE INSERT OR UPDATE ON tile_grids
  FOR EACH ROW EXECUTE FUNCTION _tile_grid_check();
COMMENT ON TRIGGER check_definition ON tile_grids IS 'refuses a grid that cannot be served';

CREATE FUNCTION _tile_grid_protect() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_grid_protect' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_grid_protect() IS 'refuses to change the built-in grids';

CREATE TRIGGER built_in_rows BEFORE UPDATE OR DELETE ON tile_grids
  FOR EACH ROW WHEN (old.name ~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$'))
  EXECUTE FUNCTION _tile_grid_protect();
COMMENT ON TRIGGER built_in_rows ON tile_grids IS 'keeps the built-in grids';

CREATE TRIGGER built_in_table BEFORE TRUNCATE ON tile_grids EXECUTE FUNCTION _tile_grid_protect();
COMMENT ON TRIGGER built_in_table ON tile_grids IS 'keeps the built-in grids';

CREATE FUNCTION tile_grid_define(
    srid integer, west float8, north float8, side float8, max_zoom integer) RETURNS jsonb
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_grid_define(integer, float8, float8, float8, integer) IS
  'the definition of a square quadtree';

-- The tiles of other grids. These read tile_grids, so none is immutable.

CREATE FUNCTION tile_grid_at(
    geom geometry, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_at(
    geometry, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_at(
    geom geography, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_at(
    geography, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_at(
    geom text, zoom integer, grid text, OUT z integer, OUT x integer, OUT y integer)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_at(geom::geometry, zoom, grid);
COMMENT ON FUNCTION tile_grid_at(
    text, integer, text) IS
  'the tile of a grid that holds a point, or null';

CREATE FUNCTION tile_grid_envelope(
    z integer, x integer, y integer, grid text, srid integer DEFAULT NULL, margin float8 DEFAULT 0)
  RETURNS geometry
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION tile_grid_envelope(integer, integer, integer, text, integer, float8) IS
  'a grid''s tile as a polygon';

CREATE FUNCTION tile_grid_resolution(zoom integer, grid text) RETURNS float8
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION tile_grid_resolution(integer, text) IS 'a grid''s units in a pixel';

CREATE FUNCTION tile_grid_pixel(
    geom geometry, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_pixel(
    geometry, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION tile_grid_pixel(
    geom geography, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5;
COMMENT ON FUNCTION tile_grid_pixel(
    geography, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION tile_grid_pixel(
    geom text, z integer, x integer, y integer, grid text, OUT px float8, OUT py float8)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_pixel(geom::geometry, z, x, y, grid);
COMMENT ON FUNCTION tile_grid_pixel(
    text, integer, integer, integer, text) IS
  'a point''s pixel in the image of a grid''s tile';

CREATE FUNCTION _tile_grid_cover_support(internal) RETURNS internal
  AS 'MODULE_PATHNAME', 'tile_grid_cover_support' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_cover_support(internal) IS 'planner support for tile_grid_cover';

CREATE FUNCTION tile_grid_cover(
    geom geometry, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_grid_cover_support;
COMMENT ON FUNCTION tile_grid_cover(
    geometry, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION tile_grid_cover(
    geom geography, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 10 SUPPORT _tile_grid_cover_support;
COMMENT ON FUNCTION tile_grid_cover(
    geography, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION tile_grid_cover(
    geom text, zoom integer, grid text, mode text DEFAULT 'intersects', margin float8 DEFAULT 0)
  RETURNS TABLE (z integer, x integer, y integer)
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 10
  BEGIN ATOMIC
    SELECT c.z, c.x, c.y FROM tile_grid_cover(geom::geometry, zoom, grid, mode, margin) AS c;
  END;
COMMENT ON FUNCTION tile_grid_cover(
    text, integer, text, text, float8) IS
  'a shape''s tiles at a level of a grid';

CREATE FUNCTION _tile_grid_search_geometry(
    z integer, x integer, y integer, grid text, margin float8, srid integer, box integer)
  RETURNS geometry
  AS 'MODULE_PATHNAME', 'tile_grid_search_geometry' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_search_geometry(
    integer, integer, integer, text, float8, integer, integer) IS
  'one of the boxes in which an index finds the features of a grid''s tile, or null';

CREATE FUNCTION _tile_grid_search_geography(
    z integer, x integer, y integer, grid text, margin float8, srid integer) RETURNS geography
  AS 'MODULE_PATHNAME', 'tile_grid_search_geography' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _tile_grid_search_geography(integer, integer, integer, text, float8, integer) IS
  'the box in which an index finds the features of a grid''s tile';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom geometry, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    geometry, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom geography, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE
  COST 5 SUPPORT _tile_filter_support;
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    geography, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';

CREATE FUNCTION tile_grid_bbox_intersects(
    geom text, z integer, x integer, y integer, grid text, margin float8 DEFAULT 0,
    srid integer DEFAULT 0) RETURNS boolean
  LANGUAGE sql STABLE STRICT PARALLEL SAFE COST 5
  RETURN tile_grid_bbox_intersects(geom::geometry, z, x, y, grid, margin, srid);
COMMENT ON FUNCTION tile_grid_bbox_intersects(
    text, integer, integer, integer, text, float8, integer) IS
  'true for every feature with a part in a grid''s tile, and for some near misses';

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

-- Reading vector tiles

-- Not strict: without a tile, the geometry is in grid units.
CREATE FUNCTION tile_features(mvt bytea, t tile DEFAULT NULL)
  RETURNS TABLE (layer text, id numeric, geom geometry, properties jsonb)
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION tile_features(bytea, tile) IS
  'the features of a vector tile, in EPSG:3857 if its tile is given, or else in grid units';

-- Publishing

-- Dumps name this language and _tile_note_edit(), so neither can ever change.
CREATE FUNCTION _tile_tileset_handler() RETURNS language_handler
  AS 'MODULE_PATHNAME', 'tile_tileset_handler' LANGUAGE C;
COMMENT ON FUNCTION _tile_tileset_handler() IS 'serves a tile of a tileset';

CREATE FUNCTION _tile_tileset_validator(oid) RETURNS void
  AS 'MODULE_PATHNAME', 'tile_tileset_validator' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_tileset_validator(oid) IS 'checks the form of a tileset''s definition';

CREATE TRUSTED LANGUAGE maptile HANDLER _tile_tileset_handler VALIDATOR _tile_tileset_validator;
COMMENT ON LANGUAGE maptile IS 'the functions that tile_publish makes, whose body is JSON';

CREATE FUNCTION _tile_note_edit() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_note_edit' LANGUAGE C;
COMMENT ON FUNCTION _tile_note_edit() IS 'records where a watched table was edited';

-- Only the library uses these two tables, and dumps leave their rows out. Row security with no
-- policy keeps them closed even after GRANT ... ON ALL TABLES. Vacuum must not
-- shorten them, for which it would lock everyone out.
CREATE TABLE _tile_cache (
  tileset bigint NOT NULL,
  hash bigint NOT NULL,
  z integer NOT NULL,
  x integer NOT NULL,
  y integer NOT NULL,
  fingerprint bigint NOT NULL,
  drawn_at timestamptz NOT NULL,
  seen bytea NOT NULL,
  reach bytea NOT NULL,
  mvt bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE _tile_cache ALTER mvt SET STORAGE EXTERNAL, ENABLE ROW LEVEL SECURITY;
CREATE INDEX _tile_cache_key ON _tile_cache (tileset, hash);
COMMENT ON TABLE _tile_cache IS 'the tiles that tilesets keep, each with the snapshot it was drawn in';
COMMENT ON INDEX _tile_cache_key IS 'finds a tile, or a share of a tileset''s tiles';

CREATE TABLE _tile_edits (
  log bigint NOT NULL,
  writer bigint NOT NULL,
  since bigint NOT NULL,
  earlier bytea NOT NULL,
  boxes bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE _tile_edits ALTER boxes SET STORAGE EXTERNAL, ENABLE ROW LEVEL SECURITY;
CREATE INDEX _tile_edits_key ON _tile_edits (log, writer);
COMMENT ON TABLE _tile_edits IS 'where watched tables were edited, and by which transactions';
COMMENT ON INDEX _tile_edits_key IS 'finds the records of a trigger';

CREATE FUNCTION tile_publish(name text, layers jsonb, options jsonb DEFAULT '{}')
  RETURNS regprocedure
  AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION tile_publish(text, jsonb, jsonb) IS
  'makes or replaces a function that serves tables as vector tiles';

CREATE FUNCTION tile_unpublish(name text) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION tile_unpublish(text) IS 'removes a tileset, its triggers and its cache';

CREATE FUNCTION tile_expire(name text, area geometry DEFAULT NULL) RETURNS void
  AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION tile_expire(text, geometry) IS
  'forgets a tileset''s cached tiles in an area, or all';

CREATE FUNCTION tile_json(name text, url text) RETURNS jsonb
  AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT COST 100000;
COMMENT ON FUNCTION tile_json(text, text) IS 'a tileset''s TileJSON';

CREATE FUNCTION _tile_layers_json(layers jsonb, options jsonb DEFAULT '{}') RETURNS jsonb
  AS 'MODULE_PATHNAME', 'tile_layers_json' LANGUAGE C STABLE STRICT COST 100000;
COMMENT ON FUNCTION _tile_layers_json(jsonb, jsonb) IS 'the TileJSON of layers that are not published';

CREATE FUNCTION _tile_cache_size(tileset oid, OUT tiles bigint, OUT bytes bigint)
  AS 'MODULE_PATHNAME', 'tile_cache_size' LANGUAGE C STABLE STRICT COST 1000;
COMMENT ON FUNCTION _tile_cache_size(oid) IS 'how much of a tileset''s cache is good';

CREATE VIEW tile_tilesets AS
  SELECT CASE WHEN pg_function_is_visible(p.oid) THEN quote_ident(p.proname)
              ELSE p.oid::regproc::text END COLLATE "default" AS name,
         p.prosrc::jsonb -> 'layers' AS layers,
         p.prosrc::jsonb -> 'options' AS options,
         (_tile_cache_size(p.oid)).tiles AS cached_tiles,
         (_tile_cache_size(p.oid)).bytes AS cached_bytes
  FROM (SELECT oid, proname, prosrc FROM pg_catalog.pg_proc
        WHERE prolang = (SELECT oid FROM pg_catalog.pg_language WHERE lanname = 'maptile')
        OFFSET 0) AS p;
GRANT SELECT ON tile_tilesets TO PUBLIC;
COMMENT ON VIEW tile_tilesets IS 'the published tilesets';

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
