#!/usr/bin/perl
# The cache through prepared transactions, a crash, a restore, a standby and a logical subscriber.
use strict;
use warnings;

use Maptile qw(start_node);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use Tilesets qw(make_towns publish_towns rename_town);

my $node = start_node( 'origin', streaming => 'logical' );
$node->append_conf( 'postgresql.conf', 'max_prepared_transactions = 40' );
$node->restart;
sub query { my ( $sql, $on ) = @_; return ( $on // $node )->safe_psql( 'postgres', $sql ) }
sub audit { my ($on) = @_; return query( q{SELECT audit('map')}, $on ) }

publish_towns($node);
query( 'BEGIN;' . rename_town(1) . q{PREPARE TRANSACTION 'first'} );
audit();
query( rename_town(2) );
my $open = $node->background_psql('postgres');
$open->query_safe( 'BEGIN;' . rename_town(3) . q{SELECT audit('map')} );
query('CHECKPOINT');
$node->stop('immediate');
$open->quit;
$node->start;
is( audit(), '4 kept, 0 stale', 'a crash keeps the tiles, and the edits that were committed' );
query(q{COMMIT PREPARED 'first'});
is( audit(), '4 kept, 0 stale', 'and those that were prepared' );

my $prepare = q{BEGIN; INSERT INTO towns VALUES (%d, '', place(13.4, 52.5)); PREPARE TRANSACTION '%d';};
query( join q{}, map { sprintf $prepare, $_, $_ } 10 .. 39 );
query( join q{}, map { "COMMIT PREPARED '$_';" } 10 .. 24 );
audit();
query( join q{}, map { sprintf $prepare, $_, $_ } 40 .. 44 );
query( rename_town(3) x 20 );
is( audit(), '4 kept, 0 stale', 'nobody waits for the records that a prepared transaction has taken over' );
query( join q{}, map { "ROLLBACK PREPARED '$_';" } 26 .. 44 );
query(q{COMMIT PREPARED '25'});
is( audit(), '4 kept, 0 stale', 'and none is lost' );

$node->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup( $node, 'base', has_streaming => 1 );
$standby->start;
is( audit($standby), '7 kept, 0 stale', 'a standby uses the cache' );
my $old = $standby->background_psql('postgres');
$old->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1;');
query( 'BEGIN;' . rename_town(2) . q{PREPARE TRANSACTION 'late';} . rename_town(1) );
$node->wait_for_catchup($standby);
is( audit($standby), '4 kept, 0 stale', 'but not what was edited' ) for 1, 2;
query(q{COMMIT PREPARED 'late'});
$node->wait_for_catchup($standby);
is( audit($standby), '2 kept, 0 stale', 'in whatever order that commits' );
is( query( q{SELECT tile_json('map', '') ? 'bounds', _tile_layers_json('["towns"]') ? 'bounds'}, $standby ),
    't|t', 'it gives TileJSON' );
$standby->promote;
query( rename_town(3), $standby );
is( $old->query_safe(q{SELECT audit('map'); COMMIT;}), '7 kept, 0 stale', 'a snapshot outlasts its promotion' );
$old->quit;
is( audit($standby), '0 kept, 0 stale', 'after which it records edits' );
is( audit($standby), '7 kept, 0 stale', 'and stores tiles' );
$standby->stop;

# With that standby gone, a commit that waits for it waits for ever.
query(q{ALTER SYSTEM SET synchronous_standby_names = 'standby'});
$node->restart;
my $fill = q{SELECT cached('map'); SELECT count(served('map', t)) FROM probes; SELECT cached('map')};
is( $node->safe_psql( 'postgres', $fill, timeout => 60 ),
    "2\n7\n7", 'a reader does not wait for a synchronous standby' );
for my $write ( rename_town(1), q{SELECT tile_expire('map', place(0, 0));} ) {
    my $writer = $node->background_psql( 'postgres', on_error_stop => 0 );
    $writer->query_until( qr/committing/x,
        "BEGIN; SELECT map(20, 0, @{[ length $write ]}); $write\n\\echo committing\nCOMMIT;\n" );
    ok(
        $node->poll_query_until(
            'postgres', q{SELECT bool_or(pg_cancel_backend(pid)) FROM pg_stat_activity WHERE wait_event = 'SyncRep'}
        ),
        'but one that also writes does'
    );
    $writer->quit;
}
query('ALTER SYSTEM RESET synchronous_standby_names');
$node->restart;

# A new cluster, whose transaction numbers are lower.
query(<<'SQL');
CREATE ROLE author;
CREATE TABLE parted (LIKE towns) PARTITION BY HASH (id);
CREATE TABLE part PARTITION OF parted FOR VALUES WITH (MODULUS 1, REMAINDER 0);
INSERT INTO parted SELECT * FROM towns WHERE id <= 3;
SELECT tile_publish('parts', '["parted"]', '{"cache": true, "attribution": "us"}');
GRANT EXECUTE ON FUNCTION parts TO author;
SELECT audit('parts'), audit('map');
SQL
my $other = start_node( 'other', bare => 1 );
my $dump  = $node->basedir . '/dump';
query( 'CREATE ROLE author; CREATE DATABASE restored', $other );
system_or_bail( 'pg_dump', '-Fc', '-f', $dump, $node->connstr('postgres') );
system_or_bail( 'pg_restore', '--exit-on-error', '-j2', '-d', $other->connstr('restored'), $dump );
my $described = q{SELECT name, layers, options, proacl, obj_description(p.oid) FROM tile_tilesets}
  . ' JOIN pg_proc p ON proname = name ORDER BY 1';
is( $other->safe_psql( 'restored', $described ), query($described), 'a restore has the tilesets' );
my $both = q{SELECT audit('map'), audit('parts');};
is(
    $other->safe_psql( 'restored', $both . rename_town(1) . q{UPDATE part SET name = '' WHERE id = 2;} . $both ),
    "0 kept, 0 stale|0 kept, 0 stale\n4 kept, 0 stale|4 kept, 0 stale",
    'with empty caches that work'
);

# Only a dump that keeps privileges keeps a tileset open, even to PUBLIC.
query('GRANT EXECUTE ON FUNCTION parts TO PUBLIC; CREATE ROLE visitor');
query( 'CREATE ROLE visitor', $other );
system_or_bail( 'pg_dump', '-Fc', '-f', $dump, $node->connstr('postgres') );
for my $case ( [ '--no-tablespaces', 'closed open' ], [ '--no-privileges', 'closed closed' ] ) {
    my ( $option, $expected ) = @{$case};
    query( 'DROP DATABASE IF EXISTS again; CREATE DATABASE again', $other );
    system_or_bail( 'pg_restore', '--exit-on-error', $option, '-d', $other->connstr('again'), $dump );
    my @states =
      map { $other->psql( 'again', "SET ROLE visitor; SELECT $_(0, 0, 0)" ) ? 'closed' : 'open' } qw(map parts);
    is( "@states", $expected, "a private tileset and a public one, restored with $option" );
}
is( $other->safe_psql( 'restored', <<'SQL' ), "2\n0", 'a restored tileset can be removed' );
SELECT count(tile_unpublish(name)) FROM tile_tilesets;
SELECT count(*) FROM pg_trigger WHERE tgname LIKE '\_tile%';
SQL

# The subscription copies the origin's cache and records too. They must mean nothing.
query( 'CREATE EXTENSION maptile CASCADE; TRUNCATE spatial_ref_sys', $other );
make_towns($other);
query( q{SELECT tile_publish('map', '["towns"]', '{"cache": true}')}, $other );
audit($other);
query(<<'SQL');
DELETE FROM towns WHERE id > 3;
INSERT INTO tile_grids VALUES ('own', tile_grid_define(3035, 2000000, 5500000, 4500000, 10));
SET client_min_messages = warning;
SELECT format('DROP TABLE IF EXISTS %I CASCADE', tablename) FROM pg_tables
WHERE schemaname = 'public' AND tablename !~ '^(towns$|_?tile_|spatial_ref_sys)' \gexec
CREATE PUBLICATION everything FOR ALL TABLES;
SQL
query( "CREATE SUBSCRIPTION copy CONNECTION '@{[ $node->connstr ]} dbname=postgres' PUBLICATION everything", $other );
$other->wait_for_subscription_sync( $node, 'copy' );
is( audit($other), '0 kept, 0 stale', 'a subscriber notices the first copy' );
my $grids = 'TABLE tile_grids ORDER BY name';
is( query( $grids, $other ), query($grids), 'which brings it the grids that it lacks' );

sub replicate {
    my ($sql) = @_;
    query($sql);
    $node->wait_for_catchup('copy');
    return audit($other);
}
my $copied = query( 'SELECT count(*) FROM _tile_cache', $other );
is( replicate( rename_town(1) x 20 . q{SELECT audit('map'), map(5, 5, 5)} ), '4 kept, 0 stale', 'and updates' );
is( query( 'SELECT count(*) FROM _tile_cache', $other ), $copied, 'while the origin keeps its tiles to itself' );
is( replicate('DELETE FROM towns WHERE id = 2'),                        '4 kept, 0 stale', 'and deletes' );
is( replicate(q{INSERT INTO towns VALUES (2, '', place(2.35, 48.85))}), '4 kept, 0 stale', 'and inserts' );
is( replicate('TRUNCATE towns'),                                        '0 kept, 0 stale', 'and TRUNCATE' );
is( query( q{SELECT tile_unpublish('map'); SELECT count(*) FROM _tile_cache}, $other ),
    "\n0", 'copied tiles are cleared away' );

done_testing();
