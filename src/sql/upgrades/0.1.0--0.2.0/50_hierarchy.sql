-- Hierarchy

COMMENT ON FUNCTION _tile_containment_sel(internal, oid, internal, integer) IS
  'restriction selectivity of <@, @> and &&';
COMMENT ON FUNCTION _tile_containment_joinsel(internal, oid, internal, smallint, internal) IS
  'join selectivity of <@, @> and &&';
COMMENT ON FUNCTION _tile_within_range(tile, tile) IS
  '<@ beside the conditions that stand for it';

ALTER OPERATOR && (tile, tile)
  SET (RESTRICT = _tile_containment_sel, JOIN = _tile_containment_joinsel);
