// Whole vector tiles: against the usual query, on two cores, on ten times the data, and in another grid.
import { mkdirSync, writeFileSync } from "node:fs";
import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";
import { chart } from "./chart.mjs";
import { OSM, describe, floorQuery, occupiedTiles, ourQuery, usualQuery } from "./layers.mjs";
import {
  SIZE,
  inSession,
  medianRatio,
  peakMemory,
  race,
  raceIn,
  unsent,
  value,
} from "./measure.mjs";
import { judge, ms, printTable, progress, rounded, times } from "./report.mjs";

/** @typedef {import("./measure.mjs").Db} Db */
/** @typedef {import("./layers.mjs").Layer} Layer */
/**
 * @typedef {object} TileWork
 * @property {string} name
 * @property {string[]} tables the one to draw, and any that `tiles` reads
 * @property {(db: Db) => Promise<string[]>} tiles
 * @property {{ max_bytes?: number }} [options]
 * @property {boolean} [prepared] whether the queries are prepared statements
 * @property {number} [atLeast] how many times as fast as the usual query we must be
 * @property {number} [aim] the same, to aim for
 * @property {number} [aimOverFloor] how many times the floor's time to aim for
 * @property {("parallel" | "scale" | "grid")[]} [also] the other parts that measure it
 */

const MAX_BYTES = 500_000;

/** @type {(table: string, zxy: string) => Pick<TileWork, "tables" | "tiles">} */
const one = (table, zxy) => ({ tables: [table], tiles: async () => [zxy] });

/** @type {(table: string, zooms: number[], most: number) => Pick<TileWork, "tables" | "tiles">} */
const atTowns = (table, zooms, most) => ({
  tables: [table, "places"],
  tiles: (db) => occupiedTiles(db, "places", zooms, most),
});

/** @type {(kind: string) => Pick<TileWork, "tables" | "tiles">} */
const country = (kind) => ({
  tables: [`${OSM}_${kind}`, `${OSM}_line`],
  tiles: (db) => occupiedTiles(db, `${OSM}_line`, [10, 12, 14], 140),
});

const sixToTwelve = [6, 7, 8, 9, 10, 11, 12];
/** @type {TileWork["also"]} */
const ifMade = OSM === "osm" ? ["scale", "grid"] : [];

/** @type {TileWork[]} */
// prettier-ignore
const WORKS = [
  { name: "OSM polygons, zoom 10, 12 and 14", ...country("polygon"), atLeast: 2.5, aim: 5, also: ifMade },
  { name: "OSM lines, zoom 10, 12 and 14", ...country("line"), atLeast: 2.5, aim: 5, also: ifMade },
  { name: "OSM polygons, by prepared statements", ...country("polygon"), prepared: true },
  { name: "Points, 3/4/2", ...one("poi", "3, 4, 2"), atLeast: 3.5, aimOverFloor: 1.25, also: ["parallel", "scale"] },
  { name: "Points, 3/4/2, none left out", ...one("poi", "3, 4, 2"), options: { max_bytes: 0 }, atLeast: 2, aim: 3.5 },
  { name: "Points, 0/0/0", ...one("poi", "0, 0, 0"), atLeast: 12, aimOverFloor: 1.25, also: ["parallel", "scale"] },
  { name: "Short lines, 3/4/2", ...one("efas", "3, 4, 2"), atLeast: 4, aim: 7, also: ["parallel", "scale"] },
  { name: "Parcels, 9/268/178", ...one("parcels", "9, 268, 178"), atLeast: 6, aim: 15, also: ["parallel", "scale", "grid"] },
  { name: "Rivers, zoom 3 to 6", ...atTowns("rivers", [3, 4, 5, 6], 20) },
  { name: "Land, 0/0/0", ...one("land", "0, 0, 0"), atLeast: 15, aim: 50 },
  { name: "Land, zoom 6 to 12", ...atTowns("land", sixToTwelve, 4) },
  { name: "Ocean, zoom 6 to 12", ...atTowns("ocean", sixToTwelve, 2), atLeast: 40, aim: 100 },
];

