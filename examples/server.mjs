// A viewer for a database's tilesets: their list, TileJSON and tiles, and a page that draws them.
// The PG* variables name the database. PORT is the port on loopback; 0 takes a free one.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { describePoint, listTilesets, readTile, readTileJson, statusOf } from "./database.mjs";

const FILES = new Map([
  ["/", ["page/index.html", "text/html; charset=utf-8"]],
  ["/page.css", ["page/page.css", "text/css"]],
  ["/map.mjs", ["page/map.mjs", "text/javascript"]],
  ["/dom.mjs", ["page/dom.mjs", "text/javascript"]],
  ["/style.mjs", ["page/style.mjs", "text/javascript"]],
  ["/sizes.mjs", ["page/sizes.mjs", "text/javascript"]],
  ["/maplibre-gl.js", ["node_modules/maplibre-gl/dist/maplibre-gl.js", "text/javascript"]],
  ["/maplibre-gl.css", ["node_modules/maplibre-gl/dist/maplibre-gl.css", "text/css"]],
]);

/** @typedef {{ status: number, type?: string, body?: string | Buffer }} Reply */

/** @type {Reply} */
const NOT_FOUND = { status: 404, body: "not found\n" };

/**
 * @param {object | undefined} value
 * @returns {Reply}
 */
const json = (value) =>
  value ? { status: 200, type: "application/json", body: JSON.stringify(value) } : NOT_FOUND;

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 * @returns {Promise<Reply>}
 */
async function route({ origin, pathname, searchParams }, signal) {
  const [file, type] = FILES.get(pathname) ?? [];
  if (file) return { status: 200, type, body: await readFile(new URL(file, import.meta.url)) };
  if (pathname === "/tilesets") return json(await listTilesets());
  if (pathname === "/point") {
    return json(
      await describePoint(["lon", "lat", "zoom"].map((key) => searchParams.get(key) ?? "")),
    );
  }

  const [, described] = /^\/tiles\/([^/]+)\.json$/.exec(pathname) ?? [];
  if (described) {
    const template = `${origin}/tiles/${described}/{z}/{x}/{y}.mvt`;
    return json(await readTileJson(decodeURIComponent(described), template));
  }

  const [, name, ...zxy] =
    /^\/tiles\/([^/]+)\/([^/]+)\/([^/]+)\/([^/]+)\.mvt$/.exec(pathname) ?? [];
  const mvt = name && (await readTile(decodeURIComponent(name), zxy, signal));
  if (!mvt) return NOT_FOUND;
  if (mvt.length === 0) return { status: 204 };
  return { status: 200, type: "application/vnd.mapbox-vector-tile", body: mvt };
}

/**
 * @param {import("node:http").IncomingMessage} request
 * @param {AbortSignal} signal
 * @returns {Promise<Reply>}
 */
async function answer({ method, url = "/", headers: { host = "" } }, signal) {
  // Another site must not read the tiles by pointing its own name at this machine.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host)) return { status: 403, body: "wrong host\n" };
  if (method !== "GET" && method !== "HEAD") return { status: 501, body: "only GET is served\n" };
  if (!URL.canParse(`http://${host}${url}`)) return { status: 400, body: "bad address\n" };
  try {
    return await route(new URL(`http://${host}${url}`), signal);
  } catch (error) {
    const status = error instanceof URIError ? 400 : statusOf(error);
    const { message } = /** @type {Error} */ (error);
    if (status >= 500 && !signal.aborted) console.error(`${url}: ${message}`);
    return { status, body: `${message}\n` };
  }
}

/**
 * The browser asks again each time, so an edit shows at once, but gets only what has changed.
 * @param {Reply} reply
 * @param {import("node:http").IncomingHttpHeaders} asked
 * @param {import("node:http").ServerResponse} response
 */
async function send({ status, type = "text/plain; charset=utf-8", body = "" }, asked, response) {
  response.setHeader("Cache-Control", "no-cache");
  response.setHeader("X-Content-Type-Options", "nosniff");
  if (status === 200) {
    const etag = `"${createHash("sha256").update(body).digest("base64url")}"`;
    response.setHeader("ETag", `W/${etag}`).setHeader("Vary", "Accept-Encoding");
    if (asked["if-none-match"]?.includes(etag)) return response.writeHead(304).end();
    if (/\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(String(asked["accept-encoding"]))) {
      body = await promisify(gzip)(body);
      response.setHeader("Content-Encoding", "gzip");
    }
  }
  response.statusCode = status;
  return response.setHeader("Content-Type", type).end(body);
}

const server = createServer(async (request, response) => {
  const gone = new AbortController();
  response.on("close", () => gone.abort());
  await send(await answer(request, gone.signal), request.headers, response);
});

await listTilesets().catch((error) => {
  console.error(`Cannot list the tilesets: ${error.message || error.code}`);
  console.error("The PG* variables must name a database with maptile 0.2.0 or later.");
  process.exit(1);
});

server.listen(Number(process.env.PORT ?? 0), "127.0.0.1", () => {
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`The map is at http://127.0.0.1:${port}/`);
});
