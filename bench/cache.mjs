// What a tileset's cache costs: to read a tile from it, and to edit a table that it watches.
import { execFileSync } from "node:child_process";
import { SIZE, inSession, medianRatio, options, pgbench, raceIn, value } from "./measure.mjs";
import { judge, ms, printTable, progress, times } from "./report.mjs";

/** @typedef {import("./measure.mjs").Db} Db */
/** @typedef {import("./measure.mjs").Contender} Contender */

const sized = (/** @type {number} */ rows) => Math.ceil(rows * SIZE);
const [ROWS, CACHED, EDITS, BULK] = [200_000, 50_000, 1_000_000, 50_000].map(sized);
const spelled = (/** @type {number} */ n) => n.toLocaleString("en");

/**
 * Two like tables of points, one of them published. Those of the Americas have the lowest ids. The
 * cache holds many tiles from all over the world, and `stored` has a copy of those of Europe.
 * @param {Db} db
 */
async function setUp(db) {
  await tearDown(db);
  for (const table of ["unwatched", "watched"]) {
    await db.query(`
      CREATE TABLE ${table} (id serial PRIMARY KEY, kind text, score integer, geom geometry(Point, 4326));
      INSERT INTO ${table} (kind, score, geom)
        SELECT kind, score, geom FROM poi WHERE id <= ${ROWS} ORDER BY ST_X(geom) > -40, id;
      CREATE INDEX ON ${table} USING gist (geom);
      ANALYZE ${table}`);
  }
  await db.query(`SELECT tile_publish('bench_cached', '["watched"]', '{"cache": true}')`);
  await fill(db);
  await db.query(`
    CREATE TABLE stored AS
      SELECT 9 AS z, x, y, bench_cached(9, x, y) AS mvt FROM generate_series(256, 287) x, generate_series(160, 191) y;
    ALTER TABLE stored ADD PRIMARY KEY (z, x, y)`);
}

/** @param {Db} db */
async function fill(db) {
  await db.query(`
    SELECT count(bench_cached(14, tile_x(t), tile_y(t)))
    FROM (SELECT DISTINCT tile_at(geom, 14) AS t FROM watched WHERE id % 3 = 0 LIMIT ${CACHED}) picked`);
  const cached = await value(
    db,
    "SELECT cached_tiles FROM tile_tilesets WHERE name = 'bench_cached'",
  );
  if (cached < CACHED) throw new Error(`the cache holds only ${cached} tiles`);
}

/** @param {Db} db */
async function tearDown(db) {
  await db.query("SELECT tile_unpublish(name) FROM tile_tilesets WHERE name = 'bench_cached'");
  await db.query("DROP TABLE IF EXISTS watched, unwatched, stored");
}

/**
 * The time of a thousand prepared queries, each in its own transaction.
 * @type {(query: string) => Contender}
 */
const lookUps = (query) => async () =>
  1e6 /
  pgbench(`\\set x random(256, 287)\n\\set y random(160, 191)\n${query}`, [
    "-M",
    "prepared",
    "-t",
    "5000",
  ]);

/**
 * In transactions of a thousand rows.
 * @param {Db} db
 */
async function editAmericas(db) {
  const rows = await value(db, "SELECT max(id) FROM watched WHERE ST_X(geom) <= -40");
  const batch = Math.min(1000, rows);
  for (let done = 0; done < EDITS; done += batch) {
    const before = done % (rows - (rows % batch));
    await db.query(
      `UPDATE watched SET score = score + 1 WHERE id > ${before} AND id <= ${before + batch}`,
    );
  }
}

/**
 * @param {string} command
 * @param {string} [input]
 */
const psql = (command, input) =>
  execFileSync("psql", ["-X", "-q", "-c", command], {
    input,
    env: { ...process.env, PGOPTIONS: options(SIZE) },
    encoding: "utf8",
    maxBuffer: Infinity,
  });

/** @type {(table: string, rows: string) => Contender} */
const copy = (table, rows) => async () => {
  const start = performance.now();
  psql(`COPY ${table} (kind, score, geom) FROM STDIN`, rows);
  return performance.now() - start;
};

/** @param {Db} db */
async function measure(db) {
  /** @type {string[][]} */
  const rows = [];
  /** @type {(name: string, atMost: number, contenders: Contender[]) => Promise<void>} */
  const compare = async (name, atMost, contenders) => {
    progress(`the cache: ${name}`);
    const [ours, base] = await raceIn(db, contenders);
    judge("the time", medianRatio(ours, base), { atMost });
    rows.push([name, ms(ours), ms(base), `**${times(medianRatio(ours, base))}**`]);
  };
  /** @param {string} name */
  const compareHits = async (name) => {
    await compare(name, 2, [
      lookUps("SELECT bench_cached(9, :x, :y)"),
      lookUps("SELECT mvt FROM stored WHERE z = 9 AND x = :x AND y = :y"),
    ]);
    if (!(await value(db, "SELECT bool_and(mvt = bench_cached(z, x, y)) FROM stored")))
      throw new Error("the cache's tiles have changed");
  };

  await compareHits("1,000 hits, against look-ups by primary key");
  await editAmericas(db);
  await compareHits(`The same after ${spelled(EDITS)} edits elsewhere`);

  await db.query("VACUUM FULL watched, unwatched");
  const changes = {
    "an attribute": "score = score + 1",
    "the geometry": "geom = ST_Translate(geom, 0, 0.001)",
  };
  const tables = ["watched", "unwatched"];
  for (const [what, change] of Object.entries(changes)) {
    await fill(db);
    const update = (/** @type {string} */ table) => [
      `UPDATE ${table} SET ${change} WHERE id % 4 = 0`,
    ];
    await compare(
      `\`UPDATE\` of ${what} in ${spelled(BULK)} rows, against an unwatched table`,
      1.5,
      tables.map(update),
    );
  }
  await fill(db);
  const lines = psql(`COPY (SELECT kind, score, geom FROM poi LIMIT ${BULK}) TO STDOUT`);
  await compare(
    `\`COPY\` of ${spelled(BULK)} rows, against an unwatched table`,
    1.5,
    tables.map((table) => copy(table, lines)),
  );
  return rows;
}

/** @type {import("./run.mjs").Part<import("./run.mjs").Work>} */
export const cache = {
  works: [{ name: "The cache", tables: ["poi"] }],
  run: () =>
    inSession(SIZE, async (db) => {
      progress("filling a cache");
      await setUp(db);
      printTable(
        ["Work", "With the cache, ms", "Without, ms", "Ratio of the times"],
        await measure(db),
      );
      await tearDown(db);
    }),
};