/** @param {"parallel" | "scale" | "grid"} part */
const worksOf = (part) => WORKS.filter((work) => work.also?.includes(part));

/** @param {Buffer} mvt */
const countFeatures = (mvt) => Object.values(new VectorTile(new Pbf(mvt)).layers)[0]?.length ?? 0;

/**
 * Draws each tile both ways, which also warms them up. A tile of ours that cannot have been thinned
 * must have all the usual query's features; it has more, since that drops the smallest.
 * @param {Db} db
 * @param {TileWork} work
 * @param {Layer} layer
 * @param {string[]} tiles
 * @returns {Promise<number[]>} the size of our largest tile, and of the usual query's
 */
async function checkTiles(db, { name, options }, layer, tiles) {
  const limit = options?.max_bytes === 0 ? Infinity : MAX_BYTES;
  let largest = [0, 0];
  for (const zxy of tiles) {
    const ours = await value(db, ourQuery(layer, zxy, options));
    const usual = await value(db, usualQuery(layer, zxy));
    if (
      ours.length > limit ||
      (ours.length < 0.4 * limit && countFeatures(ours) < countFeatures(usual))
    )
      throw new Error(`${name}: tile ${zxy} is too large, or has lost features`);
    largest = [Math.max(largest[0], ours.length), Math.max(largest[1], usual.length)];
  }
  if (largest[0] === 0) throw new Error(`${name}: every tile is empty`);
  return largest;
}

/**
 * @param {Db} db
 * @param {TileWork} work
 */
async function raceUsualQuery(db, work) {
  const [layer, tiles] = [await describe(db, work.tables[0]), await work.tiles(db)];
  const sizes = await checkTiles(db, work, layer, tiles);
  const contenders = [];
  for (const [i, query] of [ourQuery, usualQuery, floorQuery].entries()) {
    const sql = (/** @type {string} */ zxy) => query(layer, zxy, work.options);
    if (work.prepared)
      await db.query(`PREPARE q${i}(int, int, int) AS ${unsent(sql("$1, $2, $3"))}`);
    contenders.push(tiles.map(work.prepared ? (zxy) => `EXECUTE q${i}(${zxy})` : sql));
  }
  const [ours, usual, floor] = await raceIn(db, contenders, { warm: !work.prepared });
  return { count: tiles.length, sizes, ours, usual, floor };
}

/** @type {import("./run.mjs").Part<TileWork>} */
export const tiles = {
  works: WORKS,
  async run(works) {
    const rows = [];
    const bars = [];
    for (const work of works) {
      progress(work.name);
      const { count, sizes, ours, usual, floor } = await inSession(SIZE, (db) =>
        raceUsualQuery(db, work),
      );
      const [ratio, overFloor] = [medianRatio(usual, ours), medianRatio(ours, floor)];
      judge("as fast as the usual query", ratio, work);
      judge("the floor's time", overFloor, { atMost: work.aimOverFloor });
      bars.push({ name: work.name, ratio });
      rows.push([
        work.name,
        `${count}`,
        ms(ours),
        ms(usual),
        ms(floor),
        `**${times(ratio)}**`,
        times(overFloor),
        ...sizes.map((bytes) => rounded(bytes / 1000)),
      ]);
    }
    printTable(
      [
        "Work",
        "Tiles",
        "`tile_render`, ms",
        "Usual query, ms",
        "Floor, ms",
        "Times as fast",
        "Over the floor",
        "Largest tile, kB",
        "The usual query's",
      ],
      rows,
    );
    mkdirSync("build", { recursive: true });
    writeFileSync("build/performance.svg", chart(bars));
  },
};

