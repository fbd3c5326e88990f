// Lists the tilesets, and draws the one that ?tileset= names, or else the first.
/* global maplibregl */
import { byId, element, show } from "./dom.mjs";
import { measured, showTileSizes } from "./sizes.mjs";
import { colourOf, styleLayers } from "./style.mjs";

const hasView = location.hash !== "";

export const map = new maplibregl.Map({
  container: "map",
  hash: true,
  minZoom: 0,
  attributionControl: false, // it would read the text as HTML
  style: {
    version: 8,
    sources: {},
    layers: [{ id: "paper", type: "background", paint: { "background-color": "#f4f7f9" } }],
  },
});
const styleLoaded = map.once("style.load");
map.addControl(new maplibregl.NavigationControl({ showCompass: false }));
map.on("error", ({ error }) => show("problem", error.message));

/** @param {string} path */
async function fetchJson(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// Returns the name of the one to draw.
async function listTilesets() {
  /** @type {{ name: string, grid: string }[]} */
  const tilesets = await fetchJson("tilesets");
  const drawable = tilesets
    .filter(({ grid }) => grid === "WebMercatorQuad")
    .map(({ name }) => name);
  const chosen = new URLSearchParams(location.search).get("tileset") ?? drawable[0];
  for (const { name, grid } of tilesets) {
    const href = `?${new URLSearchParams({ tileset: name })}`;
    byId("tilesets").append(
      drawable.includes(name)
        ? element("a", { href, ariaCurrent: name === chosen ? "page" : null }, name)
        : element("span", { title: `This page cannot draw the grid ${grid}.` }, name),
    );
  }
  if (drawable.includes(chosen)) return chosen;
  throw new Error(
    chosen === undefined
      ? "There is no tileset to draw. Make one with SELECT tile_publish('my_map', '[\"my_table\"]'), and reload."
      : `There is no tileset ${chosen} that this page can draw.`,
  );
}

/** @param {import("./style.mjs").TileJson} tileJson */
function draw({ tiles, minzoom, maxzoom, bounds, vector_layers, description, attribution }) {
  show("description", description ?? "");
  show("attribution", attribution ?? "");
  if (bounds && !hasView) {
    const [west, south, east, north] = bounds;
    const box = new maplibregl.LngLatBounds(
      [west, south],
      [east < west ? east + 360 : east, north],
    );
    const camera = map.cameraForBounds(box, { padding: 20, maxZoom: 16 });
    map.jumpTo({ ...camera, zoom: Math.max(camera?.zoom ?? 0, minzoom) });
  }
  map.addSource("tileset", { type: "vector", tiles: tiles.map(measured), minzoom, maxzoom });
  const layers = styleLayers(vector_layers);
  for (const layer of layers) map.addLayer(layer);
  showTileSizes(map, { minzoom, maxzoom });

  for (const [index, { id }] of vector_layers.entries()) {
    const box = element("input", { type: "checkbox", checked: true });
    box.style.accentColor = colourOf(index);
    box.onchange = () => {
      for (const layer of layers) {
        if (layer["source-layer"] !== id) continue;
        map.setLayoutProperty(layer.id, "visibility", box.checked ? "visible" : "none");
      }
    };
    byId("layers").append(element("label", {}, box, " ", id));
  }
}

map.on("click", ({ point: { x, y }, lngLat }) => {
  const features = map
    .queryRenderedFeatures([
      [x - 3, y - 3],
      [x + 3, y + 3],
    ])
    .filter(({ source }) => source === "tileset");
  if (features.length === 0) return;
  const content = element("div", { className: "features" });
  for (const { sourceLayer = "", id, properties } of features.slice(0, 5)) {
    const rows = Object.entries(properties).flatMap(([key, value]) => [
      element("dt", {}, key),
      element("dd", {}, String(value)),
    ]);
    content.append(
      element("b", {}, id === undefined ? sourceLayer : `${sourceLayer} ${id}`),
      element("dl", {}, ...rows),
    );
  }
  new maplibregl.Popup({ maxWidth: "320px" }).setLngLat(lngLat).setDOMContent(content).addTo(map);
});

/** @type {import("maplibre-gl").LngLat | undefined} */
let latest;
let asking = false;

// One question to the server at a time, always about where the pointer is now.
map.on("mousemove", async ({ lngLat }) => {
  latest = lngLat;
  if (asking) return;
  asking = true;
  while (latest) {
    const asked = fetchJson(`point?lon=${latest.lng}&lat=${latest.lat}&zoom=${map.getZoom()}`);
    latest = undefined;
    const point = await asked.catch(() => undefined);
    if (!point) continue;
    show("tile", point.tile);
    show("quadkey", point.quadkey);
    show("pixel", `${Math.floor(point.px)}, ${Math.floor(point.py)}`);
    show("scale", `1 : ${Math.round(point.scale).toLocaleString("en")}`);
  }
  asking = false;
});

try {
  const tileJson = await fetchJson(`tiles/${encodeURIComponent(await listTilesets())}.json`);
  await styleLoaded;
  draw(tileJson);
} catch (error) {
  show("problem", /** @type {Error} */ (error).message);
}
