// What is measured. A contender is a list of statements, which are timed together, or a function
// that returns its own time in milliseconds.
import { execFileSync } from "node:child_process";
import cover from "@mapbox/tile-cover";
import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";

/** @typedef {import("pg").Client} Db */
/** @typedef {string[] | ((db: Db) => Promise<number>)} Contender */
/**
 * @typedef {object} Work
 * @property {string} name
 * @property {string} peerName
 * @property {number} atLeast how many times as fast as the peer we must be
 * @property {number} [aim] the same, to aim for
 * @property {number} [aimOverFloor] how many times the floor's time to aim for
 * @property {Contender} ours
 * @property {Contender} peer
 * @property {Contender} [floor]
 * @property {(db: Db) => Promise<boolean>} agree
 * @property {boolean} [parallel] whether to measure it on two cores too
 */

/**
 * @param {Db} db
 * @param {string} text
 * @returns {Promise<any>} the first value of the result
 */
export const value = async (db, text) => (await db.query({ text, rowMode: "array" })).rows[0][0];

/**
 * @param {string} text
 * @returns {Work["agree"]}
 */
const holds = (text) => (db) => value(db, text);

/**
 * @param {string} name
 * @param {string} table
 * @param {string} args
 * @param {string} lon
 * @param {string} lat
 * @param {Pick<Work, "atLeast" | "aimOverFloor">} targets
 * @returns {Work}
 */
function pointToTile(name, table, args, lon, lat, targets) {
  const x = `floor((${lon} + 180) / 360 * 2 ^ 14)::integer`;
  const y = `floor((1 - ln(tan(radians(${lat})) + 1 / cos(radians(${lat}))) / pi()) / 2 * 2 ^ 14)::integer`;
  return {
    name,
    peerName: "the inlined formula",
    ...targets,
    parallel: true,
    ours: [`SELECT count(tile_at(${args}, 14)) FROM ${table}`],
    peer: [`SELECT count(${x}), count(${y}) FROM ${table}`],
    floor: [`SELECT count(nothing(${args}, 14)) FROM ${table}`],
    agree: holds(
      `SELECT bool_and(tile_at(${args}, 14) = tile(14, ${x}, ${y})) FROM ${table} WHERE ${lon} < 180`,
    ),
  };
}

/**
 * @param {number} srid
 * @param {string} peerName
 * @param {string} theirs
 * @param {Pick<Work, "atLeast" | "aim">} targets
 * @returns {Work}
 */
const envelope = (srid, peerName, theirs, targets) => ({
  name: `tile_envelope in ${srid}`,
  peerName,
  ...targets,
  ours: [`SELECT count(tile_envelope(t, ${srid})) FROM tiles`],
  peer: [`SELECT count(${theirs}) FROM tiles`],
  floor: ["SELECT count(nothing(t)) FROM tiles"],
  agree: holds(
    `SELECT max(ST_HausdorffDistance(tile_envelope(t, ${srid}), ${theirs})) < 1e-12 FROM tiles`,
  ),
});

/**
 * The time of a thousand queries for zoom-14 tiles around Paris.
 * @param {string} protocol
 * @returns {Work}
 */
function smallTile(protocol) {
  const ours = "geom && tile(14, :x, :y)";
  const theirs = "geom && ST_Transform(ST_TileEnvelope(14, :x, :y), 4326)";
  /** @type {(filter: string) => Contender} */
  const pgbench = (filter) => async (db) => {
    const report = execFileSync(
      "pgbench",
      ["-n", "-M", protocol, "-t", "5000", "--random-seed=1", "-f", "-"],
      {
        input: `\\set x random(8270, 8330)\n\\set y random(5610, 5660)\nSELECT id FROM points WHERE ${filter}`,
        env: {
          ...process.env,
          PGOPTIONS: `-c search_path=${await value(db, "SELECT current_schema")},public`,
        },
        encoding: "utf8",
        stdio: "pipe",
      },
    );
    return 1e6 / Number(/tps = ([\d.]+)/.exec(report)?.[1]);
  };
  const rows = (/** @type {string} */ filter) =>
    `SELECT id, x, y FROM generate_series(8270, 8330) x, generate_series(5610, 5660) y, points WHERE ${filter.replaceAll(":", "")}`;
  return {
    name: `one small tile's filter, ${protocol === "simple" ? "planned each time" : "prepared"}`,
    peerName: "the usual filter",
    atLeast: 0.77,
    aim: 1,
    ours: pgbench(ours),
    peer: pgbench(theirs),
    // The usual filter has a few more, as it compares floats.
    agree: holds(
      `SELECT count(a.id) > 0.99 * count(*) AND count(b.id) = count(*) FROM (${rows(ours)}) a FULL JOIN (${rows(theirs)}) b USING (id, x, y)`,
    ),
  };
}

