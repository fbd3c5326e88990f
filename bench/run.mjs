// Runs the benchmarks in the database that the PG* variables name. See docs/performance.md.
// With --load it only makes the tables that they need.
import { cpus } from "node:os";
import { cache } from "./cache.mjs";
import { load } from "./data.mjs";
import { exporting } from "./export.mjs";
import { functions } from "./functions.mjs";
import { SIZE, inSession, value } from "./measure.mjs";
import { serving } from "./serving.mjs";
import { grid, parallel, scale, tiles } from "./tiles.mjs";

/**
 * @typedef {object} Work a row of a table of results
 * @property {string} name
 * @property {string[]} tables those of data.mjs that it reads
 */
/**
 * @template {Work} W
 * @typedef {object} Part a table of results
 * @property {W[]} works
 * @property {(works: W[]) => Promise<void>} run measures those that were picked, and prints the table
 * @property {number[]} [sizes] of the tables that it reads, if not SIZE alone
 */

/** @type {Record<string, Part<any>>} */
const PARTS = { tiles, serving, cache, export: exporting, parallel, scale, grid, functions };

const pattern = new RegExp(process.env.WORKS ?? "", "i");
const picked = (process.env.PARTS?.match(/\w+/g) ?? Object.keys(PARTS)).map((name) => {
  if (!(name in PARTS))
    throw new Error(`no part "${name}": pick among ${Object.keys(PARTS).join(" ")}`);
  return { ...PARTS[name], works: PARTS[name].works.filter((work) => pattern.test(work.name)) };
});
if (picked.every(({ works }) => works.length === 0)) throw new Error(`no work matches ${pattern}`);

for (const { works, sizes = [SIZE] } of picked)
  for (const size of sizes)
    await load(
      size,
      works.flatMap((work) => work.tables),
    );

if (!process.argv.includes("--load")) {
  const versions = await inSession(SIZE, (db) =>
    value(
      db,
      "SELECT format('PostgreSQL %s, PostGIS %s', split_part(version(), ' ', 2), postgis_lib_version())",
    ),
  );
  console.log(
    `${cpus().length} × ${cpus()[0].model}, ${versions}${SIZE === 1 ? "" : `, SIZE=${SIZE}`}`,
  );
  for (const { works, run } of picked) if (works.length > 0) await run(works);
}
