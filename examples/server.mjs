// A map backend: vector tiles and a page that draws them. The PG* variables name the database,
// which has the tables land, rivers and places. PORT is the port on loopback; 0 takes a free one.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import pg from "pg";

const pool = new pg.Pool({ statement_timeout: 20_000 });
pool.on("error", (error) => console.error(error.message));

const FILES = new Map([
  ["/", ["index.html", "text/html; charset=utf-8"]],
  ["/map.mjs", ["map.mjs", "text/javascript"]],
  ["/maplibre-gl.js", ["node_modules/maplibre-gl/dist/maplibre-gl.js", "text/javascript"]],
  ["/maplibre-gl.css", ["node_modules/maplibre-gl/dist/maplibre-gl.css", "text/css"]],
]);

// Each takes the tile's address as the client sent it: the tile type checks it.
const TILE_QUERIES = new Map([
  [
    "tiles",
    `SELECT tile_mvt('land', $1) || tile_mvt('rivers', $1)
            || tile_mvt('places', $1, id_column => 'id') AS mvt`,
  ],
  [
    "grid",
    `SELECT ST_AsMVT(q, 'grid') AS mvt
     FROM (SELECT tile_mvtgeom(ST_Boundary(tile_envelope($1)), $1)) q`,
  ],
]);

// MapLibre draws tiles 512 pixels wide.
const POINT_QUERY = `
  SELECT t AS tile, tile_quadkey(t) AS quadkey, px, py, tile_scale($3, $2, size => 512) AS scale
  FROM tile_at($1, $2, floor($3::float8)::integer) t, tile_pixel($1, $2, t, 512)`;

/** @typedef {{ status: number, type?: string, body?: string | Buffer }} Reply */

/**
 * @param {URL} url
 * @returns {Promise<Reply>}
 */
async function route(url) {
  const [file, type] = FILES.get(url.pathname) ?? [];
  if (file) return { status: 200, type, body: await readFile(new URL(file, import.meta.url)) };

  const [, source, address] = /^\/(\w+)\/(.*?)(?:\.mvt)?$/.exec(url.pathname) ?? [];
  const query = TILE_QUERIES.get(source);
  if (query) {
    const { mvt } = (await pool.query({ name: source, text: query, values: [address] })).rows[0];
    if (mvt.length === 0) return { status: 204 };
    return { status: 200, type: "application/vnd.mapbox-vector-tile", body: mvt };
  }

  if (url.pathname === "/point") {
    const values = ["lon", "lat", "zoom"].map((name) => url.searchParams.get(name) ?? "");
    const { rows } = await pool.query(POINT_QUERY, values);
    return { status: 200, type: "application/json", body: JSON.stringify(rows[0]) };
  }
  return { status: 404, body: "not found\n" };
}

/**
 * @param {unknown} error
 * @returns {Reply}
 */
function failure(error) {
  // SQLSTATE class 22 is bad data, and all our data comes from the request.
  if (error instanceof pg.DatabaseError && error.code?.startsWith("22")) {
    return { status: 400, body: `${error.message}\n` };
  }
  console.error(error);
  return { status: 500, body: "internal error\n" };
}

const BASE = "http://127.0.0.1";

const server = createServer(async (request, response) => {
  const target = request.url ?? "/";
  const { status, type, body } = URL.canParse(target, BASE)
    ? await route(new URL(target, BASE)).catch(failure)
    : { status: 400, type: undefined, body: "bad address\n" };
  response.writeHead(status, {
    "Content-Type": type ?? "text/plain; charset=utf-8",
    "X-Content-Type-Options": "nosniff",
  });
  response.end(body);
});

server.listen(Number(process.env.PORT ?? 0), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`The map is at ${BASE}:${port}/`);
});
