// The example's server, and its page in headless Chromium, on a database like that of make map.
// SCREENSHOTS names a folder for pictures of each view.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { after, before, describe, test } from "node:test";
import pg from "pg";
import { startViewer } from "./viewer.mjs";
import { launchBrowser } from "./browser.mjs";

const MARKUP = `<img src="data:," onerror="document.title = 'ran'"><b>&amp;`;
const ODD_NAME = `"my maps"."<i>it's/a?; map"`;

// maptile is off the search path, as it may be in anybody's database.
const SETUP = `
  CREATE ROLE visitor LOGIN;
  CREATE SCHEMA "my maps";
  CREATE SCHEMA private;
  CREATE TABLE notes AS SELECT ${pg.escapeLiteral(MARKUP)} AS "<u>note", ST_Point(10, 50, 4326) AS geom;
  SELECT tile_publish(${pg.escapeLiteral(ODD_NAME)},
    jsonb_build_array(jsonb_build_object('source', 'notes', 'layer', "<u>note", 'cluster', true)),
    jsonb_build_object('description', "<u>note", 'attribution', "<u>note")) FROM notes;
  SELECT tile_publish('private.notes', '["notes"]');
  SELECT tile_publish('arctic', '["notes"]', '{"grid": "UPSArcticWGS84Quad"}');
  GRANT EXECUTE ON FUNCTION basemap TO visitor;`;

