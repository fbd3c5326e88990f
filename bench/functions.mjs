// The filters, the tile maths and the covers, each against what people use in its place.
import cover from "@mapbox/tile-cover";
import { usualBox } from "./layers.mjs";
import { SIZE, inSession, medianRatio, pgbench, raceIn, value } from "./measure.mjs";
import { judge, ms, printTable, progress, times } from "./report.mjs";

/** @typedef {import("./measure.mjs").Db} Db */
/** @typedef {import("./measure.mjs").Contender} Contender */
/**
 * @typedef {object} FunctionWork
 * @property {string} name
 * @property {string[]} tables
 * @property {string} peerName
 * @property {number} atLeast how many times as fast as the peer we must be
 * @property {number} [aim] the same, to aim for
 * @property {string} [setUp] SQL to run first
 * @property {Contender} ours
 * @property {Contender} peer
 * @property {(db: Db) => Promise<boolean>} agree
 */

/** @type {(text: string) => FunctionWork["agree"]} */
const holds = (text) => (db) => value(db, text);

/**
 * The usual filter has a few more rows than ours, as it compares floats.
 * @type {(ours: string, theirs: string) => FunctionWork["agree"]}
 */
const nearlyAsMany = (ours, theirs) =>
  holds(`SELECT (${ours})::float8 / (${theirs}) BETWEEN 0.99 AND 1`);

/**
 * @param {string} table
 * @param {number} srid
 * @param {number} zoom
 * @returns {FunctionWork}
 */
function lateralJoin(table, srid, zoom) {
  const count = (/** @type {string} */ filter) =>
    `SELECT sum(n) FROM small, LATERAL (SELECT count(id) AS n FROM ${table} WHERE ${filter}) found`;
  const ours = count("tile_bbox_intersects(geom, t, 0.0625)");
  const theirs = count(`geom && ${usualBox(srid, "z, x, y")}`);
  return {
    name: `The filter in a join with 50,000 small tiles, in ${srid}`,
    tables: [table],
    peerName: "the usual filter",
    atLeast: 0.9,
    aim: 1,
    setUp: `
      CREATE TEMP TABLE small AS
        SELECT t, tile_z(t) AS z, tile_x(t) AS x, tile_y(t) AS y
        FROM (SELECT DISTINCT tile_at(ST_Centroid(geom), ${zoom}) AS t FROM (TABLE ${table} LIMIT 200000) sample) occupied
        WHERE tile_x(tile_parent(t, 3)) BETWEEN 1 AND 6 ORDER BY tile_hash(t) LIMIT 50000;
      ANALYZE small`,
    ours: [ours],
    peer: [theirs],
    agree: nearlyAsMany(ours, theirs),
  };
}

/**
 * The time of a thousand queries for zoom-14 tiles around Paris.
 * @param {string} protocol
 * @returns {FunctionWork}
 */
function smallTile(protocol) {
  const ours = "geom && tile(14, :x, :y)";
  const theirs = "geom && ST_Transform(ST_TileEnvelope(14, :x, :y), 4326)";
  /** @type {(filter: string) => Contender} */
  const thousand = (filter) => async () =>
    1e6 /
    pgbench(
      `\\set x random(8285, 8315)\n\\set y random(5620, 5650)\nSELECT id FROM poi WHERE ${filter}`,
      ["-M", protocol, "-t", "3000"],
    );
  const count = (/** @type {string} */ filter) =>
    `SELECT count(*) FROM generate_series(8285, 8315) x, generate_series(5620, 5650) y, poi WHERE ${filter.replaceAll(":", "")}`;
  return {
    name: `The filter for one small tile, ${protocol === "simple" ? "planned each time" : "prepared"}`,
    tables: ["poi"],
    peerName: "the usual filter",
    atLeast: 0.77,
    aim: 1,
    ours: thousand(ours),
    peer: thousand(theirs),
    agree: nearlyAsMany(count(ours), count(theirs)),
  };
}

/**
 * @param {string} table
 * @param {string} args
 * @param {string} lon
 * @param {string} lat
 * @param {number} atLeast
 * @returns {FunctionWork}
 */
function pointToTile(table, args, lon, lat, atLeast) {
  const x = `floor((${lon} + 180) / 360 * 2 ^ 14)::integer`;
  const y = `floor((1 - ln(tan(radians(${lat})) + 1 / cos(radians(${lat}))) / pi()) / 2 * 2 ^ 14)::integer`;
  return {
    name: `\`tile_at(${args})\``,
    tables: [table],
    peerName: "the inlined formula",
    atLeast,
    ours: [`SELECT count(tile_at(${args}, 14)) FROM ${table}`],
    peer: [`SELECT count(${x}), count(${y}) FROM ${table}`],
    agree: holds(`SELECT bool_and(tile_at(${args}, 14) = tile(14, ${x}, ${y})) FROM ${table}`),
  };
}

