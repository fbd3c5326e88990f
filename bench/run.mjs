// make bench. Prints Markdown tables, with progress on standard error, and writes build/performance.svg.
// WORKS is a pattern that picks works by name, and PARTS picks among "peers parallel scale".
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { chart } from "./chart.mjs";
import { loadCities, loadScale } from "./data.mjs";
import { inSession, median, medianRatio, peakMemory, race } from "./measure.mjs";
import { listWorks, value } from "./works.mjs";

/** @typedef {import("./works.mjs").Work} Work */

const progress = (/** @type {string} */ text) => console.error(`  ${text}`);
const rounded = (/** @type {number} */ n) => `${n < 100 ? n.toPrecision(3) : Math.round(n)}`;
const ms = (/** @type {number[]} */ rounds) => rounded(median(rounds));
const times = (/** @type {number} */ ratio) => `${rounded(ratio)}×`;
const judged = (/** @type {string} */ target, /** @type {boolean} */ met) =>
  met ? target : `${target} (**missed**)`;

/**
 * @param {string[]} head
 * @param {string[][]} rows
 */
function printTable(head, rows) {
  console.log(
    `\n${[head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n")}`,
  );
}

/** @param {number} scale */
async function load(scale) {
  await inSession(scale, async (db) => {
    if (await value(db, `SELECT to_regnamespace('x${scale}') IS NOT NULL`)) return;
    progress(`making the tables at scale ${scale}`);
    if (scale === 1) await loadCities(db);
    await loadScale(db, scale);
  });
}

/** @param {Work[]} works */
async function comparePeers(works) {
  const results = [];
  for (const [i, work] of works.entries()) {
    progress(`${i + 1}/${works.length} ${work.name}`);
    const [peer, ours, floor] = await inSession(1, async (db) => {
      if (!(await work.agree(db)))
        throw new Error(`${work.name}: we disagree with ${work.peerName}`);
      return race(
        [work.peer, work.ours, ...(work.floor ? [work.floor] : [])].map((contender) => [
          db,
          contender,
        ]),
      );
    });
    results.push({ ...work, ours, peer, floor, ratio: medianRatio(peer, ours) });
  }
  printTable(
    ["Work", "Peer", "Ours, ms", "Peer, ms", "Floor, ms", "Ratio", "At least", "Aim"],
    results.map(({ name, peerName, ours, peer, floor, ratio, atLeast, aim, aimOverFloor }) => [
      name,
      peerName,
      ms(ours),
      ms(peer),
      floor ? ms(floor) : "",
      `**${times(ratio)}**`,
      judged(`${atLeast}×`, ratio >= atLeast),
      aimOverFloor
        ? judged(
            `${aimOverFloor}× the floor: is ${times(medianRatio(ours, floor))}`,
            medianRatio(ours, floor) <= aimOverFloor,
          )
        : aim
          ? judged(`${aim}×`, ratio >= aim)
          : "",
    ]),
  );
  mkdirSync("build", { recursive: true });
  writeFileSync("build/performance.svg", chart(results));
}

/** @param {Work[]} works */
async function compareCores(works) {
  const rows = [];
  for (const { name, ours, peer } of works.filter((work) => work.parallel)) {
    progress(`on two cores: ${name}`);
    const [serial, parallel, theirs] = await inSession(1, (one) =>
      inSession(1, async (two) => {
        await two.query("SET max_parallel_workers_per_gather = 1; SET parallel_setup_cost = 0");
        return race([
          [one, ours],
          [two, ours],
          [two, peer],
        ]);
      }),
    );
    rows.push([
      name,
      ms(serial),
      ms(parallel),
      times(medianRatio(serial, parallel)),
      times(medianRatio(theirs, parallel)),
    ]);
  }
  printTable(["Work", "One core, ms", "Two cores, ms", "Gain", "Ratio to the peer on two"], rows);
}

/** @param {Work[]} works */
async function compareScales(works) {
  await load(10);
  const rows = [];
  for (const { name, ours } of works.filter((work, i) => work.ours !== works[i - 1]?.ours)) {
    progress(`on ten times the data: ${name}`);
    const [small, large] = await inSession(1, (a) =>
      inSession(10, (b) =>
        race([
          [a, ours],
          [b, ours],
        ]),
      ),
    );
    const memory = async (/** @type {number} */ scale) =>
      Array.isArray(ours) ? (await peakMemory(scale, ours)).toFixed(0) : "";
    rows.push([
      name,
      ms(small),
      ms(large),
      times(medianRatio(large, small)),
      await memory(1),
      await memory(10),
    ]);
  }
  printTable(
    ["Work", "Time, ms", "On ten times the data", "Growth", "Memory, MB", "On ten times the data"],
    rows,
  );

  progress("streaming a large cover");
  const tiles = await inSession(1, (db) =>
    value(db, "SELECT tile_count(ST_Scale(geom, 0.5, 1), 19) FROM britain"),
  );
  const memory = await peakMemory(1, [
    "SELECT count(*) FROM (SELECT tile_cover(ST_Scale(geom, 0.5, 1), 19) FROM britain) q",
  ]);
  console.log(
    `\nStreaming ${Number(tiles).toLocaleString("en")} tiles takes ${memory.toFixed(1)} MB more memory.`,
  );
}

await load(1);
const picked = new RegExp(process.env.WORKS ?? "");
const works = (await inSession(1, listWorks)).filter((work) => picked.test(work.name));
const versions =
  "SELECT format('PostgreSQL %s, PostGIS %s', split_part(version(), ' ', 2), postgis_lib_version())";
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${await inSession(1, (db) => value(db, versions))}`,
);
for (const [part, compare] of Object.entries({
  peers: comparePeers,
  parallel: compareCores,
  scale: compareScales,
})) {
  if ((process.env.PARTS ?? part).includes(part)) await compare(works);
}
