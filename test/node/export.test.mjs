// What the command writes, read by other people's programs and compared with the database's tiles.
// It makes a database of its own. SCREENSHOTS names a folder for a picture of the map.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { after, before, describe, test } from "node:test";
import { gunzipSync } from "node:zlib";
import pg from "pg";
import { PMTiles } from "pmtiles";
import { launchBrowser } from "./browser.mjs";

process.env.PGDATABASE = "export";

const LAST_ZOOM = 4;
const ATTRIBUTION = 'Natural Earth’s "data"';

const FORMS = [".pmtiles", ".mbtiles", "/"];

const run = (command, ...words) =>
  String(execFileSync(command, words, { stdio: "pipe", maxBuffer: 1 << 28 }));

function openPmtiles(path) {
  const bytes = readFileSync(path);
  return new PMTiles({
    getKey: () => path,
    getBytes: async (offset, length) => ({
      data: new Uint8Array(bytes.subarray(offset, offset + length)).buffer,
    }),
  });
}

const tileOf = async (archive, { z, x, y }) =>
  Buffer.from((await archive.getZxy(z, x, y))?.data ?? []);
const querySqlite = (path, sql) => JSON.parse(run("sqlite3", "-json", path, sql));
const countDistinct = (tiles) => new Set(tiles.map(({ mvt }) => mvt.toString("latin1"))).size;

