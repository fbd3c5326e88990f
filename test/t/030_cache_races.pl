#!/usr/bin/perl
# Each race that a cache can lose, step by step. A session that had to wait would fail by its lock_timeout.
use strict;
use warnings;

use Maptile qw(start_node);
use Test::More;
use Tilesets qw(publish_towns rename_town);

my $node = start_node('races');
$node->append_conf( 'postgresql.conf', 'autovacuum = off' );
$node->reload;
publish_towns($node);
$node->safe_psql( 'postgres', q{ALTER DATABASE postgres SET lock_timeout = '1ms'} );
my ( $me, $ann, $bob, $cy ) = map { $node->background_psql('postgres') } 1 .. 4;
$_->set_query_timer_restart for $me, $ann, $bob, $cy;
sub query { my ($sql) = @_; return $me->query_safe($sql) }
sub audit { return query(q{SELECT audit('map')}) }
sub empty { return query(q{SELECT tile_expire('map')}) }

my $audit    = q{SELECT audit('map');};
my $snapshot = 'BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM towns LIMIT 0;';
my $busy     = <<'SQL';
DO $$ BEGIN FOR i IN 1..300 LOOP INSERT INTO towns VALUES (-i, '', place(100 + i / 10.0, 0)); COMMIT; END LOOP; END $$;
DELETE FROM towns WHERE id < 0;
SQL

$ann->query_safe( 'BEGIN;' . rename_town(1) );
is( audit(), '0 kept, 0 stale', 'tiles are drawn between an UPDATE and its COMMIT' );
is( audit(), '7 kept, 0 stale', 'and serve until then' );
$ann->query_safe('COMMIT');
is( audit(), '4 kept, 0 stale', 'and no longer' );

$ann->query_safe( 'BEGIN;' . rename_town(1) );
query( rename_town(2) );
audit();
$ann->query_safe('COMMIT');
is( audit(), '4 kept, 0 stale', 'an edit counts although a later transaction committed before it' );

$ann->query_safe( 'BEGIN;' . rename_town(1) );
query( rename_town(2) );
audit();
query($busy);
audit();
$ann->query_safe('COMMIT');
query( rename_town(3) );
is( audit(), '2 kept, 0 stale', 'or although hundreds did' );

$ann->query_safe('BEGIN; SELECT pg_current_xact_id();');
query( rename_town(1) );
audit();
query($busy);
is( audit(), '6 kept, 0 stale', 'a long transaction does not make an edit count twice' );
$ann->query_safe('COMMIT');

$ann->query_safe( 'BEGIN;' . rename_town(1) . $audit . 'ROLLBACK;' );
is( audit(), '7 kept, 0 stale', 'a rollback expires nothing' );

empty();
$ann->query_safe('BEGIN; SELECT pg_current_xact_id();');
query('SELECT pg_current_xact_id()');
$ann->query_safe( $audit . rename_town(1) . 'COMMIT;' );
is( audit(), '4 kept, 0 stale', 'a transaction expires tiles that it has itself stored' );

for my $meanwhile ( q{}, $busy ) {
    empty();
    $ann->query_safe($snapshot);
    query( rename_town(1) . $meanwhile );
    is( $ann->query_safe("$audit COMMIT;"), '0 kept, 0 stale', 'a slow reader stores the past' );
    is( audit(), '4 kept, 0 stale', 'which nobody is served' . ( $meanwhile && ', even once the records are merged' ) );
}

$ann->query_safe($snapshot);
query( rename_town(1) . $busy );
audit();
is( $ann->query_safe("$audit COMMIT;"), '7 kept, 0 stale', 'an old snapshot is served its own tiles, not newer ones' );

query(q{SELECT tile_publish('by_hand', '["towns"]', '{"cache": true, "watch": false}')});
$ann->query_safe($snapshot);
query( rename_town(1) . q{SELECT tile_expire('by_hand')} );
$ann->query_safe(q{SELECT audit('by_hand'); COMMIT;});
is(
    query(q{SELECT audit('by_hand'); SELECT tile_unpublish('by_hand')}),
    "0 kept, 0 stale\n",
    'nor outlives tile_expire'
);

my $trigger    = query(q{SELECT tgname FROM pg_trigger WHERE tgrelid = 'towns'::regclass});
my %unrecorded = (
    'a new column'       => 'ALTER TABLE towns ADD size integer DEFAULT 7',
    'a disabled trigger' => "ALTER TABLE towns DISABLE TRIGGER $trigger;"
      . rename_town(1)
      . "ALTER TABLE towns ENABLE ALWAYS TRIGGER $trigger",
    'the first publication' => q{SELECT tile_publish('map', '["towns"]');}
      . rename_town(1)
      . q{SELECT tile_publish('map', '["towns"]', '{"cache": true}')},
);

for my $change ( sort keys %unrecorded ) {
    audit();
    $ann->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1;');
    query( $unrecorded{$change} );
    is( $ann->query_safe("$audit COMMIT;"), '0 kept, 0 stale', "a snapshot from before $change renders" );
    is( audit(),                            '0 kept, 0 stale', 'and stores nothing' );
}

