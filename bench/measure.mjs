// Sessions, clocks and memory.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import pg from "pg";

/** @typedef {pg.Client} Db */
/**
 * Statements, which are timed together, or a function that returns its own time in milliseconds.
 * @typedef {string[] | ((db: Db) => Promise<number>)} Contender
 */

/** The factor on the rows of the made tables. */
export const SIZE = Number(process.env.SIZE ?? 1);
/** The seconds after which a comparison starts no new round. */
export const BUDGET = Number(process.env.BUDGET ?? 6);

export const schemaOf = (/** @type {number} */ size) => `bench_${size}`.replace(".", "_");

/**
 * A session's settings, in the form of PGOPTIONS. JIT would slow the peers, whose functions have
 * high costs, and none of ours.
 * @param {number} size
 */
export const options = (size) =>
  [
    `search_path=${schemaOf(size)},bench,public`,
    "session_preload_libraries=postgis-3,maptile",
    "client_min_messages=warning",
    "jit=off",
    "work_mem=256MB",
    "maintenance_work_mem=1GB",
    "max_parallel_workers_per_gather=0",
  ]
    .map((setting) => `-c ${setting}`)
    .join(" ");

/**
 * Does some work in a new session on the tables of one size.
 * @template T
 * @param {number} size
 * @param {(db: Db) => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function inSession(size, work) {
  const db = new pg.Client({ options: options(size) });
  await db.connect();
  try {
    return await work(db);
  } finally {
    await db.end();
  }
}

/**
 * @param {Db} db
 * @param {string} text
 * @returns {Promise<any>} the first value of the result
 */
export const value = async (db, text) => (await db.query({ text, rowMode: "array" })).rows[0][0];

/**
 * Sending a large tile to this program would take as long as making it.
 * @param {string} sql
 */
export const unsent = (sql) =>
  /^\s*SELECT/.test(sql) ? `SELECT pg_column_size(q.*) FROM (${sql}) q` : sql;

/**
 * The statements go in one message, so that the time is the server's.
 * @param {Db} db
 * @param {Contender} contender
 * @returns {Promise<number>} milliseconds
 */
async function time(db, contender) {
  if (!Array.isArray(contender)) return contender(db);
  const message = contender.map(unsent).join(";");
  const start = performance.now();
  await db.query(message);
  return performance.now() - start;
}

/**
 * Runs the contenders in turn, for 3 to 61 rounds as the budget allows. The order alternates, since
 * what one leaves in the caches and the allocator bears on the next.
 * @param {[Db, Contender][]} contenders
 * @param {{ warm?: boolean }} state whether they have run already, and need no warm-up
 * @returns {Promise<number[][]>} the times of each, round by round
 */
export async function race(contenders, { warm = false } = {}) {
  /** @type {number[][]} */
  const times = contenders.map(() => []);
  if (!warm) for (const [db, contender] of contenders) await time(db, contender);
  const deadline = performance.now() + 1000 * BUDGET;
  for (let round = 0; round < 3 || (round < 61 && performance.now() < deadline); round++) {
    const order = [...contenders.keys()];
    for (const i of round % 2 === 0 ? order : order.reverse())
      times[i].push(await time(...contenders[i]));
  }
  return times;
}

/**
 * A race within one session.
 * @param {Db} db
 * @param {Contender[]} contenders
 * @param {{ warm?: boolean }} [state]
 */
export const raceIn = (db, contenders, state) =>
  race(
    contenders.map((contender) => [db, contender]),
    state,
  );

/** @param {number[]} list */
export const median = (list) => [...list].sort((a, b) => a - b)[list.length >> 1];

/**
 * Compares within each round, since a machine's speed drifts from one to the next.
 * @param {number[]} times
 * @param {number[]} base
 */
export const medianRatio = (times, base) => median(times.map((t, round) => t / base[round]));

/**
 * @param {string} script
 * @param {string[]} flags
 * @returns {number} runs of the script in a second
 */
export function pgbench(script, flags) {
  const report = execFileSync("pgbench", ["-n", "--random-seed=1", ...flags, "-f", "-"], {
    input: `${script};\n`,
    env: { ...process.env, PGOPTIONS: options(SIZE) },
    encoding: "utf8",
    stdio: "pipe",
  });
  return Number(/tps = ([\d.]+)/.exec(report)?.[1]);
}

/**
 * How far a new backend's private memory rises while it runs some statements. The server must be on
 * this machine.
 * @param {number} size
 * @param {string[]} statements
 * @returns {Promise<number>} megabytes
 */
export const peakMemory = (size, statements) =>
  inSession(size, async (db) => {
    const pid = await value(db, "SELECT pg_backend_pid(), ST_Point(0, 0) && tile(0, 0, 0)");
    const read = () =>
      Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
    const before = read();
    let peak = before;
    const watcher = setInterval(() => (peak = Math.max(peak, read())), 2);
    await time(db, statements).finally(() => clearInterval(watcher));
    return Math.max(peak, read()) - before;
  });
