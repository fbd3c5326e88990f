// A table as a layer, with all its columns: our query for a tile, the usual one, and the floor.
import { value } from "./measure.mjs";

/** @typedef {import("./measure.mjs").Db} Db */
/**
 * @typedef {object} Layer
 * @property {string} table
 * @property {string} geom its geometry column
 * @property {number} srid
 * @property {string} attributes the other columns, as a select list in which each follows a comma
 */

/** The start of the names of osm2pgsql's tables: the made ones, or "planet_osm" for a real import. */
export const OSM = process.env.OSM ?? "osm";

/**
 * ST_AsMVT gives each key of an hstore an attribute, as we do, only by way of jsonb.
 * @param {Db} db
 * @param {string} table
 * @returns {Promise<Layer>}
 */
export async function describe(db, table) {
  const { rows } = await db.query(
    `SELECT min(name) FILTER (WHERE typname = 'geometry') AS geom,
            min(postgis_typmod_srid(atttypmod)) FILTER (WHERE typname = 'geometry') AS srid,
            string_agg(CASE typname WHEN 'geometry' THEN '' WHEN 'hstore' THEN format(', %s::jsonb', name)
                                    ELSE ', ' || name END, '' ORDER BY attnum) AS attributes
     FROM pg_attribute JOIN pg_type t ON t.oid = atttypid, quote_ident(attname) name
     WHERE attrelid = $1::regclass AND attnum > 0`,
    [table],
  );
  return { table, ...rows[0] };
}

/**
 * In these, `zxy` is the SQL for a tile's three numbers, such as "3, 4, 2".
 * @param {number} srid
 * @param {string} zxy
 */
export function usualBox(srid, zxy) {
  const box = `ST_TileEnvelope(${zxy}, margin => 0.0625)`;
  return srid === 3857 ? box : `ST_Transform(${box}, ${srid})`;
}

/** @type {(layer: Layer, zxy: string, options?: object) => string} */
export const ourQuery = ({ table }, zxy, options = {}) =>
  `SELECT tile_render('${table}', tile(${zxy}), '${JSON.stringify(options)}')`;

/** @type {(layer: Layer, zxy: string) => string} */
export const usualQuery = ({ table, geom, srid, attributes }, zxy) => `
  SELECT ST_AsMVT(features, '${table}') FROM (
    SELECT ST_AsMVTGeom(${srid === 3857 ? geom : `ST_Transform(${geom}, 3857)`}, ST_TileEnvelope(${zxy})) ${attributes}
    FROM ${table} WHERE ${geom} && ${usualBox(srid, zxy)}) features`;

/**
 * Fetches the rows and reads their geometry.
 * @type {(layer: Layer, zxy: string) => string}
 */
export const floorQuery = ({ table, geom, srid }, zxy) =>
  `SELECT sum(ST_NumGeometries(${geom})) FROM ${table} WHERE ${geom} && ${usualBox(srid, zxy)}`;

/**
 * Some of the tiles that hold a feature, at random but always the same. They are away from the
 * antimeridian, where the usual filter fails.
 * @param {Db} db
 * @param {string} table
 * @param {number[]} zooms
 * @param {number} most at each zoom
 * @returns {Promise<string[]>}
 */
export async function occupiedTiles(db, table, zooms, most) {
  const { geom } = await describe(db, table);
  const rows = await value(
    db,
    `SELECT greatest(reltuples, 1) FROM pg_class WHERE oid = '${table}'::regclass`,
  );
  return value(
    db,
    `WITH spots AS MATERIALIZED (
       SELECT tile_at(ST_Centroid(${geom}), 20) AS spot
       FROM ${table} TABLESAMPLE SYSTEM (${Math.min(100, 5e6 / rows)}) REPEATABLE (1))
     SELECT array_agg(replace(t::text, '/', ', ') ORDER BY z, t) FROM unnest(ARRAY[${zooms}]) z, LATERAL (
       SELECT t FROM spots, tile_parent(spot, z) t WHERE tile_x(tile_parent(spot, 3)) BETWEEN 1 AND 6
       GROUP BY t ORDER BY tile_hash(t) LIMIT ${most}) picked`,
  );
}
