// The example's backend, and its page in headless Chromium. Needs the demo's database.
// SCREENSHOTS names a folder for pictures of each view.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { after, before, describe, test } from "node:test";
import { chromium } from "playwright-core";

describe("the example", () => {
  let server;
  let browser;
  let address;

  before(async () => {
    server = spawn("node", ["examples/server.mjs"], {
      env: { ...process.env, PORT: "0" },
      stdio: ["ignore", "pipe", "inherit"],
    });
    [address] = /http:\S+/.exec(String(await once(server.stdout, "data")));
    browser = await chromium.launch({
      executablePath:
        process.env.CHROMIUM ?? String(execFileSync("sh", ["-c", "command -v chromium"])).trim(),
      args: [
        "--enable-unsafe-swiftshader",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
  });

  after(async () => {
    server.kill();
    await browser?.close();
  });

  test("answers with the right status", async () => {
    const statuses = {
      "tiles/3/4/2.mvt": 200,
      "tiles/9/40/256.mvt": 204,
      "tiles/3/8/0.mvt": 400,
      "tiles/32/0/0.mvt": 400,
      "tiles/3/4.mvt": 400,
      "tiles/3/4/2';--.mvt": 400,
      "point?lon=0&lat=99&zoom=3": 400,
      "point?lon=0": 400,
      "server.mjs": 404,
    };
    for (const [path, status] of Object.entries(statuses)) {
      assert.equal((await fetch(address + path)).status, status, path);
    }
  });

  // Each view's layers, and the tile and quadkey at its centre.
  const views = [
    {
      name: "world",
      hash: "1.3/25/10",
      layers: ["land", "rivers", "places"],
      tile: "1/1/0",
      quadkey: "1",
    },
    {
      name: "europe",
      hash: "4.2/49/12",
      layers: ["land", "rivers", "places"],
      tile: "4/8/5",
      quadkey: "1202",
    },
    {
      name: "fiji",
      hash: "7/-17/179.9",
      layers: ["land", "places"],
      tile: "7/127/70",
      quadkey: "3111331",
    },
    {
      name: "coast",
      hash: "9/51.8/4.2",
      layers: ["land", "rivers", "places"],
      tile: "9/261/169",
      quadkey: "120202103",
    },
  ];
  for (const { name, hash, layers, tile, quadkey } of views) {
    test(`draws ${name}`, async () => {
      const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
      const problems = [];
      page.on("pageerror", (error) => problems.push(error.message));
      page.on(
        "request",
        (request) =>
          /^(data|blob):/.test(request.url()) ||
          request.url().startsWith(address) ||
          problems.push(request.url()),
      );
      page.on("response", (response) => response.ok() || problems.push(response.url()));
      await page.goto(`${address}#${hash}`);

      const drawn = await page.evaluate(async () => {
        const { map } = await import("/map.mjs");
        if (!map.loaded()) await map.once("idle");
        return map.queryRenderedFeatures().map((feature) => feature.layer.id);
      });
      for (const layer of [...layers, "grid"]) assert.ok(drawn.includes(layer), layer);

      await page.mouse.move(600, 350);
      await page.locator("#scale", { hasText: "1 : " }).waitFor();
      assert.equal(await page.textContent("#tile"), tile);
      assert.equal(await page.textContent("#quadkey"), quadkey);
      assert.deepEqual(problems, []);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
      await page.close();
    });
  }
});
