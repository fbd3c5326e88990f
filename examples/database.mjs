// The viewer's queries, on the database that the PG* variables name.
import { existsSync } from "node:fs";
import pg from "pg";

// Without PGHOST, psql uses a socket, where node-postgres would use TCP.
const socketFolder = ["/var/run/postgresql", "/tmp"].find((folder) =>
  existsSync(`${folder}/.s.PGSQL.${process.env.PGPORT ?? 5432}`),
);

const pool = new pg.Pool({
  host: process.env.PGHOST ?? socketFolder,
  application_name: "maptile viewer",
  max: 4,
  statement_timeout: 60_000,
  onConnect(client) {
    client.on("error", () => {}); // a lost connection also fails its query, which reports it
    // maptile may be in any schema.
    return client.query(`
      SELECT set_config('search_path', concat_ws(', ',
        nullif(current_setting('search_path'), ''), extnamespace::regnamespace), false)
      FROM pg_extension WHERE extname = 'maptile'`);
  },
});
pool.on("error", (error) => console.error(error.message));

/**
 * The tilesets that this role may call.
 * @returns {Promise<{ name: string, grid: string }[]>}
 */
export async function listTilesets() {
  const { rows } = await pool.query(`
    SELECT name, coalesce(options ->> 'grid', 'WebMercatorQuad') AS grid
    FROM tile_tilesets
    WHERE CASE WHEN cardinality(parse_ident(name)) = 1
                 OR has_schema_privilege((parse_ident(name))[1], 'USAGE')
               THEN has_function_privilege(name || '(integer, integer, integer)', 'EXECUTE') END
    ORDER BY name`);
  return rows;
}

/**
 * @param {string} name
 * @param {string} url the template of its tiles
 * @returns {Promise<object | undefined>} nothing if there is no such tileset
 */
export async function readTileJson(name, url) {
  const query = "SELECT tile_json(name, $2) AS json FROM tile_tilesets WHERE name = $1";
  return (await pool.query(query, [name, url])).rows[0]?.json;
}

/**
 * @param {string} name
 * @param {string[]} zxy as the client sent them: the database checks them
 * @param {AbortSignal} signal a panning map gives up on many tiles while they wait their turn
 * @returns {Promise<Buffer | undefined>} nothing if there is no such tileset
 */
export async function readTile(name, zxy, signal) {
  const client = await pool.connect();
  let isLost = false;
  try {
    signal.throwIfAborted();
    // Only a name that the database itself has spelled, quotes and all, goes into a query.
    const { rows } = await client.query("SELECT name FROM tile_tilesets WHERE name = $1", [name]);
    if (rows.length === 0) return undefined;
    const query = `SELECT ${rows[0].name}($1::integer, $2::integer, $3::integer) AS mvt`;
    return (await client.query(query, zxy)).rows[0].mvt;
  } catch (error) {
    isLost = error instanceof pg.DatabaseError && error.severity === "FATAL";
    throw error;
  } finally {
    client.release(isLost);
  }
}

/**
 * The tile, pixel and scale at a point of a map whose tiles are 512 pixels wide.
 * @param {string[]} lonLatZoom
 * @returns {Promise<object>}
 */
export async function describePoint(lonLatZoom) {
  const query = `
    SELECT t AS tile, tile_quadkey(t) AS quadkey, px, py, tile_scale($3, $2, size => 512) AS scale
    FROM tile_at($1, $2, floor($3::float8)::integer) t, tile_pixel($1, $2, t, 512)`;
  return (await pool.query(query, lonLatZoom)).rows[0];
}

/**
 * The HTTP status for a query that failed.
 * @param {unknown} error
 */
export function statusOf(error) {
  if (!(error instanceof pg.DatabaseError)) return 503; // it never answered
  const code = error.code ?? "";
  if (code.startsWith("22")) return 400; // bad data, and ours comes from the request
  if (code === "42501") return 403;
  return /^(08|53|57)/.test(code) ? 503 : 500; // cut off, full or cancelled: worth trying again
}
