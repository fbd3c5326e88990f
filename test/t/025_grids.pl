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

# GDAL's own grids are in version 1.0. Its MapML grid of Canada is the built-in one, which is in 2.0.
SKIP: {
    my @files = glob '/usr/share/gdal/tms_*.json';
    skip 'GDAL has no grids here', 2 if !@files;
    for my $file (@files) {
        my ($name) = $file =~ /tms_(\w+)/x;
        query( "INSERT INTO tile_grids VALUES ('$name', \$json\$" . slurp_file($file) . '$json$)' );
    }
    is( query(<<'SQL'), 't', 'a grid of version 1.0 has the tiles of the same grid in version 2.0' );
SELECT bool_and(tile_grid_at(geom, z, 'MapML_CBMTILE') = tile_grid_at(geom, z, 'CanadianNAD83_LCC'))
FROM places, generate_series(0, 12) z WHERE country = 'Canada';
SQL

    # LINZ gives 8,960 m for a pixel of level 0, and the origin as 1,000 km west and 10,000 km north.
    # The levels of APSTILE all have one identifier.
    is( query(<<'SQL'), '(5,38,63)|8960|t', 'and others have their published sizes' );
SELECT tile_grid_at(ST_Point(1748735, 5428000, 2193), 5, 'NZTM2000'), tile_grid_resolution(0, 'NZTM2000'),
       abs(tile_grid_resolution(3, 'MapML_APSTILE') * 8 - 238810.813354) < 1e-3;
SQL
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
