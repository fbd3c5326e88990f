// The example's server under load: clients pan over all zooms while editors write, with cancels,
// dropped connections and one crash. It runs for LOAD_SECONDS, alone on a private database server.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { startViewer } from "./viewer.mjs";

assert.match(
  process.env.PGHOST ?? "",
  /^\/tmp\/maptile\./,
  "this crashes its server: run it by make test",
);

const SECONDS = Number(process.env.LOAD_SECONDS ?? 20);
const CLIENTS = 3;
const CACHE_BYTES = 2_000_000;
const LAYERS = JSON.stringify([
  { source: "rivers", max_bytes: 40_000 },
  { source: "places", max_bytes: 40_000, rank: "population" },
]);

// Each edits what is near $1, $2, in one transaction.
const NEAREST = "ORDER BY geom <-> ST_Point($1, $2, 4326) LIMIT";
const EDITS = [
  `UPDATE places SET population = population + 1 WHERE id IN (SELECT id FROM places ${NEAREST} 1)`,
  `UPDATE places SET geom = ST_Point($1, $2, 4326) WHERE id IN (SELECT id FROM places ${NEAREST} 1)`,
  `UPDATE places SET population = population + 1 WHERE id IN (SELECT id FROM places ${NEAREST} 200)`,
  `WITH gone AS (DELETE FROM places WHERE id IN (SELECT id FROM places ${NEAREST} 1) RETURNING *)
   INSERT INTO places SELECT id, name, country, population + 1, geom FROM gone`,
  `UPDATE rivers SET name = left(md5(random()::text), 8) WHERE id IN (SELECT id FROM rivers ${NEAREST} 1)`,
];

const VIEWERS = "FROM pg_stat_activity WHERE application_name = 'maptile viewer'";

function seeded(seed) {
  return (below) => Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * below);
}

const pool = new pg.Pool({
  idleTimeoutMillis: 0,
  onConnect: (client) => client.on("error", () => {}),
});
pool.on("error", () => {});
const rowsOf = async (...query) => (await pool.query(...query)).rows;

class Run {
  start = performance.now();
  places = []; // where each client looks
  recent = new Set(); // tiles
  failures = []; // of requests and of other queries
  cuts = []; // each may fail one request, or if it is the crash, all
  samples = [];
  times = [];
  stale = [];
  counts = { edits: 0, abandoned: 0, compared: 0 };

  get progress() {
    return (performance.now() - this.start) / 1000 / SECONDS;
  }

  // Repeats a step until the end, noting its failures.
  async repeat(who, pause, step) {
    while (this.progress < 1) {
      const from = performance.now();
      await step().catch((error) =>
        this.failures.push({ who, from, to: performance.now(), error: error.message }),
      );
      await sleep(pause);
    }
  }

  pan(client, address, towns) {
    const random = seeded(client + 1);
    let z = client * 7;
    return this.repeat("client", 5, async () => {
      if (!this.places[client] || random(30) === 0)
        this.places[client] = towns[random(towns.length)];
      z = (z + random(4) + 22) % 23;
      const tile = [
        z,
        ...this.places[client].xy.map((n) => ((n >> (22 - z)) + random(3) - 1) & (2 ** z - 1)),
      ].join("/");
      this.recent.delete(tile);
      this.recent.add(tile);
      if (this.recent.size > 400) this.recent.delete(this.recent.values().next().value);

      const signal = random(20) === 0 ? AbortSignal.timeout(random(10)) : undefined;
      const from = performance.now();
      try {
        const response = await fetch(`${address}tiles/live/${tile}.mvt`, { signal });
        const body = await response.text();
        assert.ok(response.ok, `${response.status} ${body}`);
        this.times.push(performance.now() - from);
      } catch (error) {
        if (!signal?.aborted) throw error;
        this.counts.abandoned++;
      }
    });
  }

