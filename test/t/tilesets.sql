-- What the tests of publishing share: the oracle, which renders a tileset's layers one by one.

CREATE FUNCTION served(tileset text, t tile) RETURNS bytea LANGUAGE plpgsql STABLE AS $$
DECLARE
  mvt bytea;
BEGIN
  EXECUTE format('SELECT %s($1, $2, $3)', tileset) INTO mvt USING tile_z(t), tile_x(t), tile_y(t);
  RETURN mvt;
END $$;

CREATE FUNCTION rendered(layers jsonb, t tile) RETURNS bytea LANGUAGE sql STABLE AS $$
  SELECT coalesce(string_agg(tile_render((layer ->> 'source')::regclass, t,
                                         layer - '{source,min_zoom,max_zoom}'::text[]), '' ORDER BY n), '')
  FROM jsonb_array_elements(layers) WITH ORDINALITY l(layer, n)
  WHERE tile_z(t) BETWEEN coalesce((layer -> 'min_zoom')::integer, 0) AND coalesce((layer -> 'max_zoom')::integer, 31)
$$;

CREATE FUNCTION cached(tileset text) RETURNS bigint LANGUAGE sql STABLE
  AS 'SELECT cached_tiles FROM tile_tilesets WHERE name = tileset';

CREATE FUNCTION place(lon float8, lat float8) RETURNS geometry IMMUTABLE RETURN ST_Point(lon, lat, 4326);

-- The world, and two tiles each at Berlin, Paris and Lima.
CREATE VIEW probes AS
  SELECT DISTINCT tile_at(place(lon, lat), z) AS t
  FROM (VALUES (13.4, 52.5), (2.35, 48.85), (-77, -12)) c(lon, lat), unnest('{0,8,14}'::integer[]) z;
GRANT SELECT ON probes TO PUBLIC;

-- Asks for each of those, and says how many the cache held, and how many differed from rendering.
CREATE FUNCTION audit(tileset text) RETURNS text LANGUAGE sql STABLE AS $$
  SELECT format('%s kept, %s stale', cached_tiles,
                (SELECT count(*) FROM probes WHERE served(name, t) IS DISTINCT FROM rendered(layers, t)))
  FROM tile_tilesets WHERE name = tileset
$$;
