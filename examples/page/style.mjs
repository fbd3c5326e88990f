// A style for any tileset, from its TileJSON.

/**
 * @typedef {{ id: string, fields: Record<string, string> }} VectorLayer
 * @typedef {{ tiles: string[], minzoom: number, maxzoom: number, vector_layers: VectorLayer[],
 *   bounds?: [number, number, number, number], description?: string, attribution?: string }} TileJson
 * @typedef {import("maplibre-gl").FillLayerSpecification | import("maplibre-gl").LineLayerSpecification
 *   | import("maplibre-gl").CircleLayerSpecification} StyleLayer
 */

const COLOURS = ["#8a9a5b", "#3d85c6", "#c2452d", "#7b52ab", "#d98e04", "#1b998b", "#c2578f"];

/** @param {number} index of a layer */
export const colourOf = (index) => COLOURS[index % COLOURS.length];

/**
 * TileJSON does not say what shapes a layer has, so each is styled for all three kinds.
 * @param {VectorLayer} layer
 * @param {number} index
 * @returns {StyleLayer[]}
 */
function styleLayer({ id, fields }, index) {
  const colour = colourOf(index);
  /** @param {string} shape */
  const drawing = (shape) => ({
    id: `${shape} ${index}`,
    source: "tileset",
    "source-layer": id,
    filter: /** @type {import("maplibre-gl").FilterSpecification} */ ([
      "==",
      ["geometry-type"],
      shape,
    ]),
  });
  /** @type {import("maplibre-gl").ExpressionSpecification | number} */
  const growth =
    "point_count" in fields ? ["log10", ["max", 1, ["to-number", ["get", "point_count"]]]] : 0;
  return [
    { ...drawing("Polygon"), type: "fill", paint: { "fill-color": colour, "fill-opacity": 0.35 } },
    { ...drawing("LineString"), type: "line", paint: { "line-color": colour } },
    {
      ...drawing("Point"),
      type: "circle",
      paint: {
        "circle-color": colour,
        "circle-opacity": 0.8,
        "circle-radius": [
          "interpolate",
          ["linear"],
          ["zoom"],
          1,
          ["+", 1, growth],
          10,
          ["+", 4, growth],
        ],
      },
    },
  ];
}

/**
 * Points lie over lines, and lines over polygons.
 * @param {VectorLayer[]} vectorLayers
 */
export function styleLayers(vectorLayers) {
  const layers = vectorLayers.flatMap(styleLayer);
  return ["fill", "line", "circle"].flatMap((kind) => layers.filter(({ type }) => type === kind));
}
