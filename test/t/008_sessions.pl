#!/usr/bin/perl
# Parallel workers, extensions that come and go or lack a part, and input past the limits.
use strict;
use warnings;

use Maptile qw(start_node fixture);
use Test::More;

my $node = start_node('sessions');
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

query( fixture('every_function') );
my $want = query('TABLE every_function');

my $parallel = <<'SQL';
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET min_parallel_index_scan_size = 0;
SET enable_indexscan = off;
SET parallel_leader_participation = off;
SQL
my @queries = split /;\n/x, <<'SQL';
SELECT sum(hashtext(ROW(tile_at(grid, 20), tile_count(ST_Buffer(grid, 900), 15), tile_bounds(t), tile_url(t, '{q}'),
  tile_mvtgeom(ST_Collect(ST_Buffer(geom, 1), ST_Buffer(geom, 1.001)), tile_parent(t, 5)))::text)) FROM spots;
SELECT count(*), min(c), max(c) FROM (SELECT tile_cover(ST_Buffer(grid, 900), 14) AS c FROM spots) q;
SELECT count(*), sum(id) FROM spots WHERE tile_intersects(grid, '6/31/20', 0.5) AND geom::geography && tile(5, 15, 10);
SELECT count(*), min(t), max(t), sum(id) FROM spots WHERE t <@ '5/15/10';
SQL
for my $sql (@queries) {
    like( query("$parallel EXPLAIN (ANALYZE) $sql"), qr/Workers \s Launched: \s [1-9]/x, 'workers run the query' );
    is( query("$parallel $sql"), query("SET max_parallel_workers_per_gather = 0; $sql"), 'and give the serial answer' );
}
is( query("$parallel TABLE every_function"), $want, 'so does every function' );

my $reload = "DROP TABLE spots CASCADE;\n" . fixture('every_function') . 'TABLE every_function;';
is( query(<<"SQL"), join( "\n", ($want) x 5 ), 'one connection outlives both extensions' );
TABLE every_function;
DROP EXTENSION maptile CASCADE;
CREATE EXTENSION maptile;
$reload
DROP EXTENSION postgis CASCADE;
CREATE SCHEMA elsewhere;
SET search_path = public, elsewhere, moved;
CREATE EXTENSION maptile SCHEMA elsewhere CASCADE;
$reload
BEGIN;
CREATE SCHEMA moved;
ALTER EXTENSION maptile SET SCHEMA moved;
TABLE every_function;
ROLLBACK;
TABLE every_function;
SQL

# The two functions are replaced by what they do in such a build.
is( query(<<'SQL'), 'LINESTRING(2048 2048,3072 2048)', 'tiles are drawn on a PostGIS that has no protobuf-c' );
BEGIN;
SET LOCAL search_path = elsewhere;
CREATE OR REPLACE FUNCTION postgis_libprotobuf_version() RETURNS text RETURN NULL;
CREATE OR REPLACE FUNCTION ST_AsMVTGeom(geom geometry, bounds box2d, extent int4 DEFAULT 4096, buffer int4 DEFAULT 256,
  clip_geom bool DEFAULT true) RETURNS geometry LANGUAGE plpgsql AS $$BEGIN RAISE 'no protobuf-c'; END$$;
SELECT ST_AsText(tile_mvtgeom('SRID=4326;LINESTRING(0 0,90 0)'::geometry, '0/0/0'));
ROLLBACK;
SQL

my $round_the_pole = q{ST_MakePolygon(ST_MakeLine(ST_Point(i % 3 * 120 - 120, 89)))::geography};
my %limits         = (
    q{(SELECT tile_count(g, 3) FROM nested ORDER BY depth DESC LIMIT 1)} => 'the limit is 200 levels',
    q{repeat('1', 2000000)::tile}                                        => 'the limit is 1048576',
    q{tile_from_quadkey(repeat('1', 2000000))}                           => 'the limit is 1048576',
    q{tile_from_keyhole(repeat('t', 2000000))}                           => 'the limit is 1048576',
    q{tile_from_url(repeat('1', 2000000), '{q}')}                        => 'the limit is 1048576',
    q{tile_url('0/0/0', repeat('{z}', 30000))}                           => 'the limit is 65536',
    q{tile_url('0/0/0', '{s}', ARRAY[repeat('a', 256)])}                 => 'the limit is 255',
    q{(SELECT tile_count(ST_MakeLine(ST_Point(i % 2 * 170, 0))::geography, 3) FROM generate_series(1, 500) i)} =>
      '8388608 steps',
    "(SELECT tile_count($round_the_pole, 3) FROM generate_series(0, 90) i)" => '16 times',
);
for my $call ( sort keys %limits ) {
    my ( undef, undef, $error ) = $node->psql( 'postgres', <<"SQL" );
\\set VERBOSITY verbose
SET search_path = elsewhere;
WITH RECURSIVE nested(depth, g) AS (
  SELECT 0, ST_Point(1, 1)
  UNION ALL SELECT depth + 1, ST_Collect(g, 'LINESTRING(0 0,1 1)'::geometry) FROM nested WHERE depth < 300)
SELECT $call;
SQL
    like( $error, qr/ERROR: \s+ 54000: [^\n]{1,200} \Q$limits{$call}\E/x, "refused: $call" );
}

done_testing();
