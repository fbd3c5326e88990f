// OpenLayers draws the Arctic from our tiles in headless Chromium. Needs the demo's database.
// SCREENSHOTS names a folder for the picture, which is that of docs/grids.md.
import assert from "node:assert/strict";
import { test } from "node:test";
import pg from "pg";
import { launchBrowser } from "./browser.mjs";

/* global ol, document */

const GRID = "UPSArcticWGS84Quad";
const SIZE = { width: 900, height: 600 };
const COLOURS = { land: [236, 230, 212], sea: [170, 204, 226] };

// Each is well clear of coasts, rivers and towns.
const PLACES = [
  { name: "the pole", lon: 0, lat: 90, is: "sea" },
  { name: "Greenland", lon: -40, lat: 75, is: "land" },
  { name: "the Norwegian Sea", lon: 0, lat: 70, is: "sea" },
  { name: "Chukotka, west of 180", lon: 176.5, lat: 67.8, is: "land" },
  { name: "the Chukchi Sea, east of it", lon: -170, lat: 72, is: "sea" },
];

/**
 * Runs in the page. Resolves to the colours at some points of the grid's plane.
 * @param {{ levels: any[], colours: Record<string, number[]>, points: number[][] }} map
 */
async function draw({ levels, colours, points }) {
  const projection = new ol.proj.Projection({ code: "EPSG:5041", units: "m" });
  const source = new ol.source.VectorTile({
    format: new ol.format.MVT(),
    projection,
    tileGrid: new ol.tilegrid.TileGrid({
      origin: levels[0].pointOfOrigin,
      resolutions: levels.map((level) => level.cellSize),
    }),
    url: "/arctic/{z}/{x}/{y}",
  });
  const style = [
    ["land", { "fill-color": colours.land }],
    ["rivers", { "stroke-color": "#5f9bc4", "stroke-width": 0.7 }],
    ["places", { "circle-radius": 1.6, "circle-fill-color": "#b5452f" }],
  ].map(([layer, look]) => ({ filter: ["==", ["get", "layer"], layer], style: look }));
  const map = new ol.Map({
    target: "map",
    controls: [],
    layers: [new ol.layer.VectorTile({ source, style, background: `rgb(${colours.sea})` })],
    view: new ol.View({ projection, center: [2e6, 2e6], resolution: 11000 }),
  });
  await new Promise((resolve) => map.once("rendercomplete", resolve));
  const context = document.querySelector("canvas").getContext("2d");
  return points.map((point) => {
    const [x, y] = map.getPixelFromCoordinate(point);
    const [red, green, blue, opacity] = context.getImageData(x, y, 1, 1).data;
    return opacity === 0 ? colours.sea : [red, green, blue]; // the sea is the background
  });
}

test("OpenLayers draws the Arctic", async (t) => {
  const pool = new pg.Pool({ max: 2 });
  const first = async (text, values) =>
    (await pool.query({ text, values, rowMode: "array" })).rows[0];
  const browser = await launchBrowser();
  t.after(() => Promise.all([browser.close(), pool.end()]));

  // The test answers every request itself, so the page needs no server.
  const page = await browser.newPage({ viewport: SIZE });
  await page.route("**", async (route) => {
    const [, name, ...numbers] = new URL(route.request().url()).pathname.split("/");
    if (name !== "arctic") {
      const body = `<body style="margin: 0"><div id="map" style="height: 100vh"></div>`;
      return route.fulfill({ contentType: "text/html", body });
    }
    const [body] = await first(
      `SELECT string_agg(tile_grid_render(source, $1, $2, $3, $4, '{"columns": []}'), '' ORDER BY n)
       FROM unnest('{land,rivers,places}'::regclass[]) WITH ORDINALITY AS s(source, n)`,
      [...numbers, GRID],
    );
    return route.fulfill({ body });
  });
  await page.goto("http://tiles.invalid/");
  await page.addScriptTag({ path: "node_modules/ol/dist/ol.js" });

  const [definition] = await first("SELECT definition FROM tile_grids WHERE name = $1", [GRID]);
  const transform = "SELECT ST_X(p), ST_Y(p) FROM ST_Transform(ST_Point($1, $2, 4326), 5041) p";
  const points = await Promise.all(PLACES.map(({ lon, lat }) => first(transform, [lon, lat])));
  const seen = await page.evaluate(draw, {
    levels: definition.tileMatrices,
    colours: COLOURS,
    points,
  });
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/arctic.png` });
  PLACES.forEach(({ name, is }, i) => assert.deepEqual(seen[i], COLOURS[is], name));
});
