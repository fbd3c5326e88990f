-- Other grids

CREATE FUNCTION _tile_skip_row() RETURNS trigger
  AS 'MODULE_PATHNAME', 'tile_skip_row' LANGUAGE C STRICT;
COMMENT ON FUNCTION _tile_skip_row() IS 'leaves out the row that a trigger fires for';

-- A subscriber has the built-in grids already, so its first copy of this table would fail on them.
CREATE TRIGGER built_in_copies BEFORE INSERT ON tile_grids
  FOR EACH ROW WHEN (new.name ~ (
    '^((WebMercator|WorldCRS84|WorldMercatorWGS84|EuropeanETRS89_LAEA|UPSArcticWGS84' ||
    '|UPSAntarcticWGS84|UTM(0[1-9]|[1-5][0-9]|60)WGS84|NZTM2000|NetherlandsRDNew|LonLat' ||
    '|GoogleCRS84)Quad|CanadianNAD83_LCC)$'))
  EXECUTE FUNCTION _tile_skip_row();
ALTER TABLE tile_grids ENABLE REPLICA TRIGGER built_in_copies;
COMMENT ON TRIGGER built_in_copies ON tile_grids IS 'leaves out a publisher''s built-in grids';
