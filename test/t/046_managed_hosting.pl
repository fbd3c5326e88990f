#!/usr/bin/perl
# The logical replica of docs/tile-servers.md, run as it is written, behind a server that has only PostGIS.
use strict;
use warnings;

use Maptile qw(start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my ( $offer, $subscribe ) = slurp_file('docs/tile-servers.md') =~ /^```pgsql\n (.*?) ^```$/gmsx;

my $managed = start_node( 'managed', bare => 1, streaming => 'logical' );
$managed->safe_psql( 'postgres', <<"SQL" );
CREATE EXTENSION postgis;
CREATE TABLE places (id integer PRIMARY KEY, name text, geom geometry(Point, 4326));
INSERT INTO places VALUES (1, 'Berlin', ST_Point(13.4, 52.5, 4326)), (2, 'Lima', ST_Point(-77, -12, 4326));
$offer
SQL

my $address = sprintf 'host=%s port=%d dbname=postgres', $managed->host, $managed->port;
$subscribe =~ s/host=\S+ [ ] dbname=\S+ [ ] sslmode=\S+/$address/x or BAIL_OUT('the page has no connection to replace');
my $own = start_node( 'own', bare => 1 );
$own->safe_psql( 'postgres', $subscribe );
$own->poll_query_until( 'postgres', q{SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel} );

for (
    [ 'SELECT',                                                                 'Berlin' ],
    [ q{UPDATE places SET name = 'Spandau' WHERE id = 1},                       'Spandau' ],
    [ q{INSERT INTO places VALUES (3, 'Potsdam', ST_Point(13.06, 52.4, 4326))}, 'Potsdam,Spandau' ],
    [ 'UPDATE places SET geom = ST_Point(0, 0, 4326) WHERE id = 1',             'Potsdam' ],
    [ 'TRUNCATE places',                                                        q{} ],
  )
{
    my ( $edit, $names ) = @{$_};
    $managed->safe_psql( 'postgres', $edit );
    $managed->wait_for_catchup('map_tables');
    is( $own->safe_psql( 'postgres', <<'SQL' ), "$names\n1", "the map is right and cached after $edit" );
SELECT string_agg(name, ',' ORDER BY name) FROM tile_features(basemap(6, 34, 20)), jsonb_extract_path_text(properties, 'name') name;
SELECT cached_tiles FROM tile_tilesets;
SQL
}

done_testing();