/**
 * @param {number} srid
 * @param {string} peerName
 * @param {string} theirs
 * @param {number} atLeast
 * @returns {FunctionWork}
 */
const envelope = (srid, peerName, theirs, atLeast) => ({
  name: `\`tile_envelope\` in ${srid}`,
  tables: ["tiles"],
  peerName,
  atLeast,
  ours: [`SELECT count(tile_envelope(t, ${srid})) FROM tiles`],
  peer: [`SELECT count(${theirs}) FROM tiles`],
  agree: holds(
    `SELECT max(ST_HausdorffDistance(tile_envelope(t, ${srid}), ${theirs})) < 1e-12 FROM tiles`,
  ),
});

const britainCover = "SELECT count(*) FROM (SELECT tile_cover(geom, 16) FROM britain) q";

/** @param {Db} db */
async function coverInJavaScript(db) {
  const britain = JSON.parse(await value(db, "SELECT ST_AsGeoJSON(geom, 15) FROM britain"));
  const start = performance.now();
  const count = cover.tiles(britain, { min_zoom: 16, max_zoom: 16 }).length;
  return { count, time: performance.now() - start };
}

/** @type {FunctionWork[]} */
const WORKS = [
  smallTile("simple"),
  smallTile("prepared"),
  lateralJoin("poi", 4326, 14),
  lateralJoin("parcels", 3857, 18),
  pointToTile("lonlats", "lon, lat", "lon", "lat", 2.5),
  pointToTile("geoms", "geom", "ST_X(geom)", "ST_Y(geom)", 4.5),
  envelope(3857, "`ST_TileEnvelope`", "ST_TileEnvelope(z, x, y)", 1.5),
  envelope(4326, "`ST_Transform` of it", "ST_Transform(ST_TileEnvelope(z, x, y), 4326)", 2),
  {
    name: "Counting a zoom-3 tile by `<@`",
    tables: ["keyed"],
    peerName: "GiST",
    atLeast: 4,
    ours: ["SELECT count(*) FROM keyed WHERE key <@ '3/4/2'"],
    peer: ["SELECT count(*) FROM keyed WHERE geom && ST_Transform(ST_TileEnvelope(3, 4, 2), 4326)"],
    agree: holds(
      "SELECT bool_and(key <@ '3/4/2' = ST_Intersects(geom, tile_envelope('3/4/2', 4326))) FROM keyed",
    ),
  },
  {
    name: "`tile_sample` of the world",
    tables: ["keyed"],
    peerName: "`DISTINCT ON`",
    atLeast: 100,
    ours: ["SELECT count(*) FROM tile_sample(NULL::keyed, 'key', '0/0/0')"],
    peer: [
      "SELECT count(*) FROM (SELECT DISTINCT ON (ST_SnapToGrid(geom, 360 / 64.0)) * FROM keyed) q",
    ],
    agree: holds(`SELECT ARRAY(SELECT key FROM tile_sample(NULL::keyed, 'key', '0/0/0')) =
                         ARRAY(SELECT min(key) FROM keyed GROUP BY tile_parent(key, 6) ORDER BY 1)`),
  },
  {
    name: "`tile_cover` of Great Britain, 1.7 million tiles",
    tables: ["britain"],
    peerName: "@mapbox/tile-cover",
    atLeast: 10,
    ours: [britainCover],
    peer: async (db) => (await coverInJavaScript(db)).time,
    agree: async (db) =>
      (await coverInJavaScript(db)).count === Number(await value(db, britainCover)),
  },
];

/** @type {import("./run.mjs").Part<FunctionWork>} */
export const functions = {
  works: WORKS,
  async run(works) {
    const rows = [];
    for (const work of works) {
      progress(work.name);
      const [ours, peer] = await inSession(SIZE, async (db) => {
        if (work.setUp) await db.query(work.setUp);
        if (!(await work.agree(db)))
          throw new Error(`${work.name}: we disagree with ${work.peerName}`);
        return raceIn(db, [work.ours, work.peer], { warm: true });
      });
      judge(`as fast as ${work.peerName}`, medianRatio(peer, ours), work);
      rows.push([
        work.name,
        work.peerName,
        ms(ours),
        ms(peer),
        `**${times(medianRatio(peer, ours))}**`,
      ]);
    }
    printTable(["Work", "Against", "Ours, ms", "Theirs, ms", "Times as fast"], rows);
  },
};
