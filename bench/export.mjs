// From a table to an MBTiles file on two cores, beside tippecanoe and ogr2ogr, which take minutes.
// TOOLS picks among "maptile tippecanoe ogr2ogr". ogr2ogr is stopped after OGR_CPU_LIMIT seconds.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { SIZE, inSession, schemaOf, value } from "./measure.mjs";
import { judge, printTable, progress, rounded, times } from "./report.mjs";

/** @typedef {import("./run.mjs").Work & { zoom: number, flags: string[] }} Work */
/** @typedef {{ wall: number, cpu: number, bytes?: number }} Run with no bytes if it was stopped */

const OUR_ROUNDS = 3;
const OGR_CPU_LIMIT = Number(process.env.OGR_CPU_LIMIT ?? 300);
const TICKS_PER_SECOND = 100;

const execute = promisify(execFile);
const database = () => `PG:dbname=${process.env.PGDATABASE}`;

/**
 * Each prepares what is not timed, and gives the command that is.
 * @type {Record<string, (table: string, work: Work, output: string) => Promise<string[]>>}
 */
const TOOLS = {
  async maptile(table, { zoom }, output) {
    return ["maptile", "export", table, output, `--max-zoom=${zoom}`, "--jobs=2"];
  },
  async tippecanoe(table, { zoom, flags }, output) {
    const dump = `${output}.geojsonl`;
    await execute("ogr2ogr", ["-f", "GeoJSONSeq", dump, database(), table]);
    return [
      ...["env", "TIPPECANOE_MAX_THREADS=2", "tippecanoe", "--quiet", "--read-parallel"],
      ...["--drop-densest-as-needed", ...flags, `-z${zoom}`, "-o", output, dump],
    ];
  },
  async ogr2ogr(table, { zoom }, output) {
    return [
      ...["prlimit", `--cpu=${OGR_CPU_LIMIT}`, "env", "GDAL_NUM_THREADS=2", "ogr2ogr"],
      ...["-f", "MBTiles", "-dsco", `MAXZOOM=${zoom}`, output, database(), table],
    ];
  },
};

/**
 * CPU seconds of our commands and the server's backends that have ended.
 * @param {string} postmaster
 */
async function cpuSpent(postmaster) {
  await setTimeout(500);
  let ticks = 0;
  for (const parent of ["self", postmaster]) {
    const fields = readFileSync(`/proc/${parent}/stat`, "utf8").split(") ")[1].split(" ");
    ticks += Number(fields[13]) + Number(fields[14]);
  }
  return ticks / TICKS_PER_SECOND;
}

/**
 * @param {string} tool
 * @param {Work} work
 * @returns {Promise<Run>}
 */
async function measure(tool, work) {
  const pidFile = await inSession(SIZE, (db) => value(db, "SELECT pg_read_file('postmaster.pid')"));
  const postmaster = String(pidFile).split("\n")[0];
  const folder = mkdtempSync(`${tmpdir()}/maptile-bench.`);
  const output = `${folder}/tiles.mbtiles`;
  try {
    const table = `${schemaOf(SIZE)}.${work.tables[0]}`;
    const [program, ...words] = await TOOLS[tool](table, work, output);
    const before = await cpuSpent(postmaster);
    const start = performance.now();
    const failure = await execute(program, words, { maxBuffer: 1 << 28 }).then(
      () => null,
      (error) => error,
    );
    const wall = (performance.now() - start) / 1000;
    const cpu = (await cpuSpent(postmaster)) - before;
    if (!failure) return { wall, cpu, bytes: statSync(output).size };
    if (tool === "ogr2ogr" && cpu > OGR_CPU_LIMIT - 1) return { wall, cpu };
    throw failure;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function pickTools() {
  const picked = Object.keys(TOOLS).filter((tool) => (process.env.TOOLS ?? tool).includes(tool));
  if (await execute("tippecanoe", ["--version"]).catch(() => false)) return picked;
  progress("tippecanoe is not on PATH, and is left out: Debian packages it from release 13 on");
  return picked.filter((tool) => tool !== "tippecanoe");
}

/** @param {Work[]} works */
async function run(works) {
  const tools = await pickTools();
  const rows = [];
  for (const work of works) {
    /** @type {Run | undefined} */
    let ours;
    for (const tool of tools) {
      const runs = [];
      while (runs.length < (tool === "maptile" ? OUR_ROUNDS : 1))
        runs.push(await measure(tool, work));
      const { wall, cpu, bytes } = runs.sort((a, b) => a.wall - b.wall)[runs.length >> 1];
      const over = bytes ? "" : "over ";
      rows.push([
        ...[work.name, tool, over + rounded(wall), over + rounded(cpu)],
        bytes ? rounded(bytes / 1e6) : "unfinished",
        ours ? `**${over}${times(wall / ours.wall)}**` : "",
      ]);
      progress(rows[rows.length - 1].join(", "));
      if (ours && tool === "tippecanoe") judge(tool, wall / ours.wall, { atLeast: 5, aim: 10 });
      if (tool === "maptile") ours = { wall, cpu };
    }
  }
  printTable(["Work", "Tool", "Time, s", "CPU, s", "File, MB", "Ratio"], rows);
}

/** @type {import("./run.mjs").Part<Work>} */
export const exporting = {
  works: [
    { name: "`poi` to zoom 10", tables: ["poi"], zoom: 10, flags: ["-r1"] },
    { name: "EFAS to zoom 8", tables: ["efas"], zoom: 8, flags: [] },
    { name: "`parcels` to zoom 12", tables: ["parcels"], zoom: 12, flags: [] },
  ],
  run,
};
