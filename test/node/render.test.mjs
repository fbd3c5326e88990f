// tile_render as @mapbox/vector-tile reads it and as MapLibre draws it.
// SCREENSHOTS names a folder for the pictures. With SIZE=1 its rendering.png is the manual's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";
import pg from "pg";
import { feature as unpack } from "topojson-client";
import { launchBrowser } from "./browser.mjs";

const { SCREENSHOTS, SIZE = "0.1" } = process.env;
const budget = { max_bytes: 500000 * Number(SIZE) };
const PARCELS = [8.7891, 47.7541];

describe("rendering", () => {
  let pool;
  let browser;
  let page;
  let largest;

  before(async () => {
    const env = { ...process.env, PGDATABASE: "rendering", SIZE };
    execFileSync("createdb", ["rendering"]);
    pool = new pg.Pool({ database: "rendering", max: 2 });
    await pool.query("CREATE EXTENSION maptile CASCADE");
    execFileSync("scripts/load-layers", ["ocean", "poi", "parcels"], { env });
    const atlas = JSON.parse(readFileSync("node_modules/us-atlas/counties-10m.json", "utf8"));
    await pool.query(
      `CREATE TABLE counties AS SELECT f -> 'properties' ->> 'name' AS name,
         ST_GeomFromGeoJSON(f -> 'geometry') AS geom FROM jsonb_array_elements($1) f`,
      [JSON.stringify(unpack(atlas, atlas.objects.counties).features)],
    );

    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 600, height: 400 } });
    await page.exposeFunction("fetchTile", async (call, address) => {
      const { rows } = await pool.query(`SELECT ${call} AS mvt`, [address]);
      largest = Math.max(largest, rows[0].mvt.length);
      return rows[0].mvt.toString("base64");
    });
    await page.setContent('<body style="margin:0"><div id="map" style="height:400px"></div>');
    await page.addScriptTag({ path: "examples/node_modules/maplibre-gl/dist/maplibre-gl.js" });
  });

  after(async () => {
    await browser?.close();
    await pool?.end();
    execFileSync("dropdb", ["--force", "rendering"]);
  });

  const render = (table, options) => `tile_render('${table}', $1, '${JSON.stringify(options)}')`;

  // Draws a layer in half-clear paint. Returns the picture, and the share of the pixels in a box of
  // degrees that are bare, and that have not exactly one coat: holes, seams and overlaps.
  async function draw(name, call, layer, center, zoom, box, maxzoom = 22) {
    largest = 0;
    const shares = await page.evaluate(
      async ({ call, layer, center, zoom, box, maxzoom }) => {
        const { maplibregl, fetchTile } = globalThis;
        maplibregl.addProtocol("sql", async ({ url }) => ({
          data: Uint8Array.from(atob(await fetchTile(call, url.slice(6))), (c) => c.charCodeAt(0))
            .buffer,
        }));
        const paint =
          layer === "poi"
            ? { type: "circle", paint: { "circle-radius": 1.5, "circle-color": "#036" } }
            : {
                type: "fill",
                paint: { "fill-color": "#036", "fill-opacity": 0.5, "fill-antialias": false },
              };
        globalThis.shown?.remove();
        const map = (globalThis.shown = new maplibregl.Map({
          container: "map",
          center,
          zoom,
          attributionControl: false,
          canvasContextAttributes: { preserveDrawingBuffer: true },
          style: {
            version: 8,
            sources: { sql: { type: "vector", tiles: ["sql://{z}/{x}/{y}"], maxzoom } },
            layers: [{ id: layer, source: "sql", "source-layer": layer, ...paint }],
          },
        }));
        await new Promise((resolve, reject) =>
          map.once("idle", resolve).on("error", (e) => reject(e.error)),
        );
        if (!box) return { flawed: 0 };
        const [low, high] = [map.project([box[0], box[3]]), map.project([box[2], box[1]])];
        const context = new globalThis.OffscreenCanvas(600, 400).getContext("2d");
        context.drawImage(map.getCanvas(), 0, 0);
        const [x, y] = [Math.max(low.x, 0), Math.max(low.y, 0)];
        const { data } = context.getImageData(
          x,
          y,
          Math.min(high.x, 600) - x,
          Math.min(high.y, 400) - y,
        );
        const share = (test) =>
          data.filter((alpha, i) => i % 4 === 3 && test(alpha)).length / (data.length / 4);
        return {
          flawed: share((alpha) => Math.abs(alpha - 128) > 8),
          bare: share((alpha) => alpha === 0),
        };
      },
      { call, layer, center, zoom, box, maxzoom },
    );
    const picture = SCREENSHOTS && (await page.screenshot({ path: `${SCREENSHOTS}/${name}.png` }));
    return { ...shares, picture, largest };
  }

  test("@mapbox/vector-tile reads a thinned layer, with its rows' attributes and places", async () => {
    const options = { ...budget, id_column: "id", rank: "score" };
    const { rows } = await pool.query(`SELECT ${render("poi", options)} AS mvt`, ["1/1/0"]);
    const { poi } = new VectorTile(new Pbf(rows[0].mvt)).layers;
    const features = Array.from({ length: poi.length }, (_, i) =>
      poi.feature(i).toGeoJSON(1, 0, 1),
    );
    assert.ok(features.length > 1000);
    const sources = await pool.query(
      `SELECT kind, score, ST_X(geom) AS lon, ST_Y(geom) AS lat
       FROM unnest($1::bigint[]) WITH ORDINALITY u(id, n) JOIN poi USING (id) ORDER BY n`,
      [features.map(({ id }) => id)],
    );
    features.forEach(({ properties, geometry }, i) => {
      const { kind, score, lon, lat } = sources.rows[i];
      assert.deepEqual({ ...properties }, { kind, score });
      const [x, y] = geometry.coordinates;
      assert.ok(Math.max(Math.abs(((x - lon + 540) % 360) - 180), Math.abs(y - lat)) <= 180 / 4096);
    });
  });

  test("parcels look solid at zooms 4 to 10", async () => {
    const [lon, lat] = PARCELS;
    for (let zoom = 4; zoom <= 10; zoom++) {
      const box = [lon - 0.15, lat - 0.1, lon + 0.15, lat + 0.1];
      const { flawed } = await draw(
        `parcels-${zoom}`,
        render("parcels", budget),
        "parcels",
        PARCELS,
        zoom + 0.9,
        box,
      );
      assert.ok(flawed < 0.01, `zoom ${zoom}: ${flawed}`);
    }
  });

  const counties = (name, zoom, options) =>
    draw(
      `counties-${name}`,
      render("counties", options),
      "counties",
      [-95, 38],
      zoom,
      [-104, 33, -90, 43],
    );

  test("counties keep their shared borders, also when they lose detail", async () => {
    const whole = await counties("whole", 3.5, {});
    const coarse = await counties("coarse", 3.5, { max_bytes: Math.round(0.85 * whole.largest) });
    for (const { flawed } of [whole, coarse, await counties("near", 5.5, {})]) {
      assert.ok(flawed < 0.005, String(flawed));
    }
  });

  // Boxes then stand beside true shapes, and cannot meet them exactly.
  test("counties stay mostly covered when there is no room for them all", async () => {
    const { bare } = await counties("thinned", 3.5, { max_bytes: 55000 });
    assert.ok(bare < 0.05, String(bare));
  });

  test("the ocean has no seams, at the antimeridian either", async () => {
    for (const zoom of [0, 2, 5]) {
      const { flawed } = await draw(
        `ocean-${zoom}`,
        render("ocean", {}),
        "ocean",
        [180, -58],
        zoom + 0.5,
        [172, -64, 195, -55],
      );
      assert.equal(flawed, 0, `zoom ${zoom}`);
    }
  });

  test("what tile_mvt loses or makes too large, tile_render draws within its budget", async () => {
    const panels = [];
    for (const [layer, ...view] of [
      ["parcels", PARCELS, 7.5, [8.7, 47.7, 8.9, 47.8], 3],
      ["poi", [15, 47], 2.5],
    ]) {
      const plain = await draw(`${layer}-before`, `tile_mvt('${layer}', $1)`, layer, ...view);
      const thinned = await draw(`${layer}-after`, render(layer, budget), layer, ...view);
      assert.ok(thinned.largest <= budget.max_bytes && thinned.flawed < 0.01);
      assert.ok(plain.flawed > 0.1 || plain.largest > 10 * budget.max_bytes);
      panels.push(["tile_mvt", plain], ["tile_render", thinned]);
    }
    if (!SCREENSHOTS) return;
    const figures = panels.map(
      ([name, { picture, largest }]) => `<div style="border:1px solid #ccc">
        <img width="450" src="data:image/png;base64,${picture.toString("base64")}">
        <p style="margin:6px">${name}: the largest tile has ${Math.round(largest / 1000).toLocaleString("en")} kB</div>`,
    );
    await page.setViewportSize({ width: 930, height: 700 });
    await page.setContent(
      `<body style="display:grid;grid:auto/auto auto;gap:8px;font:15px sans-serif">${figures.join("")}`,
    );
    await page.screenshot({ path: `${SCREENSHOTS}/rendering.png` });
  });
});