  // Two editors may want the same rows, so each has a table of its own.
  edit(seed, table) {
    const random = seeded(seed);
    const edits = EDITS.filter((edit) => edit.includes(table));
    return this.repeat("editor", 100, async () => {
      const { lon, lat } = this.places[random(CLIENTS)];
      const client = await pool.connect();
      try {
        await client.query("BEGIN");
        await client.query(edits[random(edits.length)], [lon + random(100) / 1e6, lat]);
        await sleep(random(30)); // tiles are drawn between the edit and its commit
        await client.query(random(10) === 0 ? "ROLLBACK" : "COMMIT");
        this.counts.edits++;
        client.release();
      } catch (error) {
        client.release(true);
        throw error;
      }
    });
  }

  // In one snapshot, the cached tileset must give what its twin without a cache draws.
  compare() {
    return this.repeat("checker", 100, async () => {
      const tile = [...this.recent].at(
        -Math.min(this.recent.size, 1 + (this.counts.compared % 30)),
      );
      const [{ same }] = await rowsOf(
        "SELECT live($1, $2, $3) = fresh($1, $2, $3) AS same",
        tile.split("/"),
      );
      if (!same) this.stale.push(tile);
      this.counts.compared++;
    });
  }

  // Backends are ended only early on, so that the rest grow old.
  cut() {
    let turn = 0;
    return this.repeat("cutter", 150, async () => {
      if (this.progress > 0.25 && !this.cuts.some(({ kind }) => kind === "crash"))
        return this.crash();
      const kind = this.progress < 0.25 && turn++ % 4 === 0 ? "terminate" : "cancel";
      const from = performance.now();
      const hit = await rowsOf(
        `SELECT pg_${kind}_backend(pid) FROM (SELECT pid ${VIEWERS} ORDER BY state LIMIT 1) q`,
      );
      if (hit.length > 0) this.cuts.push({ kind, from, to: performance.now() + 500 });
    });
  }

  // The postmaster answers a killed backend by ending all others and replaying the log.
  async crash() {
    const [{ pid }] = await rowsOf("SELECT pg_backend_pid() AS pid");
    const cut = { kind: "crash", from: performance.now() };
    this.cuts.push(cut);
    process.kill(pid, "SIGKILL");
    const isUp = () =>
      rowsOf(
        "SELECT backend_start > to_timestamp($1) AS up FROM pg_stat_activity WHERE pid = pg_backend_pid()",
        [(performance.timeOrigin + cut.from) / 1000],
      ).then(
        ([{ up }]) => up,
        () => false,
      );
    while (!(await isUp())) await sleep(50);
    cut.to = performance.now() + 500;
  }

  sample() {
    return this.repeat("sampler", SECONDS * 10, async () => {
      const [{ pids, ...sizes }] = await rowsOf(`
        SELECT ARRAY(SELECT pid ${VIEWERS} AND state = 'idle') AS pids,
               (SELECT coalesce(sum(length(mvt)), 0) FROM _tile_cache)::float8 AS "cache bytes",
               (SELECT count(*) FROM _tile_cache)::float8 AS "cached tiles",
               (SELECT count(*) FROM _tile_edits)::float8 AS records,
               (SELECT coalesce(sum(length(boxes) + length(earlier)), 0) FROM _tile_edits)::float8 AS "record bytes",
               (pg_total_relation_size('_tile_cache') + pg_total_relation_size('_tile_edits'))::float8 AS "disk bytes"`);
      this.samples.push({
        progress: this.progress,
        "backend bytes": Math.max(0, ...pids.map(privateMemory)),
        ...sizes,
      });
    });
  }

  // The greatest value of a measure in a part of the run.
  peak(measure, from, to) {
    const part = this.samples.filter(({ progress }) => progress >= from && progress < to);
    assert.ok(part.length > 0);
    return Math.max(...part.map((sample) => sample[measure]));
  }

