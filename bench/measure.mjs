// Sessions, clocks and memory.
import { readFileSync } from "node:fs";
import pg from "pg";
import { value } from "./works.mjs";

/** @typedef {import("./works.mjs").Contender} Contender */

/**
 * Does some work in a new session on the tables of one scale.
 * @template T
 * @param {number} scale
 * @param {(db: pg.Client) => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function inSession(scale, work) {
  const db = new pg.Client({ options: `-c search_path=x${scale},public` });
  await db.connect();
  try {
    return await work(db);
  } finally {
    await db.end();
  }
}

/**
 * @param {pg.Client} db
 * @param {Contender} contender
 * @returns {Promise<number>} milliseconds
 */
async function time(db, contender) {
  if (!Array.isArray(contender)) return contender(db);
  const start = performance.now();
  // Sending a large tile to this program would take as long as making it.
  for (const sql of contender)
    await db.query(/^\s*SELECT/.test(sql) ? `SELECT pg_column_size(q.*) FROM (${sql}) q` : sql);
  return performance.now() - start;
}

/**
 * Runs the contenders in turn, after a warm-up, for 7 to 61 rounds. The order alternates, since
 * what one leaves in the caches and the allocator bears on the next.
 * @param {[pg.Client, Contender][]} contenders
 * @returns {Promise<number[][]>} the times of each, round by round
 */
export async function race(contenders) {
  /** @type {number[][]} */
  const times = contenders.map(() => []);
  for (const [db, contender] of contenders) await time(db, contender);
  const deadline = performance.now() + 20_000;
  for (let round = 0; round < 7 || (round < 61 && performance.now() < deadline); round++) {
    const order = [...contenders.keys()];
    for (const i of round % 2 === 0 ? order : order.reverse())
      times[i].push(await time(...contenders[i]));
  }
  return times;
}

/** @param {number[]} list */
export const median = (list) => [...list].sort((a, b) => a - b)[list.length >> 1];

/**
 * Compares within each round, since a machine's speed drifts from one to the next.
 * @param {number[]} times
 * @param {number[]} base
 */
export const medianRatio = (times, base) => median(times.map((t, round) => t / base[round]));

/**
 * How far a new backend's private memory rises while it runs some statements.
 * @param {number} scale
 * @param {string[]} statements
 * @returns {Promise<number>} megabytes
 */
export const peakMemory = (scale, statements) =>
  inSession(scale, async (db) => {
    const pid = await value(db, "SELECT pg_backend_pid(), ST_Point(0, 0) && tile(0, 0, 0)");
    const read = () =>
      Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
    const before = read();
    let peak = before;
    const watcher = setInterval(() => (peak = Math.max(peak, read())), 1);
    await time(db, statements).finally(() => clearInterval(watcher));
    return Math.max(peak, read()) - before;
  });
