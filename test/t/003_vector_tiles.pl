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

for my $layer (qw(places land ocean rivers)) {
    is( query(<<"SQL"), 't|0|0|0', "$layer at zoom 0-12 is valid, and within a unit of PostGIS's" );
CREATE TEMP TABLE drawn AS
SELECT tile_mvtgeom(geom, t, 4096, buffer) AS from_degrees, tile_mvtgeom(metres, t, 4096, buffer) AS from_metres,
       ST_AsMVTGeom(metres, tile_envelope(t), 4096, buffer) AS theirs
FROM tiles JOIN $layer ON geom && t, LATERAL (SELECT ST_Transform(geom, 3857) OFFSET 0) m(metres),
     LATERAL (SELECT CASE WHEN tile_x(t) IN (0, (1 << tile_z(t)) - 1) THEN 0 ELSE 256 END) b(buffer);
CREATE FUNCTION pg_temp.strays(a geometry, b geometry) RETURNS boolean RETURN (
  SELECT NOT (ST_IsEmpty(rest) OR ST_Covers(ST_Buffer(ST_Intersection(b, ST_Buffer(rest, 2)), 1.02), rest))
  FROM ST_Difference(a, b) rest);
CREATE FUNCTION pg_temp.is_far(a geometry, b geometry) RETURNS boolean RETURN CASE
  WHEN a IS NULL OR b IS NULL THEN a IS DISTINCT FROM b
  ELSE pg_temp.strays(a, b) OR pg_temp.strays(b, a) END;
SELECT count(theirs) > 100, count(*) FILTER (WHERE NOT (ST_IsValid(from_degrees) AND ST_IsValid(from_metres))),
       count(*) FILTER (WHERE pg_temp.is_far(from_degrees, theirs)),
       count(*) FILTER (WHERE pg_temp.is_far(from_metres, theirs))
FROM drawn;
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