describe("an export", () => {
  const db = new pg.Client();
  const folder = mkdtempSync(`${tmpdir()}/maptile-`);
  let everyTile;
  let drawnTiles;

  function exported(source, name, ...options) {
    run("maptile", "export", source, `${folder}/${name}`, ...options);
    return `${folder}/${name}`;
  }

  function warningsOfExport(source, name, ...options) {
    const { status, stderr } = spawnSync("maptile", [
      "export",
      source,
      `${folder}/${name}`,
      ...options,
    ]);
    assert.equal(status, 0, String(stderr));
    return String(stderr).match(/(?<=warning: ).*/g) ?? [];
  }

  // The layers, bounds and centre that an export of any form states.
  async function described(path) {
    if (path.endsWith("/")) return JSON.parse(readFileSync(`${path}metadata.json`));
    if (path.endsWith(".mbtiles")) {
      const value = (name) =>
        querySqlite(path, `SELECT value FROM metadata WHERE name = '${name}'`)[0].value;
      const numbers = (name) => value(name).split(",").map(Number);
      return { ...JSON.parse(value("json")), bounds: numbers("bounds"), center: numbers("center") };
    }
    return openPmtiles(path).getTileJson("");
  }

  const readByGdal = (path, ...words) =>
    JSON.parse(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path, ...words)).features;

  before(async () => {
    run("createdb", process.env.PGDATABASE);
    await db.connect();
    await db.query("CREATE EXTENSION maptile CASCADE; CREATE SCHEMA exported");
    run("scripts/load-layers", "places", "land", "rivers");
    await db.query("SELECT tile_publish('exported.world', $1, $2)", [
      JSON.stringify([
        { source: "land", columns: [] },
        { source: "rivers", min_zoom: 2 },
        { source: "places", rank: "population", id_column: "id" },
        { source: "places", layer: "labels", min_zoom: 9 },
      ]),
      { attribution: ATTRIBUTION },
    ]);
    ({ rows: everyTile } = await db.query(`
      SELECT z, x, y, exported.world(z, x, y) AS mvt FROM generate_series(0, ${LAST_ZOOM}) z,
        generate_series(0, (1 << z) - 1) x, generate_series(0, (1 << z) - 1) y`));
    drawnTiles = everyTile.filter(({ mvt }) => mvt.length > 0);
    assert.ok(
      countDistinct(drawnTiles) < drawnTiles.length && drawnTiles.length < everyTile.length,
    );
    for (const name of ["world.pmtiles", "world.mbtiles", "world/"])
      exported("exported.world", name, `--max-zoom=${LAST_ZOOM}`);
  });

  after(async () => {
    rmSync(folder, { recursive: true });
    await db.end();
  });

  function checkLayers(layers) {
    assert.deepEqual(
      layers.map(({ id, minzoom, maxzoom }) => `${id} ${minzoom}-${maxzoom}`),
      ["land 0-4", "rivers 2-4", "places 0-4"],
    );
    assert.deepEqual(layers[2].fields, { name: "String", country: "String", population: "Number" });
  }

  test("to PMTiles has the database's tiles, each stored once", async () => {
    const archive = openPmtiles(`${folder}/world.pmtiles`);
    for (const tile of everyTile) assert.ok(tile.mvt.equals(await tileOf(archive, tile)));
    const header = await archive.getHeader();
    assert.deepEqual(
      [header.minZoom, header.maxZoom, header.numAddressedTiles, header.numTileContents],
      [0, LAST_ZOOM, drawnTiles.length, countDistinct(drawnTiles)],
    );
    const metadata = await archive.getMetadata();
    assert.deepEqual(Object.keys(metadata).sort(), ["attribution", "name", "vector_layers"]);
    assert.equal(metadata.attribution, ATTRIBUTION);
    checkLayers(metadata.vector_layers);
  });

  test("to MBTiles has the database's tiles, each stored once", () => {
    const path = `${folder}/world.mbtiles`;
    assert.equal(run("sqlite3", path, "PRAGMA integrity_check").trim(), "ok");
    const rows = querySqlite(
      path,
      `SELECT zoom_level AS z, tile_column AS x, (1 << zoom_level) - 1 - tile_row AS y,
         hex(tile_data) AS hex FROM tiles ORDER BY z, x, y`,
    );
    assert.deepEqual(
      rows.map(({ hex, ...tile }) => ({ ...tile, mvt: gunzipSync(Buffer.from(hex, "hex")) })),
      drawnTiles,
    );
    assert.equal(
      querySqlite(path, "SELECT count(*) n FROM tiles_data")[0].n,
      countDistinct(drawnTiles),
    );
    const metadata = Object.fromEntries(
      querySqlite(path, "SELECT * FROM metadata").map(({ name, value }) => [name, value]),
    );
    assert.deepEqual(
      [metadata.name, metadata.format, metadata.minzoom, metadata.maxzoom, metadata.attribution],
      ["world", "pbf", "0", "4", ATTRIBUTION],
    );
    checkLayers(JSON.parse(metadata.json).vector_layers);
  });

  test("to MBTiles has the tables that Martin's mbtiles tool recognises", () => {
    const rows = (sql) => run("sqlite3", `${folder}/world.mbtiles`, sql).trim().split("\n");
    const columns = (table) => rows(`SELECT name, type FROM pragma_table_info('${table}')`);
    assert.deepEqual(rows("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1"), [
      "metadata",
      "tiles_data",
      "tiles_shallow",
    ]);
    assert.deepEqual(columns("tiles_data"), ["tile_data_id|INTEGER", "tile_data|BLOB"]);
    assert.deepEqual(
      columns("tiles_shallow"),
      ["zoom_level", "tile_column", "tile_row", "tile_data_id"].map((name) => `${name}|INTEGER`),
    );
    assert.deepEqual(
      rows(`SELECT c.name FROM pragma_index_list('tiles_shallow') i, pragma_index_info(i.name) c
            WHERE i."unique"`),
      ["zoom_level", "tile_column", "tile_row"],
    );
  });

  // Returns the number of files that are not links to each other.
  function checkFolder(name, tiles) {
    const files = new Set();
    for (const { z, x, y, mvt } of tiles) {
      const path = `${folder}/${name}/${z}/${x}/${y}.pbf`;
      assert.equal(existsSync(path), mvt.length > 0, path);
      if (mvt.length === 0) continue;
      assert.ok(mvt.equals(readFileSync(path)), path);
      files.add(statSync(path).ino);
    }
    return files.size;
  }
  const folderMetadata = (name) => JSON.parse(readFileSync(`${folder}/${name}/metadata.json`));

  test("to a folder has the database's tiles, each stored once", () => {
    assert.equal(checkFolder("world", everyTile), countDistinct(drawnTiles));
    assert.deepEqual(folderMetadata("world").tiles, ["{z}/{x}/{y}.pbf"]);
    checkLayers(folderMetadata("world").vector_layers);
  });

  test("is read by GDAL, with features in their places", () => {
    for (const source of ["world.mbtiles", `world/${LAST_ZOOM}`]) {
      const features = readByGdal(
        `${folder}/${source}`,
        "places",
        "-t_srs",
        "OGC:CRS84",
        "-where",
        "name = 'Berlin'",
      );
      assert.equal(features.length, 1, source);
      const [lon, lat] = features[0].geometry.coordinates.flat();
      assert.ok(Math.hypot(lon - 13.4, lat - 52.52) < 0.02, `${source}: ${lon} ${lat}`);
      assert.equal(features[0].properties.country, "Germany");
    }
  });

  test("lists the attributes that only rows know, and GDAL reads them", async () => {
    await db.query(String.raw`
      CREATE EXTENSION hstore;
      CREATE TABLE exported.shops (id bigint, name text, unused boolean, tags jsonb, floors json,
        extra hstore, geom geometry(Point, 4326));
      INSERT INTO exported.shops VALUES
        (-7, 'a', NULL, '{"seats": 4, "open": true, "ref": 12, "a \"ü\"": {"b": 1}}',
          '[1]', 'k=>v', 'POINT(10 50)'),
        (8, 'b', NULL, '{"seats": 2.5, "ref": "A1", "none": null}',
          '{"top": 3}', NULL, 'POINT(-60 -20)');
      SELECT tile_publish('exported.shop', '[{"source": "exported.shops", "id_column": "id"},
        {"source": "exported.shops", "layer": "bare", "columns": []}]')`);
    const fields = {
      ...{
        id: "Number",
        name: "String",
        unused: "Boolean",
        floors: "String",
        top: "Number",
        k: "String",
      },
      ...{ seats: "Number", open: "Boolean", ref: "String", 'a "ü"': "String" },
    };
    for (const form of FORMS) {
      const { vector_layers } = await described(
        exported("exported.shop", `shop${form}`, "--max-zoom=2"),
      );
      assert.deepEqual(
        vector_layers.map((layer) => layer.fields),
        [fields, {}],
        form,
      );
    }
    for (const source of ["shop.mbtiles", "shop/2"]) {
      const read = (name) =>
        readByGdal(`${folder}/${source}`, "shops", "-where", `name = '${name}'`)[0].properties;
      const { id, seats, open, ref, k } = read("a");
      assert.deepEqual([id, seats, open, ref, k], [-7, 4, true, "12", "v"], source);
      assert.deepEqual(read("b"), { mvt_id: 8, name: "b", seats: 2.5, ref: "A1", top: 3 }, source);
    }
  });

  test("with endless keys lists the first ones for any number of jobs, and warns", async () => {
    await db.query(`
      CREATE TABLE exported.endless AS
      SELECT n, jsonb_build_object('kind', 'x', 'k' || n, n) AS tags,
        ST_Point(n % 120 * 2.9 - 170, n / 120 - 50, 4326)::geometry(Point, 4326) AS geom
      FROM generate_series(1, 12000) n;
      CREATE INDEX ON exported.endless USING gist (geom)`);
    const lists = [];
    for (const jobs of ["1", "4"]) {
      assert.deepEqual(
        warningsOfExport(
          "exported.endless",
          `endless${jobs}/`,
          "--min-zoom=4",
          "--max-zoom=4",
          "--jobs",
          jobs,
        ),
        [
          'the metadata lists only 10,001 of the attributes of layer "endless", though the tiles hold them all',
        ],
      );
      lists.push(folderMetadata(`endless${jobs}`).vector_layers[0].fields);
    }
    assert.deepEqual(lists[0], lists[1]);
    assert.deepEqual(
      [Object.keys(lists[0]).length, lists[0].n, lists[0].kind],
      [10001, "Number", "String"],
    );
  });

  test("of a table with many tiles has leaf directories, runs and its bounds", async () => {
    await db.query(`
      CREATE TABLE exported.zones AS SELECT geom::geometry(Polygon, 4326) FROM (
        SELECT ST_Expand(geom, 0.01) FROM places WHERE ST_X(geom) BETWEEN -100 AND 100 AND ST_Y(geom) > 0
        UNION ALL SELECT ST_MakeEnvelope(-120, -20, -110, -10, 4326)) z (geom);
      CREATE INDEX ON exported.zones USING gist (geom)`);
    const archive = openPmtiles(exported("exported.zones", "zones.pmtiles", "--max-zoom=10"));
    const header = await archive.getHeader();
    assert.ok(header.leafDirectoryLength > 0 && header.numTileEntries < header.numAddressedTiles);
    assert.ok(Math.hypot(header.minLon + 120, header.minLat + 20, header.maxLon - 100) < 0.3);
    const { rows } = await db.query(`
      SELECT z, tile_x(t) AS x, tile_y(t) AS y, tile_render('exported.zones', t) AS mvt FROM (
        SELECT DISTINCT z, tile_cover(geom, z, margin => 0.1) AS t
        FROM exported.zones, generate_series(0, 10) z) covers`);
    for (const tile of rows) assert.ok(tile.mvt.equals(await tileOf(archive, tile)));
    assert.equal(header.numAddressedTiles, rows.filter(({ mvt }) => mvt.length > 0).length);
  });

  // Exports a table of one geometry in every form, and gives what each says of itself.
  async function describedForms(ewkt, ...options) {
    await db.query("DROP TABLE IF EXISTS exported.shape");
    await db.query(`CREATE TABLE exported.shape AS SELECT '${ewkt}'::geometry AS geom`);
    return Promise.all(
      FORMS.map((form) =>
        described(exported("exported.shape", `shape${form}`, "--force", ...options)),
      ),
    );
  }

  test("has bounds that hold its points strictly inside, and little more", async () => {
    for (const [points, zoom, [west, south, east, north]] of [
      ["10 50", 4, [10, 50, 10, 50]],
      ["0 0", 14, [0, 0, 0, 0]],
      ["-77.00000004 38.00000006", 22, [-77.00000004, 38.00000006, -77.00000004, 38.00000006]],
      ["-10 0, 0 10", 0, [-10, 0, 0, 10]],
      ["5 -20, 25 -20", 3, [5, -20, 25, -20]],
    ]) {
      for (const { bounds } of await describedForms(
        `SRID=4326;MULTIPOINT(${points})`,
        `--max-zoom=${zoom}`,
      )) {
        const margins = [west - bounds[0], south - bounds[1], bounds[2] - east, bounds[3] - north];
        assert.ok(
          margins.every((margin) => margin > 0 && margin < 0.1),
          `${points}: ${bounds}`,
        );
      }
      assert.ok(readByGdal(`${folder}/shape.mbtiles`).length > 0, points);
    }
  });

  test("has bounds with area at the map's corner, and for a tiny box", async () => {
    for (const [point, ...options] of [
      ["180 85.0511287798"],
      ["10 50", "--bbox=10.00000001,50.00000001,10.00000002,50.00000002"],
    ]) {
      for (const { bounds } of await describedForms(
        `SRID=4326;POINT(${point})`,
        "--max-zoom=2",
        ...options,
      )) {
        const [west, south, east, north] = bounds;
        assert.ok(
          west < east && east <= 180 && south < north && north < 85.06,
          `${point}: ${bounds}`,
        );
      }
    }
  });

  test("has its centre among its data, across the antimeridian too", async () => {
    const islands = "SRID=4326;MULTIPOINT(177 -18, 179 -17, -179 -16)";
    for (const [ewkt, longitude, ...options] of [
      [islands, 179, "--max-zoom=0"],
      [islands, 179, "--min-zoom=10", "--max-zoom=10"],
      [islands, 179, "--max-zoom=2", "--bbox=-180,-30,180,0"],
      [islands, -175, "--max-zoom=2", "--bbox=170,-30,-160,0"],
      ["SRID=4326;MULTIPOINT(170 0, -170 0)", 180, "--max-zoom=1"],
      ["SRID=4326;LINESTRING(190 0, 200 5)", -165, "--max-zoom=1"],
      ["SRID=4326;MULTILINESTRING((20 60, 180 60), (-180 60, -170 60))", 105, "--max-zoom=0"],
      ["SRID=3832;LINESTRING(2226390 0, 4452780 0)", 180, "--max-zoom=2"], // from 170° east to 170° west
      ["SRID=4326;LINESTRING(-120 0, 100 0)", -10, "--max-zoom=1"],
      ["SRID=4326;MULTILINESTRING((-170 0, -10 0), (20 0, 170 0))", 0, "--max-zoom=1"],
    ]) {
      for (const { bounds, center } of await describedForms(ewkt, ...options)) {
        const seen = `${ewkt} ${options}: ${center} in ${bounds}`;
        assert.ok(Math.abs(((center[0] - longitude + 540) % 360) - 180) <= 1, seen);
        assert.ok(bounds[0] <= center[0] && center[0] <= bounds[2], seen);
      }
    }
  });

  test("of a box has just that box's tiles, across the antimeridian too", async () => {
    for (const [i, box] of ["5.9,45.8,10.5,47.8", "170,-50,-170,-10", "-10,0,-100,5"].entries()) {
      exported("exported.world", `box${i}/`, "--min-zoom=3", "--max-zoom=4", "--bbox", box);
      const { rows } = await db.query(
        `SELECT tile_cover_bbox(${box}, z)::text AS t FROM generate_series(3, 4) z`,
      );
      const isInside = ({ z, x, y }) => rows.some(({ t }) => t === `${z}/${x}/${y}`);
      const tiles = everyTile.map((tile) => (isInside(tile) ? tile : { ...tile, mvt: [] }));
      assert.ok(checkFolder(`box${i}`, tiles) > 1);
    }
    assert.deepEqual(folderMetadata("box0").bounds, [5.9, 45.8, 10.5, 47.8]);
    assert.deepEqual(folderMetadata("box1").bounds, [-180, -50, 180, -10]);
  });

  test("in another grid has that grid's tiles", async () => {
    await db.query(`INSERT INTO tile_grids VALUES ('exported', $1)`, [
      {
        crs: "EPSG:3035",
        orderedAxes: ["Y", "X"],
        tileMatrices: [5000, 3000, 700].map((cellSize, id) => ({
          ...{ id: String(id), cellSize, scaleDenominator: cellSize / 0.00028 },
          ...{ cornerOfOrigin: "bottomLeft", pointOfOrigin: [1500000, 2500000] },
          ...{ tileWidth: 256, tileHeight: 256 },
          matrixWidth: Math.ceil(3500000 / 256 / cellSize),
          matrixHeight: Math.ceil(2000000 / 256 / cellSize),
        })),
      },
    ]);
    // Each grid with the columns and rows of its zooms.
    for (const [grid, columns, rows] of [
      ["UPSArcticWGS84Quad", [1, 2, 4, 8], [1, 2, 4, 8]],
      ["WorldCRS84Quad", [2, 4, 8, 16], [1, 2, 4, 8]],
      ["exported", [3, 5, 20], [2, 3, 12]],
    ]) {
      await db.query(`SELECT tile_publish('exported.other', '["rivers", "places"]', $1)`, [
        { grid },
      ]);
      exported("exported.other", `${grid}/`, "--max-zoom=3");
      const { rows: tiles } = await db.query(
        `SELECT z, x, y, exported.other(z, x, y) AS mvt FROM generate_subscripts($1::int[], 1) i,
           CAST(i - 1 AS int) z, generate_series(0, $1[i] - 1) x, generate_series(0, ($2::int[])[i] - 1) y`,
        [columns, rows],
      );
      assert.ok(checkFolder(grid, tiles) > 20, grid);
      assert.equal(folderMetadata(grid).grid, grid);
    }
  });

  // Exports the places that meet a condition to the folder "placed", and gives the warnings.
  async function exportPlaces(grid, condition, ...options) {
    await db.query(`
      CREATE OR REPLACE VIEW exported.chosen AS SELECT id, geom FROM places WHERE ${condition};
      SELECT tile_publish('exported.placed', '["exported.chosen"]', '{"grid": "${grid}"}')`);
    return warningsOfExport("exported.placed", "placed/", "--force", ...options);
  }

  // GDAL must give each of those places, and put it within so many degrees of where it is.
  async function checkPlaces(zoom, degrees) {
    const features = readByGdal(`${folder}/placed/${zoom}`, "-t_srs", "OGC:CRS84");
    const found = new Map(
      features.map(({ properties, geometry }) => [properties.id, geometry.coordinates.flat()]),
    );
    const { rows } = await db.query(
      "SELECT id::integer, ST_X(geom) AS x, ST_Y(geom) AS y FROM exported.chosen",
    );
    assert.ok(rows.length > 0);
    assert.equal(found.size, rows.length);
    for (const { id, x, y } of rows) {
      const [lon, lat] = found.get(id);
      assert.ok(
        Math.hypot((lon - x) * Math.cos((y * Math.PI) / 180), lat - y) < degrees,
        `${x} ${y}: ${lon} ${lat}`,
      );
    }
  }

  test("in another grid is placed by GDAL", async () => {
    await db.query(`
      INSERT INTO spatial_ref_sys
        VALUES (990001, 'EPSG', 990001, NULL, '+proj=laea +lat_0=50 +lon_0=12 +datum=WGS84');
      INSERT INTO tile_grids VALUES ('own system', tile_grid_define(990001, -1e6, 1e6, 2e6, 8))`);
    // Each grid with its system, some places, and whether their bounds would do GDAL no harm.
    for (const [grid, crs, condition, hasBounds] of [
      ["UPSArcticWGS84Quad", "EPSG:5041", "ST_Y(geom) > 60", false],
      [
        "EuropeanETRS89_LAEAQuad",
        "EPSG:3035",
        `country IN ('Portugal', 'Finland', 'Greece', 'Iceland')
           AND ST_X(geom) > -24 AND ST_Y(geom) > 35`,
        false,
      ],
      ["EuropeanETRS89_LAEAQuad", "EPSG:3035", "name = 'Berlin'", true],
      ["NZTM2000Quad", "EPSG:2193", "name = 'Auckland'", true],
      ["UTM32WGS84Quad", "EPSG:32632", "name = 'Hamburg'", true],
      ["GoogleCRS84Quad", "EPSG:4326", "country IN ('Chile', 'Japan')", true],
      ["WorldMercatorWGS84Quad", "EPSG:3395", "country IN ('Chile', 'Japan')", true],
      ["own system", "+proj=laea +lat_0=50 +lon_0=12 +datum=WGS84", "name = 'Berlin'", true],
    ]) {
      assert.deepEqual(await exportPlaces(grid, condition, "--max-zoom=6"), [], grid);
      const metadata = folderMetadata("placed");
      assert.deepEqual([metadata.crs, "bounds" in metadata], [crs, hasBounds], grid);
      await checkPlaces(6, 0.002);
      await checkPlaces(2, 0.03);
    }
  });

  test("in a grid that GDAL cannot wholly read says so", async () => {
    assert.deepEqual(
      await exportPlaces("WorldCRS84Quad", "country IN ('Chile', 'Japan')", "--max-zoom=3"),
      ["GDAL before 3.10.2 will skip or misplace tiles of grid WorldCRS84Quad"],
    );
    const keys = Object.entries(folderMetadata("placed")).filter(([key]) =>
      key.startsWith("tile_"),
    );
    assert.deepEqual(Object.fromEntries(keys), {
      ...{
        tile_origin_upper_left_x: -180,
        tile_origin_upper_left_y: 90,
        tile_dimension_zoom_0: 180,
      },
      ...{ tile_matrix_width_zoom_0: 2, tile_matrix_height_zoom_0: 1 },
    });

    const level = (id, cellSize, cornerOfOrigin, pointOfOrigin) => ({
      ...{ id, cellSize, cornerOfOrigin, pointOfOrigin },
      ...{ tileWidth: 256, tileHeight: 256, matrixWidth: 16, matrixHeight: 16 },
    });
    for (const [name, ...corner] of [
      ["uneven", "topLeft", [0, 60]],
      ["upward", "bottomLeft", [0, 40]],
    ]) {
      const tileMatrices = [level("4", 0.025, ...corner), level("5", 0.01, ...corner)];
      await db.query("INSERT INTO tile_grids VALUES ($1, $2)", [
        name,
        { crs: "EPSG:4326", orderedAxes: ["Lon", "Lat"], tileMatrices },
      ]);
    }
    const misplaced = (grid, zooms) => [`GDAL will misplace these zooms of grid ${grid}: ${zooms}`];
    assert.deepEqual(await exportPlaces("uneven", "country = 'Germany'"), misplaced("uneven", "4"));
    await checkPlaces(5, 0.001);
    for (const grid of ["upward", "LonLatQuad"]) {
      assert.deepEqual(
        await exportPlaces(grid, "country = 'Germany'", "--min-zoom=4", "--max-zoom=5"),
        misplaced(grid, "4, 5"),
      );
      assert.equal(folderMetadata("placed").crs, undefined);
    }
  });

  describe("is drawn by MapLibre", () => {
    const scripts = {
      "/maplibre-gl.js": "examples/node_modules/maplibre-gl/dist/maplibre-gl.js",
      "/pmtiles.js": "node_modules/pmtiles/dist/pmtiles.js",
    };
    const server = createServer((request, response) => {
      if (request.url === "/") {
        return response.end(`<!doctype html><meta charset="utf-8"><body id="map" style="margin: 0; height: 100vh">
          <script src="maplibre-gl.js"></script><script src="pmtiles.js"></script>`);
      }
      // The manual calls the tileset "basemap".
      const path = scripts[request.url] ?? folder + request.url.replace("basemap", "world");
      if (!existsSync(path)) return response.writeHead(404).end();
      const bytes = readFileSync(path);
      const [first, last] = request.headers.range?.match(/\d+/g).map(Number) ?? [0, Infinity];
      response.writeHead(request.headers.range ? 206 : 200, {
        "content-length": Math.min(last + 1, bytes.length) - first,
      });
      response.end(bytes.subarray(first, last + 1));
    });
    const address = () => `http://127.0.0.1:${server.address().port}/`;
    const [pmtilesExample, folderExample] = readFileSync("docs/export.md", "utf8").match(
      /(?<=```js\n)[^]*?(?=```)/g,
    );
    let browser;

    before(async () => {
      await once(server.listen(0, "127.0.0.1"), "listening");
      browser = await launchBrowser();
    });
    after(() => browser.close().finally(() => server.close()));

    // The script gives `map` the source "basemap" and its layer "land".
    async function checkMap(script, picture) {
      const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
      await page.goto(address());
      const { errors, layers, atBerlin } = await page.evaluate(async (script) => {
        const map = new globalThis.maplibregl.Map({
          container: "map",
          center: [12, 49],
          zoom: 3.6,
          style: { version: 8, sources: {}, layers: [] },
        });
        const errors = [];
        map.on("error", ({ error }) => errors.push(error.message));
        await map.once("load");
        new Function("map", script)(map);
        map.setPaintProperty("land", "fill-color", "wheat");
        const add = (id, type, paint) =>
          map.addLayer({ id, type, paint, source: "basemap", "source-layer": id });
        add("rivers", "line", { "line-color": "steelblue" });
        add("places", "circle", { "circle-radius": 2 });
        await Promise.race([map.once("idle"), map.once("error")]);
        const features = map.queryRenderedFeatures(map.project([13.4, 52.52]));
        return {
          errors,
          layers: [...new Set(map.queryRenderedFeatures().map(({ layer }) => layer.id))].sort(),
          atBerlin: features.map(({ layer, properties }) => properties.name ?? layer.id),
        };
      }, script);
      assert.deepEqual(errors, []);
      assert.deepEqual(layers, ["land", "places", "rivers"]);
      assert.ok(atBerlin.includes("Berlin") && atBerlin.includes("land"), String(atBerlin));
      if (picture && process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${picture}` });
      await page.close();
    }

    test("from the PMTiles file, as the manual has it", () =>
      checkMap(pmtilesExample, "export.png"));

    test("from a folder, as the manual has it", () => checkMap(folderExample));

    test("from a folder's metadata alone, after --tile-url", () => {
      exported(
        "exported.world",
        "served/",
        `--max-zoom=${LAST_ZOOM}`,
        `--tile-url=${address()}served/{z}/{x}/{y}.pbf`,
      );
      return checkMap(`
        map.addSource("basemap", { type: "vector", url: "served/metadata.json" });
        map.addLayer({ id: "land", type: "fill", source: "basemap", "source-layer": "land" });`);
    });
  });
});
