#!/usr/bin/perl
# Other grids on Natural Earth, against ST_Transform; and users' grids across sessions and dumps.
use strict;
use warnings;

use Maptile qw(start_node load_layers fixture);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('grids');
load_layers( $node, qw(places land rivers) );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }
query( fixture('grid_oracle') );

for my $grid ( split /\n/x, query('SELECT DISTINCT grid FROM probes ORDER BY 1') ) {
    for my $check (qw(owners selection covers drawing)) {
        is( query("SELECT check_$check('$grid')"), 'ok', "$grid: $check" );
    }
}

query(<<'SQL');
INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990031, '+proj=laea +lat_0=10 +datum=WGS84');
INSERT INTO tile_grids VALUES ('mine', tile_grid_define(990031, 0, 0, 256, 2));
SQL
my $resolution = q{SELECT tile_grid_resolution(0, 'mine')};
my $change     = q{UPDATE tile_grids SET definition = tile_grid_define(990031, 0, 0, 512, 2) WHERE name = 'mine'};
local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ( $node->host, $node->port, 'postgres' );
is( query(<<"SQL"), "1\n1\n2", 'an open session sees another one\'s change with its next snapshot' );
PREPARE asked AS $resolution;
BEGIN ISOLATION LEVEL REPEATABLE READ;
EXECUTE asked;
\\! psql -Xqc "$change"
EXECUTE asked;
COMMIT;
EXECUTE asked;
SQL

# In this schema the grids are restored before the SRID that they need.
query('CREATE SCHEMA early; ALTER EXTENSION maptile SET SCHEMA early; CREATE DATABASE restored');
my $dump = $node->basedir . '/grids.sql';
$node->command_ok( [ 'pg_dump', '-f', $dump, '--exclude-table-data=public.[a-r]*', 'postgres' ], 'a dump is made' );
$node->safe_psql( 'restored', slurp_file($dump) );
is(
    $node->safe_psql( 'restored', "SET search_path = early; $resolution, count(*) FROM tile_grids" ),
    '2|' . query('SELECT count(*) FROM early.tile_grids'),
    'and restores the users\' grids beside the built-in ones'
);

done_testing();
