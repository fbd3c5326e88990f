// Tiles in a second, as a tile server would ask for them: by pgbench, on two connections.
import { OSM, describe, occupiedTiles, usualQuery } from "./layers.mjs";
import { BUDGET, SIZE, inSession, pgbench } from "./measure.mjs";
import { printTable, progress, rounded, times } from "./report.mjs";

/**
 * @typedef {object} Site
 * @property {string} name
 * @property {string[]} tables
 * @property {string} visited the table near whose features people look
 * @property {Record<number, number>} zooms how many of 200 requests are at each
 */

/** @type {Site[]} */
const SITES = [
  {
    name: "OSM polygons and lines, zoom 10 to 17",
    tables: [`${OSM}_polygon`, `${OSM}_line`],
    visited: `${OSM}_polygon`,
    zooms: { 10: 8, 11: 12, 12: 20, 13: 30, 14: 44, 15: 40, 16: 30, 17: 16 },
  },
  {
    name: "Land, rivers and points, zoom 4 to 14",
    tables: ["land", "rivers", "poi", "places"],
    visited: "places",
    zooms: { 4: 4, 6: 12, 8: 24, 10: 40, 12: 56, 14: 64 },
  },
];

/**
 * Makes the table bench_requests, with the zooms shuffled.
 * @param {import("./measure.mjs").Db} db
 * @param {Site} site
 */
async function listRequests(db, { visited, zooms }) {
  const requests = [];
  for (const [zoom, count] of Object.entries(zooms)) {
    const tiles = await occupiedTiles(db, visited, [Number(zoom)], count);
    for (let i = 0; i < count; i++)
      requests.push(`(${(requests.length * 77) % 200}, ${tiles[i % tiles.length]})`);
  }
  await db.query(`
    DROP TABLE IF EXISTS bench_requests;
    CREATE TABLE bench_requests (n, z, x, y) AS VALUES ${requests};
    ALTER TABLE bench_requests ADD PRIMARY KEY (n)`);
}

/**
 * Each client goes round the requests from its own start, and receives every tile.
 * @param {string} query
 */
const serve = (query) =>
  pgbench(
    `\\set turn :turn + 1
     SELECT z, x, y FROM bench_requests WHERE n = (:turn::integer + 100 * :client_id) % 200 \\gset
     ${query}`,
    ["-M", "prepared", "-c", "2", "-j", "2", "-D", "turn=0", "-T", `${Math.ceil(BUDGET)}`],
  );

/**
 * @param {import("./measure.mjs").Db} db
 * @param {Site} site
 * @returns {Promise<number[]>} the rates of the usual query, a tileset, and one with a full cache
 */
async function measure(db, site) {
  const tables = site.tables.filter((table) => table !== "places");
  await listRequests(db, site);
  const usual = [];
  for (const table of tables)
    usual.push(`(${usualQuery(await describe(db, table), ":z, :x, :y")})`);
  // pgbench would take the end of a name such as "addr:housename" for a variable.
  await db.query(`CREATE OR REPLACE FUNCTION bench_usual(z integer, x integer, y integer) RETURNS bytea
    LANGUAGE plpgsql STABLE AS $$ #variable_conflict use_variable
    BEGIN RETURN ${usual.join(" || ").replaceAll(":z, :x, :y", "z, x, y")}; END $$`);
  const rates = [serve("SELECT bench_usual(:z, :x, :y)")];

  // No trigger is put on the tables, which may be the user's own.
  for (const options of [{}, { cache: true, watch: false }]) {
    await db.query("SELECT tile_publish('bench_site', $1, $2)", [JSON.stringify(tables), options]);
    await db.query("SELECT count(bench_site(z, x, y)) FROM bench_requests");
    rates.push(serve("SELECT bench_site(:z, :x, :y)"));
    await db.query("SELECT tile_unpublish('bench_site')");
  }
  return rates;
}

/** @type {import("./run.mjs").Part<Site>} */
export const serving = {
  works: SITES,
  async run(sites) {
    const rows = [];
    for (const site of sites) {
      progress(`serving: ${site.name}`);
      const [usual, ours, cached] = await inSession(SIZE, (db) => measure(db, site));
      rows.push([
        site.name,
        rounded(usual),
        rounded(ours),
        `**${times(ours / usual)}**`,
        rounded(cached),
      ]);
    }
    printTable(
      ["Map", "Usual query, tiles/s", "A tileset, tiles/s", "Times as many", "From its cache"],
      rows,
    );
  },
};
