// tile_features against @mapbox/vector-tile, and on small tiles that would be huge when read.
// Needs the demo's database.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";
import pg from "pg";

const pool = new pg.Pool();
after(() => pool.end());

// A feature with all its coordinates 0.
function outline({ geometry: { type, coordinates }, properties, ...rest }) {
  const blank = (value) => (Array.isArray(value) ? value.map(blank) : 0);
  return { ...rest, type, coordinates: blank(coordinates), properties: { ...properties } };
}

test("tile_features reads what @mapbox/vector-tile reads", async () => {
  const { rows: tiles } = await pool.query(`
    SELECT t, tile_x(t) AS x, tile_y(t) AS y, tile_z(t) AS z,
           tile_mvt('land', t) || tile_mvt('rivers', t) || tile_mvt('places', t, id_column => 'id') AS mvt
    FROM unnest('{3/4/2,4/4/4,5/26/15,6/34/20}'::tile[]) t`);
  for (const { t, x, y, z, mvt } of tiles) {
    const theirs = Object.values(new VectorTile(new Pbf(mvt)).layers).flatMap((layer) =>
      Array.from({ length: layer.length }, (_, i) => {
        const { id = null, geometry, properties } = layer.feature(i).toGeoJSON(x, y, z);
        return { layer: layer.name, id, geometry, properties };
      }),
    );
    const { rows: ours } = await pool.query(
      `SELECT layer, id::integer, ST_AsGeoJSON(ST_Transform(geom, 4326), 15)::json AS geometry, properties
       FROM tile_features($1, $2)`,
      [gzipSync(mvt), t],
    );
    assert.ok(ours.length > 10);
    assert.deepEqual(ours.map(outline), theirs.map(outline), t);
    const [actual, expected] = [ours, theirs].map((features) =>
      features.flatMap(({ geometry }) => geometry.coordinates.flat(3)),
    );
    assert.ok(
      actual.every((degrees, i) => Math.abs(degrees - expected[i]) < 1e-9),
      t,
    );
  }
});

test("tile_features refuses small tiles that would be huge", async () => {
  const field = (number, ...parts) => {
    const pbf = new Pbf();
    pbf.writeBytesField(number, Buffer.concat(parts));
    return pbf.finish();
  };
  const repeat = (hex, times) => Buffer.alloc((hex.length / 2) * times, hex, "hex");
  const layer = (...parts) => field(3, field(1, Buffer.from("a")), ...parts);
  const [short, long] = [repeat("61", 1), repeat("61", 1e6)];
  const tiles = {
    gzip: repeat("00", 65 << 20),
    "one value in many tags": layer(
      field(3, short),
      field(4, field(1, long)),
      field(2, field(2, repeat("0000", 1000))),
    ),
    "one key in many features": layer(
      field(3, long),
      field(4, field(1, short)),
      repeat("120412020000", 1000),
    ),
    "a long name": field(3, field(1, long), repeat("1200", 1000)),
    "empty features": layer(repeat("1200", 5e6)),
    "empty keys": layer(repeat("1a00", 5e6)),
    points: layer(field(2, repeat("1801", 1), field(4, repeat("090000", 5e6)))),
  };
  for (const [name, tile] of Object.entries(tiles)) {
    const reading = pool.query("SELECT count(*) FROM tile_features($1)", [gzipSync(tile)]);
    await assert.rejects(reading, { code: "54000" }, name);
  }
});
