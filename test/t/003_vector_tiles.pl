#!/usr/bin/perl
# Natural Earth drawn as PostGIS draws it, and read back by GDAL.
use strict;
use warnings;

use Maptile qw(start_node load_layers);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('vector_tiles');
load_layers( $node, qw(places land ocean rivers) );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

# Coasts and river mouths at each zoom. Tiles at the antimeridian get copies that PostGIS lacks.
query(<<'SQL');
CREATE TABLE tiles AS
SELECT DISTINCT tile_at(p, z) AS t FROM generate_series(0, 12) z, LATERAL (
  SELECT ST_EndPoint(ST_GeometryN(geom, 1)) FROM rivers WHERE name IN ('Rhine', 'Amazonas', 'Lena') AND id % 2 = z % 2
  UNION ALL (SELECT ST_StartPoint(ST_ExteriorRing(ST_GeometryN(geom, 1))) FROM land WHERE ST_NPoints(geom) > 500
             ORDER BY hashint4(id + z) LIMIT 3)) q(p);
SQL

query(<<'SQL');
-- ST_AsMVTGeom needs minutes for a whole ocean, so it draws that in n by n windows on the tile's
-- grid. Each reaches past the cell that is compared, but never past the tile's buffer.
CREATE FUNCTION windows(metres geometry, t tile, buffer int, n int)
RETURNS TABLE (cell geometry, frame geometry, theirs geometry) BEGIN ATOMIC
  SELECT ST_MakeEnvelope(i, j, i + step, j + step), ST_MakeEnvelope(x, y, x + side, y + side),
         ST_Translate(ST_SetSRID(ST_AsMVTGeom(metres, bounds, side, 0), 0), x, y)
  FROM (SELECT (4096 + 2 * buffer) / n, (4096 + 2 * buffer) / n + 16) s(step, side),
       generate_series(-buffer, 4095 + buffer, step) i, generate_series(-buffer, 4095 + buffer, step) j,
       least(greatest(i - 8, -buffer), 4096 + buffer - side) x,
       least(greatest(j - 8, -buffer), 4096 + buffer - side) y,
       tile_envelope(t) e, float8((ST_XMax(e) - ST_XMin(e)) / 4096) unit,
       ST_MakeEnvelope(ST_XMin(e) + x * unit, ST_YMax(e) - (y + side) * unit,
                       ST_XMin(e) + (x + side) * unit, ST_YMax(e) - y * unit) bounds;
END;
CREATE FUNCTION strays(a geometry, b geometry, cell geometry) RETURNS boolean RETURN (
  SELECT NOT (ST_IsEmpty(rest) OR ST_Covers(ST_Buffer(ST_Intersection(b, ST_Buffer(rest, 2)), 1.02), rest))
  FROM ST_Intersection(ST_Difference(a, b), cell) rest);
CREATE FUNCTION is_far(a geometry, b geometry, cell geometry) RETURNS boolean RETURN CASE
  WHEN a IS NULL OR b IS NULL THEN a IS DISTINCT FROM b
  WHEN ST_Normalize(a) = ST_Normalize(b) THEN false
  WHEN ST_IsEmpty(ST_Intersection(ST_SymDifference(a, b), cell)) THEN false
  ELSE strays(a, b, cell) OR strays(b, a, cell) END;
CREATE FUNCTION differs(ours geometry, metres geometry, t tile, buffer int) RETURNS boolean RETURN CASE
  WHEN ours IS NOT NULL AND tile_z(t) <= 2 AND ST_NPoints(metres) > 100000 THEN (
    SELECT bool_or(is_far(ST_CollectionExtract(ST_Intersection(ours, frame), 3), coalesce(theirs, 'POLYGON EMPTY'), cell))
    FROM (SELECT * FROM windows(metres, t, buffer, 4) OFFSET 0) w)
  ELSE (SELECT is_far(ours, ST_SetSRID(theirs, 0), ST_MakeEnvelope(-8192, -8192, 8192, 8192))
        FROM ST_AsMVTGeom(metres, tile_envelope(t), 4096, buffer) theirs) END;
SQL

for my $layer (qw(places land ocean rivers)) {
    is( query(<<"SQL"), 't|0|', "$layer at zoom 0-12 is valid, and within a unit of PostGIS's" );
SET jit = off;
CREATE TEMP TABLE features AS SELECT id, geom, ST_Transform(geom, 3857) AS metres FROM $layer;
SELECT count(ours) > 100, count(*) FILTER (WHERE NOT ST_IsValid(ours)),
       string_agg(id || ' in ' || t::text, ', ') FILTER (WHERE differs(ours, metres, t, buffer) IS NOT FALSE)
FROM tiles JOIN features ON geom && t,
     LATERAL (SELECT CASE WHEN tile_x(t) IN (0, (1 << tile_z(t)) - 1) THEN 0 ELSE 256 END) b(buffer),
     LATERAL (SELECT ST_SetSRID(tile_mvtgeom(geom, t, 4096, buffer), 0)
              UNION SELECT ST_SetSRID(tile_mvtgeom(metres, t, 4096, buffer), 0)) o(ours);
SQL
}

is( query(<<'SQL'), 't|t', 'polygons joined across the antimeridian are valid' );
SELECT count(drawn) > 100, bool_and(ST_IsValid(drawn))
FROM (SELECT tile_at(lon, lat, z)
      FROM generate_series(1, 9, 2) z, unnest('{-180,180}'::float8[]) lon, unnest('{-85,-16.5,67}'::float8[]) lat) q(t),
     (SELECT geom FROM land UNION ALL SELECT geom FROM ocean) f, tile_mvtgeom(geom, t) drawn
WHERE tile_bbox_intersects(geom, t, 0.1, 4326);
SQL

is( query(<<'SQL'), '5|21233664', 'a tile deep in the ocean is one square' );
SELECT ST_NPoints(drawn), ST_Area(drawn)
FROM ocean, tile_mvtgeom(geom, tile_at(-30, 30, 9)) drawn WHERE drawn IS NOT NULL;
SQL

my $file = PostgreSQL::Test::Utils::tempdir() . '/6-34-20.mvt';
append_to_file( $file, pack 'H*',
    query(q{SELECT encode(tile_mvt('land', t) || tile_mvt('places', t), 'hex') FROM tile(6, 34, 20) t}) );
my ($listing) = run_command( [ 'ogrinfo', '-ro', '-al', '-where', q{name = 'Berlin'}, $file, 'places' ] );
my ( $x, $y ) = $listing =~ /POINT \s \( (\S+) \s (\S+) \)/x;
is(
    query("SELECT ST_DWithin(ST_Point($x, $y, 3857), ST_Transform(geom, 3857), 153) FROM places WHERE name = 'Berlin'"),
    't', 'ogrinfo finds Berlin within a grid unit'
);
like( $listing, qr/population \s \(Integer\) \s = \s 3406000/x, 'with its attributes' );
my ($summary) = run_command( [ 'ogrinfo', '-ro', '-so', '-oo', 'CLIP=NO', $file, 'land' ] );
my $count = query(<<'SQL');
SELECT count(ST_AsMVTGeom(ST_Transform(geom, 3857), ST_TileEnvelope(6, 34, 20))) FROM land WHERE ST_YMin(geom) > -80;
SQL
like( $summary, qr/Feature \s Count: \s $count \n/x, 'and all the land' );

done_testing();
