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
