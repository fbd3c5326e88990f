// make bench-export: from a table to an MBTiles file, beside tippecanoe and ogr2ogr. Prints Markdown.
// WORKS is a pattern that picks works by name, and TOOLS picks among "maptile tippecanoe ogr2ogr".
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { setTimeout } from "node:timers/promises";

/** @typedef {{ name: string, table: string, zoom: number, flags: string[] }} Work */
/** @typedef {{ wall: number, cpu: number, bytes?: number }} Run no bytes if it was stopped */

const AT_LEAST = 5;
const AIM = 10;
const OUR_ROUNDS = 3;
const OGR_CPU_LIMIT = Number(process.env.OGR_CPU_LIMIT ?? 300);
const TICKS_PER_SECOND = Number(execFileSync("getconf", ["CLK_TCK"]));

/** @type {Work[]} */
const works = [
  { name: "poi: 2 million points", table: "poi", zoom: 10, flags: ["-r1"] },
  { name: "EFAS: 595,470 short lines", table: "streams", zoom: 8, flags: [] },
  { name: "parcels: 220,000 polygons", table: "parcels", zoom: 12, flags: [] },
];

const folder = mkdtempSync(`${tmpdir()}/maptile-bench.`);
process.on("exit", () => rmSync(folder, { recursive: true }));
process.on("SIGINT", () => process.exit(130));
process.on("SIGTERM", () => process.exit(130));
const output = `${folder}/tiles.mbtiles`;
const database = `PG:dbname=${process.env.PGDATABASE}`;

/**
 * Each prepares what is not timed, and gives the command that is.
 * @type {Record<string, (work: Work) => string[]>}
 */
const tools = {
  maptile: ({ table, zoom }) => ["maptile", "export", table, output, `--max-zoom=${zoom}`, "-j2"],
  tippecanoe: ({ table, zoom, flags }) => {
    const dump = `${folder}/${table}.geojsonl`;
    execFileSync("ogr2ogr", ["-f", "GeoJSONSeq", dump, database, table]);
    return [
      ...["env", "TIPPECANOE_MAX_THREADS=2", "tippecanoe", "--quiet", "--read-parallel"],
      ...["--drop-densest-as-needed", ...flags, `-z${zoom}`, "-o", output, dump],
    ];
  },
  ogr2ogr: ({ table, zoom }) => [
    ...["prlimit", `--cpu=${OGR_CPU_LIMIT}`, "env", "GDAL_NUM_THREADS=2"],
    ...["ogr2ogr", "-f", "MBTiles", "-dsco", `MAXZOOM=${zoom}`, output, database, table],
  ],
};

const postmaster = String(
  execFileSync("psql", ["-XAtc", "SELECT pg_read_file('postmaster.pid')"]),
).split("\n")[0];

/** CPU seconds of the commands and the server's backends that have ended. */
async function cpuSpent() {
  await setTimeout(500);
  let ticks = 0;
  for (const parent of ["self", postmaster]) {
    const fields = readFileSync(`/proc/${parent}/stat`, "utf8").split(") ")[1].split(" ");
    ticks += Number(fields[13]) + Number(fields[14]);
  }
  return ticks / TICKS_PER_SECOND;
}

/**
 * @param {string[]} command
 * @returns {Promise<Run>}
 */
async function measure([program, ...words]) {
  for (const path of [output, `${output}.temp.db`]) rmSync(path, { force: true });
  const before = await cpuSpent();
  const start = performance.now();
  const { status, signal, stderr } = spawnSync(program, words, { maxBuffer: 1 << 28 });
  const wall = (performance.now() - start) / 1000;
  const cpu = (await cpuSpent()) - before;
  if (signal && program === "prlimit" && cpu > OGR_CPU_LIMIT - 1) return { wall, cpu };
  if (status !== 0) throw new Error(`${program} ${words.join(" ")} failed: ${stderr}`);
  return { wall, cpu, bytes: statSync(output).size };
}

/**
 * @param {Run} peer
 * @param {Run | undefined} ours
 * @param {"wall" | "cpu"} clock
 */
const ratio = (peer, ours, clock) =>
  ours && ours !== peer
    ? `${peer.bytes ? "" : "over "}${(peer[clock] / ours[clock]).toFixed(1)}×`
    : "";

const picked = Object.keys(tools).filter((tool) => (process.env.TOOLS ?? tool).includes(tool));
console.log(`${cpus().length} × ${cpus()[0].model}\n`);
console.log(
  "| Work | Tool | Time, s | CPU, s | File, MB | Ratio | Ratio of CPU | At least | Aim |",
);
console.log(`${"| --- ".repeat(9)}|`);
for (const work of works.filter(({ name }) => new RegExp(process.env.WORKS ?? "").test(name))) {
  /** @type {Run | undefined} */
  let ours;
  for (const tool of picked) {
    const command = tools[tool](work);
    const runs = [];
    while (runs.length < (tool === "maptile" ? OUR_ROUNDS : 1)) runs.push(await measure(command));
    const run = runs.sort((a, b) => a.wall - b.wall)[runs.length >> 1];
    if (tool === "maptile") ours = run;
    const targets = [AT_LEAST, AIM].map((target) => {
      if (!ours || tool !== "tippecanoe") return "";
      return run.wall / ours.wall >= target ? `${target}×` : `${target}× (**missed**)`;
    });
    const cells = [
      ...[`${work.name}, to zoom ${work.zoom}`, tool, run.wall.toFixed(1), run.cpu.toFixed(1)],
      run.bytes ? (run.bytes / 1e6).toFixed(1) : "stopped unfinished",
      ...[ratio(run, ours, "wall"), ratio(run, ours, "cpu"), ...targets],
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
