// The packages that come without types.
declare module "@mapbox/tile-cover" {
  export function tiles(geometry: object, zooms: { min_zoom: number; max_zoom: number }): number[][];
}
