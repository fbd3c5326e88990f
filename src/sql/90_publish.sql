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

-- GRANT ... ON ALL TABLES IN SCHEMA fails for a role that has no right at all on one of them. This
-- right gives nothing, since neither table has a key that could be referred to.
GRANT REFERENCES ON _tile_cache, _tile_edits TO PUBLIC;

-- A cached tileset may call these as another role than its owner, whatever the default privileges.
GRANT EXECUTE ON FUNCTION
  _tile_may_draw, _tile_search_geometry, _tile_search_geography,
  _tile_grid_search_geometry, _tile_grid_search_geography,
  tile_bbox_intersects(geography, tile, float8, integer),
  tile_grid_bbox_intersects(geometry, integer, integer, integer, text, float8, integer),
  tile_grid_bbox_intersects(geography, integer, integer, integer, text, float8, integer)
TO PUBLIC;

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