/**
 * @param {string} name
 * @param {string} table
 * @param {string[]} tiles
 * @param {Pick<Work, "atLeast" | "aim" | "aimOverFloor" | "parallel">} targets
 * @returns {Work}
 */
function vectorTiles(name, table, tiles, targets) {
  const ours = tiles.map((t) => `SELECT tile_mvt('${table}', '${t}', '{}', id_column => 'id')`);
  const peer = tiles
    .map((t) => t.replaceAll("/", ", "))
    .map(
      (zxy) => `
    SELECT ST_AsMVT(q, '${table}', 4096, 'geom', 'id') FROM (
      SELECT id, ST_AsMVTGeom(ST_Transform(geom, 3857), ST_TileEnvelope(${zxy})) AS geom FROM ${table}
      WHERE geom && ST_Transform(ST_TileEnvelope(${zxy}, margin => 1 / 16.0), 4326)) q`,
    );
  const features = (/** @type {Buffer} */ mvt) =>
    new VectorTile(new Pbf(mvt)).layers[table]?.length ?? 0;
  return {
    name: `vector tiles: ${name}`,
    peerName: "the tile servers' query",
    ...targets,
    ours,
    peer,
    floor: tiles.map(
      (t) =>
        `SELECT sum(ST_NumGeometries(geom)) FROM ${table} WHERE tile_bbox_intersects(geom, '${t}', 1 / 16.0)`,
    ),
    // We also draw what is less than half a unit outside the buffer.
    agree: async (db) => {
      for (const [i, query] of ours.entries()) {
        const [a, b] = [features(await value(db, query)), features(await value(db, peer[i]))];
        if (a < b || a > b + 1 + b / 1000) return false;
      }
      return true;
    },
  };
}

/**
 * @param {Db} db
 * @returns {Promise<Work[]>}
 */