for my $level ( 'READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE' ) {
    my $begin = "BEGIN ISOLATION LEVEL $level; SELECT 1;";
    query( rename_town(1) );
    $_->query_safe($begin) for $ann, $bob, $cy;
    $_->query_safe($audit) for $ann, $bob;
    $ann->query_safe('COMMIT');
    $cy->query_safe("$audit COMMIT;");
    $bob->query_safe('COMMIT');
    my $kept = $level eq 'SERIALIZABLE' ? 4 : 7;    # those store no tile
    is( audit(), "$kept kept, 0 stale", "$level: readers draw one tile at once" );

    # Enough rounds for the editors to merge records at the same time.
    for my $id ( 10 .. 24 ) {
        $ann->query_safe("$begin INSERT INTO towns VALUES ($id, '', place(13.4, 52.5));");
        $bob->query_safe("$begin INSERT INTO towns VALUES (-$id, '', place(-77, -12)); SELECT map(14, 0, 0);");
        $_->query_safe('COMMIT') for $ann, $bob;
    }
    $kept = $level eq 'SERIALIZABLE' ? 2 : 3;
    is( audit(), "$kept kept, 0 stale", "$level: editors neither wait for each other nor fail" );
    query(q{DELETE FROM towns WHERE id NOT BETWEEN 1 AND 3; SELECT tile_expire('map')});
    audit();
}

$ann->query_safe(q{BEGIN; SELECT tile_expire('map');});
is( query( rename_town(1) . $audit ), '4 kept, 0 stale', 'nobody waits for tile_expire' );
$ann->query_safe('COMMIT');
is( audit(), '0 kept, 0 stale', 'which also expires what was drawn meanwhile' );

$ann->query_safe( 'BEGIN;' . rename_town(1) );
query('SELECT tile_publish(name, layers, options) FROM tile_tilesets');
is( audit(), '0 kept, 0 stale', 'publishing again does not wait for an editor' );
$ann->query_safe('COMMIT');
is( audit(), '4 kept, 0 stale', 'whose edit still counts' );

$ann->query_safe('CREATE TEMP TABLE kid () INHERITS (towns); INSERT INTO kid TABLE towns;');
is( $ann->query_safe($audit), '0 kept, 0 stale', 'a session with a temporary child renders' );
is( audit(),                  '7 kept, 0 stale', 'and the others keep their cache' );
$ann->query_safe('DROP TABLE kid');

# The new index has been filled, and waits for an old snapshot before it takes over.
for my $table (qw(_tile_edits _tile_cache)) {
    $ann->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1;');
    $bob->query_until( qr/begun/x, "SET lock_timeout = 0;\n\\echo begun\nREINDEX TABLE CONCURRENTLY $table;\n" );
    $node->poll_query_until( 'postgres',
        q{SELECT phase = 'waiting for old snapshots' FROM pg_stat_progress_create_index} )
      or BAIL_OUT('REINDEX did not wait');
    query( rename_town(1) );
    my $is_cache = $table eq '_tile_cache';
    audit() if $is_cache;
    $ann->query_safe('COMMIT');
    $bob->query_safe('RESET lock_timeout');
    is( audit(), ( $is_cache ? 7 : 4 ) . ' kept, 0 stale', "REINDEX CONCURRENTLY loses no row of $table" );
}

is(
    $node->safe_psql( 'postgres',
        <<'SQL' ), "0\n0 kept, 0 stale\n0", 'a parallel plan renders, or uses the cache and does not fill it' );
SELECT tile_expire('map') \gset
CREATE TABLE wanted AS TABLE probes;
CREATE FUNCTION is_stale(t tile) RETURNS boolean LANGUAGE plpgsql STABLE PARALLEL SAFE
  AS $$ BEGIN RETURN map(tile_z(t), tile_x(t), tile_y(t)) <> tile_render('towns', t); END $$;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SELECT count(*) FROM wanted WHERE is_stale(t);
SELECT audit('map');
BEGIN;
UPDATE towns SET name = 'uncommitted';
SELECT count(*) FROM wanted WHERE is_stale(t);
SQL

query(<<'SQL');
CREATE TABLE parted (LIKE towns) PARTITION BY LIST (id);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES IN (1);
CREATE TABLE part_2 PARTITION OF parted FOR VALUES IN (2, 3);
INSERT INTO parted TABLE towns;
SELECT tile_publish('parts', '["parted"]', '{"cache": true}');
SQL
$ann->query_safe(q{BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT audit('parts');});
$node->psql( 'postgres', 'ALTER TABLE parted DETACH PARTITION part_1 CONCURRENTLY' );
is( query('SELECT count(*) FROM pg_inherits WHERE inhdetachpending'), 1,    'a partition is half detached' );
is( $ann->query_safe(q{SELECT audit('parts'); COMMIT;}), '0 kept, 0 stale', 'and is there for an old snapshot' );
is( query(q{SELECT audit('parts')}),                     '0 kept, 0 stale', 'but not for a new one' );

$_->quit for $me, $ann, $bob, $cy;
my $triggers = q{SELECT count(*) FROM pg_trigger WHERE tgname LIKE '\_tile%'};
is(
    $node->safe_psql( 'postgres',
        <<"SQL" ), "7 kept, 0 stale\n4 kept, 0 stale\n0\n0", 'the extension can move, and leaves nothing behind' );
SELECT audit('map') \\gset
CREATE SCHEMA moved;
ALTER EXTENSION maptile SET SCHEMA moved;
SET search_path = public, moved;
$audit @{[ rename_town(1) ]} $audit
BEGIN;
@{[ rename_town(2) ]}
DROP EXTENSION maptile CASCADE;
COMMIT;
@{[ rename_town(3) ]}
$triggers;
SELECT count(*) FROM pg_proc WHERE proname IN ('map', 'parts');
SQL

done_testing();
