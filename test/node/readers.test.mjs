// Other people's libraries read our tiles and agree with our names. Needs the demo's database.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { tileToQuadkey } from "@mapbox/tilebelt";
import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";
import pg from "pg";
import { zxyToTileId } from "pmtiles";
import { tileToCell } from "quadbin";

const pool = new pg.Pool();
after(() => pool.end());

test("quadkeys, quadbins and PMTiles ids are their own libraries'", async () => {
  const { rows } = await pool.query(`
    SELECT z, tile_x(t) AS x, tile_y(t) AS y, tile_quadkey(t), tile_quadbin(t), tile_pmtiles_id(t)
    FROM places, generate_series(0, 26) z, tile_at(geom, z) t WHERE id % 50 = 0`);
  assert.ok(rows.length > 3000);
  for (const { z, x, y, ...names } of rows) {
    assert.deepEqual(names, {
      tile_quadkey: tileToQuadkey([x, y, z]),
      tile_quadbin: String(tileToCell({ x, y, z })),
      tile_pmtiles_id: String(zxyToTileId(z, x, y)),
    });
  }
});

test("@mapbox/vector-tile reads layers, ids, attributes and positions", async () => {
  const { rows } = await pool.query(`
    SELECT tile_mvt('land', t) || tile_mvt('rivers', t) || tile_mvt('places', t, id_column => 'id') AS mvt,
           id, ST_X(geom) AS lon, ST_Y(geom) AS lat
    FROM places, tile_at(geom, 6) t WHERE name = 'Berlin'`);
  const [{ mvt, id, lon, lat }] = rows;
  const { layers } = new VectorTile(new Pbf(mvt));
  assert.deepEqual(Object.keys(layers), ["land", "rivers", "places"]);

  const features = (layer) =>
    Array.from({ length: layer.length }, (_, i) => layer.feature(i).toGeoJSON(34, 20, 6));
  assert.ok(features(layers.land).every(({ geometry }) => geometry.type.endsWith("Polygon")));
  assert.ok(features(layers.rivers).some(({ properties }) => properties.name === "Oder"));
  const berlin = features(layers.places).find((feature) => feature.id === id);
  assert.deepEqual(
    { ...berlin.properties },
    { name: "Berlin", country: "Germany", population: 3406000 },
  );
  const [x, y] = berlin.geometry.coordinates;
  assert.ok(Math.hypot(x - lon, y - lat) < 360 / 64 / 4096);
});