export async function listWorks(db) {
  // Tiles that hold a random city, away from the antimeridian, where the usual filter fails.
  /** @type {(from: number, to: number, each: number) => Promise<string[]>} */
  const cityTiles = (from, to, each) =>
    value(
      db,
      `
    SELECT array_agg(t::text ORDER BY t) FROM generate_series(${from}, ${to}) z, LATERAL (
      SELECT t FROM cities, tile_at(lon, lat, z) t WHERE abs(lon) < 130 GROUP BY t ORDER BY min(hashint4(id + z)) LIMIT ${each}) q`,
    );
  const britain = JSON.parse(await value(db, "SELECT ST_AsGeoJSON(geom, 15) FROM x1.britain"));
  const britainCover = ["SELECT count(*) FROM (SELECT tile_cover(geom, 16) FROM britain) q"];
  const jsCover = () => cover.tiles(britain, { min_zoom: 16, max_zoom: 16 }).length;
  const inKeyOrder = holds(
    "SELECT bool_and(a = b) FROM (SELECT rank() OVER (ORDER BY key), rank() OVER (ORDER BY number) FROM keys) q(a, b)",
  );
  const index = (/** @type {string} */ column) => [
    `BEGIN; CREATE INDEX ON keys (${column}); ROLLBACK`,
  ];

  return [
    pointToTile("tile_at(lon, lat)", "lonlats", "lon, lat", "lon", "lat", {
      atLeast: 2.5,
      aimOverFloor: 1.15,
    }),
    pointToTile("tile_at(geom)", "geoms", "geom", "ST_X(geom)", "ST_Y(geom)", {
      atLeast: 4.5,
      aimOverFloor: 1.25,
    }),
    envelope(3857, "ST_TileEnvelope", "ST_TileEnvelope(z, x, y)", { atLeast: 1.5, aim: 2.5 }),
    envelope(4326, "ST_Transform of it", "ST_Transform(ST_TileEnvelope(z, x, y), 4326)", {
      atLeast: 2,
      aim: 5,
    }),
    {
      name: "quadkey out and in",
      peerName: "a PL/pgSQL loop",
      atLeast: 20,
      aimOverFloor: 1.5,
      ours: ["SELECT count(tile_from_quadkey(tile_quadkey(t))) FROM tiles"],
      peer: ["SELECT count(loop_tile(loop_quadkey(z, x, y))) FROM tiles"],
      floor: ["SELECT count(number::text::bigint) FROM tiles"],
      agree: holds(
        "SELECT bool_and(tile_quadkey(t) = loop_quadkey(z, x, y) AND loop_tile(tile_quadkey(t)) = (z, x, y)) FROM tiles",
      ),
    },
    {
      name: "sort",
      peerName: "bigint",
      atLeast: 0.75,
      aim: 1,
      agree: inKeyOrder,
      ours: ["SELECT count(*) FROM (SELECT key FROM keys ORDER BY key OFFSET 0) q"],
      peer: ["SELECT count(*) FROM (SELECT number FROM keys ORDER BY number OFFSET 0) q"],
    },
    {
      name: "B-tree build",
      peerName: "bigint",
      atLeast: 0.75,
      aim: 1,
      agree: inKeyOrder,
      ours: index("key"),
      peer: index("number"),
    },
    smallTile("simple"),
    smallTile("prepared"),
    {
      name: "count a zoom-3 tile by <@",
      peerName: "GiST",
      atLeast: 4,
      ours: ["SELECT count(*) FROM points WHERE key <@ '3/4/2'"],
      peer: [
        "SELECT count(*) FROM points WHERE geom && ST_Transform(ST_TileEnvelope(3, 4, 2), 4326)",
      ],
      agree: holds(
        "SELECT bool_and(key <@ '3/4/2' = ST_Intersects(geom, tile_envelope('3/4/2', 4326))) FROM points",
      ),
    },
    {
      name: "tile_sample of the world",
      peerName: "DISTINCT ON",
      atLeast: 100,
      ours: ["SELECT count(*) FROM tile_sample(NULL::points, 'key', '0/0/0')"],
      peer: [
        "SELECT count(*) FROM (SELECT DISTINCT ON (ST_SnapToGrid(geom, 360 / 64.0)) * FROM points) q",
      ],
      agree: holds(`SELECT ARRAY(SELECT key FROM tile_sample(NULL::points, 'key', '0/0/0')) =
                           ARRAY(SELECT min(key) FROM points GROUP BY tile_parent(key, 6) ORDER BY 1)`),
    },
    {
      name: "cover, 1.7M tiles",
      peerName: "generate_series",
      atLeast: 0.5,
      aim: 0.8,
      ours: britainCover,
      peer: ["SELECT count(*) FROM (SELECT generate_series(1, 1705191)) q"],
      agree: holds(`SELECT (${britainCover[0]}) = 1705191`),
    },
    {
      name: "the same cover",
      peerName: "@mapbox/tile-cover",
      atLeast: 10,
      ours: britainCover,
      peer: async () => {
        const start = performance.now();
        jsCover();
        return performance.now() - start;
      },
      agree: async (session) => jsCover() === Number(await value(session, britainCover[0])),
    },
    vectorTiles("land, zoom 6-12", "land", await cityTiles(6, 12, 8), { atLeast: 10, aim: 20 }),
    vectorTiles("ocean, zoom 6-12", "ocean", await cityTiles(6, 12, 2), {
      atLeast: 4,
      aimOverFloor: 1.1,
    }),
    vectorTiles("land, zoom 3", "land", await cityTiles(3, 3, 64), { atLeast: 2, aim: 5 }),
    vectorTiles("rivers and borders, zoom 3-6", "lines", await cityTiles(3, 6, 20), {
      atLeast: 2,
      aim: 4,
    }),
    vectorTiles("dense points, zoom 3", "points", ["3/4/2"], {
      atLeast: 1.6,
      aimOverFloor: 1.3,
      parallel: true,
    }),
    vectorTiles("short lines, zoom 3", "streams", ["3/4/2"], {
      atLeast: 1.6,
      aimOverFloor: 1.3,
      parallel: true,
    }),
  ];
}
