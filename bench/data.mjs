// The benchmark's tables. They are made when first needed and then kept, in a schema for each size.
import { execFileSync } from "node:child_process";
import { inSession, options, schemaOf, value } from "./measure.mjs";
import { progress } from "./report.mjs";

/** The layer of scripts/load-layers that makes each table whose rows follow the size. */
const MADE = { poi: "poi", parcels: "parcels", osm_polygon: "osm", osm_line: "osm" };
/** Real layers are the same at any size, and are kept in the schema "bench". */
const REAL = ["places", "land", "ocean", "rivers", "streams"];

/** @param {string} table */
const indexed = (table, column = "geom") => `CREATE INDEX ON ${table} USING gist (${column})`;

/**
 * The same coordinates under the SRID of WorldMercatorWGS84Quad, whose tiles have the same bounds.
 * @param {string} table
 * @param {string} column
 */
const inGridSrid = (table, column) => `
  CREATE TABLE ${table}_3395 AS TABLE ${table};
  ALTER TABLE ${table}_3395 ALTER ${column} TYPE geometry(Geometry, 3395) USING ST_SetSRID(${column}, 3395);
  ${indexed(`${table}_3395`, column)}`;

/**
 * Each table that is made from another: that one, and the SQL.
 * @param {number} size
 * @returns {Record<string, [string, string]>}
 */
const derived = (size) => ({
  efas: [
    "streams",
    `CREATE TABLE efas AS
       SELECT id, id % 9 AS class, ST_Translate(geom, copy * 0.01, 0)::geometry(MultiLineString, 4326) AS geom
       FROM generate_series(0, ${Math.ceil(size) - 1}) copy, streams WHERE copy + id % 100 / 100.0 < ${size};
     ${indexed("efas")}`,
  ],
  britain: [
    "land",
    `CREATE TABLE britain AS
       SELECT part.geom FROM ST_Point(-1, 52, 4326) england, land, ST_Dump(geom) part
       WHERE land.geom && england AND ST_Intersects(part.geom, england)`,
  ],
  lonlats: ["poi", "CREATE TABLE lonlats AS SELECT ST_X(geom) AS lon, ST_Y(geom) AS lat FROM poi"],
  geoms: ["poi", "CREATE TABLE geoms AS SELECT geom FROM poi"],
  keyed: [
    "poi",
    `CREATE TABLE keyed AS SELECT id, geom, tile_at(geom, 31) AS key FROM poi;
     CREATE INDEX ON keyed (key); ${indexed("keyed")}`,
  ],
  tiles: [
    "poi",
    `CREATE TABLE tiles AS
       SELECT t, tile_z(t) AS z, tile_x(t) AS x, tile_y(t) AS y
       FROM poi, tile_at(geom, 16) t WHERE id % 10 = 0`,
  ],
  parcels_3395: ["parcels", inGridSrid("parcels", "geom")],
  osm_polygon_3395: ["osm_polygon", inGridSrid("osm_polygon", "way")],
  osm_line_3395: ["osm_line", inGridSrid("osm_line", "way")],
});

/**
 * Makes those of some tables that are missing. Any other name must be the user's own table.
 * @param {number} size
 * @param {string[]} tables
 */
export async function load(size, tables) {
  for (const table of new Set(tables)) {
    const schema = REAL.includes(table) ? "bench" : schemaOf(size);
    const layer = REAL.includes(table) ? table : MADE[/** @type {keyof MADE} */ (table)];
    const [source, sql] = derived(size)[table] ?? [];
    if (!layer && !source) continue;
    await inSession(size, async (db) => {
      // Dropping the extension leaves a table without its tile columns.
      const whole = `SELECT NOT bool_or(attisdropped) FROM pg_attribute WHERE attrelid = to_regclass('${schema}.${table}')`;
      if (await value(db, whole)) return;
      if (source) await load(size, [source]);
      progress(`making ${schema}.${table}`);
      await db.query(
        `CREATE SCHEMA IF NOT EXISTS ${schema}; DROP TABLE IF EXISTS ${schema}.${table}`,
      );
      if (layer) {
        execFileSync(new URL("../scripts/load-layers", import.meta.url).pathname, [layer], {
          env: {
            ...process.env,
            SIZE: `${size}`,
            PGOPTIONS: `${options(size)} -c search_path=${schema},public`,
          },
          stdio: "inherit",
        });
      } else {
        await db.query(sql);
        await db.query(`VACUUM (ANALYZE, FREEZE) ${table}`);
      }
    });
  }
}
