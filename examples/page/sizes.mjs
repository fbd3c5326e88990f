// Outlines the tiles in view, and labels each with its size.
/* global maplibregl */
import { byId, element, show } from "./dom.mjs";

/** @type {Map<string, number>} bytes before compression, by z/x/y */
const sizes = new Map();

// MapLibre does not tell how large a tile is, so we fetch the tiles for it.
maplibregl.addProtocol("measured", async ({ url }, { signal }) => {
  const response = await fetch(url.replace("measured://", ""), { signal });
  if (!response.ok) throw new Error(await response.text());
  const data = await response.arrayBuffer();
  sizes.set(url.replace(/^.*\/(\d+\/\d+\/\d+)\.mvt$/, "$1"), data.byteLength);
  return { data };
});

/** @param {string} template */
export const measured = (template) => `measured://${template}`;

/** @param {number} bytes */
const inWords = (bytes) => (bytes < 1000 ? `${bytes} B` : `${Math.round(bytes / 1000)} kB`);

/**
 * @param {import("maplibre-gl").Map} map
 * @param {{ minzoom: number, maxzoom: number }} zooms of the tileset
 */
export function showTileSizes(map, { minzoom, maxzoom }) {
  /** @type {import("maplibre-gl").Marker[]} */
  let labels = [];
  map.addLayer({
    id: "outlines",
    type: "line",
    source: { type: "geojson", data: { type: "MultiLineString", coordinates: [] } },
    paint: { "line-color": "#22303c", "line-opacity": 0.3 },
  });

  function update() {
    for (const label of labels) label.remove();
    labels = [];
    const view = map.getBounds();
    const outlines = [];
    const inView = new Map();
    for (const { canonical, wrap } of map.coveringTiles({ tileSize: 512, minzoom, maxzoom })) {
      const { z, x, y } = canonical;
      const name = `${z}/${x}/${y}`;
      const bytes = sizes.get(name);
      if (bytes === undefined) continue;
      inView.set(name, bytes);
      const corners = [
        [1, 0],
        [0, 0],
        [0, 1],
      ].map(([east, south]) =>
        new maplibregl.MercatorCoordinate(wrap + (x + east) / 2 ** z, (y + south) / 2 ** z)
          .toLngLat()
          .toArray(),
      );
      outlines.push(corners);
      const label = element("div", { className: "tile-size" }, `${name}: ${inWords(bytes)}`);
      labels.push(
        new maplibregl.Marker({ element: label, anchor: "top-left" })
          .setLngLat([
            Math.max(corners[1][0], view.getWest()),
            Math.min(corners[1][1], view.getNorth()),
          ])
          .addTo(map),
      );
    }
    const source = /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource("outlines"));
    source.setData({ type: "MultiLineString", coordinates: outlines });
    const total = [...inView.values()].reduce((sum, bytes) => sum + bytes, 0);
    show("total", `${inView.size} ${inView.size === 1 ? "tile" : "tiles"}, ${inWords(total)}`);
  }
  map.on("moveend", update);
  map.on("sourcedata", ({ sourceId, tile }) => sourceId === "tileset" && tile && update());

  const box = /** @type {HTMLInputElement} */ (byId("show-tiles"));
  box.onchange = () => {
    document.body.classList.toggle("hide-tiles", !box.checked);
    map.setLayoutProperty("outlines", "visibility", box.checked ? "visible" : "none");
  };
}