describe("the viewer", () => {
  const env = { ...process.env, PGDATABASE: "viewer", PGOPTIONS: "-c search_path=public,tiles" };
  const psql = (...args) =>
    String(execFileSync("psql", ["-XAtq", "-vON_ERROR_STOP=1", ...args], { env })).trim();
  let viewer;
  let browser;

  before(async () => {
    psql("-dpostgres", "-cCREATE DATABASE viewer");
    psql("-cCREATE SCHEMA tiles; CREATE EXTENSION postgis; CREATE EXTENSION maptile SCHEMA tiles");
    psql("-cGRANT USAGE ON SCHEMA tiles TO PUBLIC");
    execFileSync("scripts/load-layers", ["places", "land", "rivers"], { env });
    psql("-fscripts/map.sql", `-c${SETUP}`);
    viewer = await startViewer({ PGDATABASE: "viewer" });
    browser = await launchBrowser();
  });

  after(async () => {
    viewer?.stop();
    await browser?.close();
    psql("-dpostgres", "-cDROP DATABASE viewer (FORCE)", "-cDROP ROLE IF EXISTS visitor");
  });

  // Unlike fetch, this sends just the headers that it is given.
  async function head(path, headers = {}) {
    const [response] = await once(get(viewer.address + path, { headers }), "response");
    return response.resume();
  }

  test("answers with the right status", async () => {
    const statuses = {
      "tiles/basemap/3/4/2.mvt": 200,
      "tiles/basemap.json": 200,
      "tiles/basemap/9/40/256.mvt": 204,
      "tiles/basemap/3/8/0.mvt": 400,
      "tiles/basemap/32/0/0.mvt": 400,
      "tiles/basemap/3/4/2';--.mvt": 400,
      "tiles/%ff/3/4/2.mvt": 400,
      "point?lon=0&lat=99&zoom=3": 400,
      "point?lon=0": 400,
      "tiles/basemap/3/4.mvt": 404,
      "tiles/tile/3/4/2.mvt": 404,
      "tiles/places.json": 404,
      "server.mjs": 404,
    };
    for (const [path, status] of Object.entries(statuses)) {
      assert.equal((await head(path)).statusCode, status, path);
    }
    assert.equal((await head("tilesets", { host: "example.com" })).statusCode, 403);
  });

  test("sends gzip, and an ETag that only an edit of the tile changes", async () => {
    const path = "tiles/basemap/6/34/20.mvt";
    const response = await fetch(viewer.address + path);
    assert.equal(response.headers.get("content-encoding"), "gzip");
    assert.equal(
      Buffer.from(await response.arrayBuffer()).toString("hex"),
      psql("-cSELECT encode(basemap(6, 34, 20), 'hex')"),
    );
    for (const headers of [{}, { "accept-encoding": "br, gzip;q=0" }]) {
      assert.equal((await head(path, headers)).headers["content-encoding"], undefined);
    }
    const known = { "if-none-match": response.headers.get("etag") };
    psql("-cUPDATE places SET population = 1 WHERE name = 'Lima'");
    assert.equal((await head(path, known)).statusCode, 304);
    psql("-cUPDATE places SET population = 1 WHERE name = 'Rostock'");
    assert.equal((await head(path, known)).statusCode, 200);
  });

  test("shows an ordinary role only what it may call", async (t) => {
    const { address, stop } = await startViewer({ PGDATABASE: "viewer", PGUSER: "visitor" });
    t.after(stop);
    assert.deepEqual(await (await fetch(`${address}tilesets`)).json(), [
      { name: "arctic", grid: "UPSArcticWGS84Quad" },
      { name: "basemap", grid: "WebMercatorQuad" },
    ]);
    assert.equal((await fetch(`${address}tiles/basemap.json`)).status, 200);
    assert.equal((await fetch(`${address}tiles/basemap/6/34/20.mvt`)).status, 200);
    assert.equal((await fetch(`${address}tiles/crowd/6/34/20.mvt`)).status, 403);
  });

  test("says so if the database lacks maptile", async () => {
    await assert.rejects(startViewer({ PGDATABASE: "template1" }), /database with maptile/);
  });

  // The layers that are drawn once the map is at rest.
  const drawnLayers = (page) =>
    page.evaluate(async () => {
      const { map } = await import("/map.mjs");
      const idle = map.once("idle");
      map.triggerRepaint();
      await idle;
      return [
        ...new Set(map.queryRenderedFeatures().flatMap((feature) => feature.sourceLayer ?? [])),
      ].sort();
    });

  // A test of the page, which must load without an error and ask no other host for anything.
  function testPage(name, path, check) {
    test(name, async () => {
      const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
      const problems = [];
      page.on("pageerror", (error) => problems.push(error.message));
      page.on(
        "request",
        (request) =>
          /^(data|blob):/.test(request.url()) ||
          request.url().startsWith(viewer.address) ||
          problems.push(request.url()),
      );
      page.on("response", (response) => response.status() < 400 || problems.push(response.url()));
      await page.goto(viewer.address + path);
      await check(page);
      assert.deepEqual([...problems, await page.textContent("#problem")], [""]);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
      await page.close();
    });
  }

  async function clickCentre(page) {
    await page.mouse.click(600, 350);
    await page.locator(".features").waitFor();
    return page.locator(".features dl").first().locator("*").allTextContents();
  }

  testPage("draws a tileset with its tiles' sizes", "?tileset=basemap#4.2/49/12", async (page) => {
    assert.deepEqual(await drawnLayers(page), ["land", "places", "rivers"]);
    assert.deepEqual((await page.locator("nav a").allTextContents()).sort(), [
      ODD_NAME,
      "basemap",
      "crowd",
      "private.notes",
    ]);
    assert.equal(await page.textContent("nav span"), "arctic");
    const label = `4/8/5: ${psql("-cSELECT round(length(basemap(4, 8, 5)) / 1000.0)")} kB`;
    assert.ok((await page.locator(".tile-size").allTextContents()).includes(label));

    await page.mouse.move(600, 350);
    await page.locator("#scale", { hasText: "1 : " }).waitFor();
    assert.equal(await page.textContent("#tile"), "4/8/5");
    assert.equal(await page.textContent("#quadkey"), "1202");

    await page.getByLabel("rivers").uncheck();
    assert.deepEqual(await drawnLayers(page), ["land", "places"]);
  });

  testPage("draws across the antimeridian", "?tileset=basemap#7/-17/179.9", async (page) => {
    assert.deepEqual(await drawnLayers(page), ["land", "places"]);
    const labels = String(await page.locator(".tile-size").allTextContents());
    assert.ok(labels.includes("7/127/70:") && labels.includes("7/0/70:"), labels);
  });

  testPage(
    "shows attributes, and an edit on the next load",
    "?tileset=basemap#8/52.5238/13.3996",
    async (page) => {
      await drawnLayers(page);
      assert.deepEqual(await clickCentre(page), [
        "name",
        "Berlin",
        "country",
        "Germany",
        "population",
        "3406000",
      ]);
      psql("-cUPDATE places SET name = 'Spree-Athen' WHERE name = 'Berlin'");
      await page.reload();
      await drawnLayers(page);
      assert.equal((await clickCentre(page))[1], "Spree-Athen");
    },
  );

  testPage("goes from text that stays text to a crowd", "", async (page) => {
    assert.deepEqual(await drawnLayers(page), [MARKUP]);
    assert.deepEqual(await clickCentre(page), ["<u>note", MARKUP, "point_count", "1"]);
    for (const id of ["description", "attribution", "layers"]) {
      assert.equal((await page.textContent(`#${id}`)).trim(), MARKUP);
    }
    assert.equal(await page.locator("img, u, i").count(), 0);

    await page.getByRole("link", { name: "crowd" }).click();
    await page.waitForURL(/crowd/);
    assert.deepEqual(await drawnLayers(page), ["land", "shops"]);
  });
});