/** @type {import("./run.mjs").Part<TileWork>} */
export const parallel = {
  works: worksOf("parallel"),
  async run(works) {
    const rows = [];
    for (const work of works) {
      progress(`on two workers: ${work.name}`);
      const [serial, alone, shared, usual] = await inSession(SIZE, (single) =>
        inSession(SIZE, async (double) => {
          await double.query(`SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0;
                              SET min_parallel_table_scan_size = 0`);
          const [layer, [zxy]] = [await describe(single, work.tables[0]), await work.tiles(single)];
          const aggregate = `SELECT tile_render_agg(r, tile(${zxy})) FROM ${layer.table} r
                             WHERE tile_bbox_intersects(${layer.geom}, tile(${zxy}), 0.0625)`;
          if (!(await value(single, aggregate)).equals(await value(double, aggregate)))
            throw new Error(`${work.name}: the workers change the tile`);
          if (
            !/Partial Aggregate/.test(
              JSON.stringify((await double.query(`EXPLAIN ${aggregate}`)).rows),
            )
          )
            throw new Error(`${work.name}: the plan has no workers`);
          return race(
            [
              [single, [ourQuery(layer, zxy)]],
              [single, [aggregate]],
              [double, [aggregate]],
              [double, [usualQuery(layer, zxy)]],
            ],
            { warm: true },
          );
        }),
      );
      rows.push([
        work.name,
        ms(serial),
        ms(alone),
        ms(shared),
        times(medianRatio(alone, shared)),
        ms(usual),
        `**${times(medianRatio(usual, shared))}**`,
      ]);
    }
    printTable(
      [
        "Work",
        "`tile_render`, ms",
        "`tile_render_agg`, ms",
        "With two workers, ms",
        "Gain",
        "Usual query with two, ms",
        "Times as fast",
      ],
      rows,
    );
  },
};

/** @type {import("./run.mjs").Part<TileWork>} */
export const scale = {
  works: worksOf("scale"),
  sizes: [SIZE, 10 * SIZE],
  async run(works) {
    const rows = [];
    for (const work of works) {
      progress(`on ten times the data: ${work.name}`);
      const queries = await inSession(SIZE, async (db) => {
        const layer = await describe(db, work.tables[0]);
        return (await work.tiles(db)).map((zxy) => ourQuery(layer, zxy));
      });
      const memory = [await peakMemory(SIZE, queries), await peakMemory(10 * SIZE, queries)];
      const [small, large] = await inSession(SIZE, (a) =>
        inSession(10 * SIZE, (b) =>
          race(
            [
              [a, queries],
              [b, queries],
            ],
            { warm: true },
          ),
        ),
      );
      judge("the time", medianRatio(large, small), { atMost: 12 });
      rows.push([
        work.name,
        ms(small),
        ms(large),
        `**${times(medianRatio(large, small))}**`,
        ...memory.map((megabytes) => megabytes.toFixed(0)),
      ]);
    }
    printTable(
      [
        "Work",
        "Time, ms",
        "On ten times the rows",
        "Growth",
        "Memory, MB",
        "On ten times the rows",
      ],
      rows,
    );
  },
};

/** @type {import("./run.mjs").Part<TileWork>} */
export const grid = {
  works: worksOf("grid").map((work) => ({
    ...work,
    tables: [...work.tables, `${work.tables[0]}_3395`],
  })),
  async run(works) {
    const rows = [];
    for (const work of works) {
      progress(`in the grid's own SRID: ${work.name}`);
      const [mercator, other] = await inSession(SIZE, async (db) => {
        const [layer, addresses] = [await describe(db, work.tables[0]), await work.tiles(db)];
        const contenders = [
          addresses.map((zxy) => ourQuery(layer, zxy)),
          addresses.map(
            (zxy) =>
              `SELECT tile_grid_render('${layer.table}_3395', ${zxy}, 'WorldMercatorWGS84Quad')`,
          ),
        ];
        const features = [0, 0];
        for (const [i, queries] of contenders.entries())
          for (const query of queries) features[i] += countFeatures(await value(db, query));
        if (!(Math.abs(features[1] / features[0] - 1) < 0.05))
          throw new Error(`${work.name}: the grids have ${features.join(" and ")} features`);
        return raceIn(db, contenders, { warm: true });
      });
      judge("as fast as in Web Mercator", medianRatio(mercator, other), { atLeast: 1 });
      rows.push([work.name, ms(mercator), ms(other), `**${times(medianRatio(mercator, other))}**`]);
    }
    printTable(["Work", "Web Mercator, ms", "Another grid, ms", "Times as fast"], rows);
  },
};