  unexplainedFailures() {
    const left = new Set(this.cuts);
    return this.failures.filter(({ who, from, to, error }) => {
      if (who === "client" && !error.startsWith("503")) return true;
      const cuts = [...left].filter((cut) => cut.from <= to && cut.to >= from);
      if (cuts.some(({ kind }) => kind === "crash")) return false;
      const cause = cuts.find(({ kind }) => (kind === "cancel") === error.includes("user request"));
      return !(who === "client" && left.delete(cause));
    });
  }
}

function privateMemory(pid) {
  try {
    return Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) * 1024;
  } catch {
    return 0; // it has just ended
  }
}

test(`${SECONDS} seconds under load`, async (t) => {
  await rowsOf("SELECT tile_publish('live', $1, $2), tile_publish('fresh', $1)", [
    LAYERS,
    { cache: true, cache_bytes: CACHE_BYTES },
  ]);
  const towns = await rowsOf(`
    SELECT ST_X(geom) AS lon, ST_Y(geom) AS lat, ARRAY[tile_x(t), tile_y(t)] AS xy
    FROM places, tile_at(geom, 22) t WHERE id % 20 = 0 ORDER BY id`);
  const { address, stop } = await startViewer();
  t.after(() => (stop(), pool.end()));

  const run = new Run();
  await Promise.all([
    ...Array.from({ length: CLIENTS }, (_, client) => run.pan(client, address, towns)),
    run.edit(101, "places"),
    run.edit(102, "rivers"),
    run.compare(),
    run.cut(),
    run.sample(),
  ]);

  const times = run.times.sort((a, b) => a - b);
  const percentile = (share) => Math.round(times[Math.floor(times.length * share)]);
  const cuts = (kind) => run.cuts.filter((cut) => cut.kind === kind).length;
  t.diagnostic(
    `figures: ${times.length} tiles, median ${percentile(0.5)} ms, 99% within ${percentile(0.99)} ms`,
  );
  t.diagnostic(
    `figures: ${JSON.stringify(run.counts)}, ${cuts("cancel")} cancels, ${cuts("terminate")} backends ended`,
  );
  t.diagnostic(
    `figures: ${run.failures.filter(({ who }) => who === "client").length} requests failed`,
  );

  await t.test("no tile is stale", async () => {
    const [{ kept }] = await rowsOf(
      "SELECT cached_tiles AS kept FROM tile_tilesets WHERE name = 'live'",
    );
    assert.ok(kept > 0 && run.counts.edits > 0 && run.counts.compared > 0);
    const read = async (name, tile) =>
      Buffer.from(await (await fetch(`${address}tiles/${name}/${tile}.mvt`)).arrayBuffer());
    for (const tile of [...run.recent].reverse()) {
      if (!(await read("live", tile)).equals(await read("fresh", tile))) run.stale.push(tile);
    }
    assert.deepEqual(run.stale, []);
  });

  await t.test("nothing failed but what was cut", () => {
    assert.ok(cuts("cancel") > 0 && cuts("terminate") > 0 && cuts("crash") === 1);
    assert.deepEqual(run.unexplainedFailures(), []);
  });

  // A short run ends before all is full, and before autovacuum has come round.
  const isLong = SECONDS >= 300;
  const ceilings = {
    "backend bytes": 100e6,
    "cache bytes": 1.5 * CACHE_BYTES,
    "cached tiles": CACHE_BYTES / 100,
    records: 100,
    "record bytes": 2e6,
    "disk bytes": 100e6,
  };
  for (const [measure, ceiling] of Object.entries(ceilings)) {
    await t.test(`${measure} stay bounded`, (t) => {
      const [earlier, last] = [run.peak(measure, 0, 0.7), run.peak(measure, 0.7, Infinity)];
      t.diagnostic(
        `figures: ${measure}: at most ${earlier}, and ${last} in the last 30% of the run`,
      );
      assert.ok(last <= ceiling);
      assert.ok(last <= 1.25 * earlier || !isLong);
    });
  }
});
