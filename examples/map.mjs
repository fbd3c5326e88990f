/* global maplibregl */

/**
 * @param {string} name
 * @returns {import("maplibre-gl").VectorSourceSpecification}
 */
const source = (name) => ({
  type: "vector",
  tiles: [`${location.origin}/${name}/{z}/{x}/{y}.mvt`],
  attribution: "Made with Natural Earth",
});

export const map = new maplibregl.Map({
  container: "map",
  center: [10, 30],
  zoom: 1.5,
  minZoom: 0,
  hash: true,
  style: {
    version: 8,
    sources: { tiles: source("tiles"), grid: source("grid") },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": "#b9d9ec" } },
      {
        id: "land",
        type: "fill",
        source: "tiles",
        "source-layer": "land",
        paint: { "fill-color": "#f4f0e4" },
      },
      {
        id: "rivers",
        type: "line",
        source: "tiles",
        "source-layer": "rivers",
        paint: { "line-color": "#6fa8cf" },
      },
      {
        id: "grid",
        type: "line",
        source: "grid",
        "source-layer": "grid",
        paint: { "line-color": "#44546a", "line-opacity": 0.4 },
      },
      {
        id: "places",
        type: "circle",
        source: "tiles",
        "source-layer": "places",
        paint: {
          "circle-color": "#c2452d",
          "circle-opacity": 0.8,
          "circle-radius": [
            "interpolate",
            ["linear"],
            ["zoom"],
            1,
            ["step", ["get", "population"], 0.6, 1e6, 1.8],
            7,
            ["step", ["get", "population"], 4, 1e6, 7],
          ],
        },
      },
    ],
  },
});

/**
 * @param {string} id
 * @param {string} text
 */
function show(id, text) {
  /** @type {HTMLElement} */ (document.getElementById(id)).textContent = text;
}

/** @type {import("maplibre-gl").MapMouseEvent | undefined} */
let latest;
let asking = false;

// One question to the server at a time, always about where the pointer is now.
map.on("mousemove", async (event) => {
  latest = event;
  if (asking) return;
  asking = true;
  try {
    while (latest) {
      const { lngLat, point } = latest;
      latest = undefined;
      const response = await fetch(
        `point?lon=${lngLat.lng}&lat=${lngLat.lat}&zoom=${map.getZoom()}`,
      );
      if (!response.ok) continue;
      const { tile, quadkey, px, py, scale } = await response.json();
      show("tile", tile);
      show("quadkey", quadkey);
      show("pixel", `${Math.floor(px)}, ${Math.floor(py)}`);
      show("scale", `1 : ${Math.round(scale).toLocaleString("en")}`);
      show("feature", map.queryRenderedFeatures(point)[0]?.properties.name ?? "");
    }
  } finally {
    asking = false;
  }
});
