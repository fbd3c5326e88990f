#!/usr/bin/perl
# Requests that meet a reload, a swap, a busy partition or the removal of their tileset.
use strict;
use warnings;

use Maptile qw(start_node fixture);
use Test::More;

my $node = start_node('ddl');
$node->append_conf( 'postgresql.conf', "autovacuum = off\nclient_min_messages = error" );
$node->reload;
my ( $me, $ann, $bob, $cy ) = map { $node->background_psql('postgres') } 1 .. 4;
$_->set_query_timer_restart for $me, $ann, $bob, $cy;
sub query { my ($sql) = @_; return $me->query_safe($sql) }

query( fixture('tilesets') . <<'SQL' );
CREATE FUNCTION outcome(call text) RETURNS text LANGUAGE plpgsql STABLE AS $$
DECLARE
  result text;
BEGIN
  EXECUTE 'SELECT ' || call INTO result;
  RETURN result;
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
CREATE FUNCTION ids(mvt bytea) RETURNS text
  RETURN (SELECT string_agg(properties ->> 'id', ',' ORDER BY properties ->> 'id') FROM tile_features(mvt));
SQL

# Sends a statement, and comes back once so many sessions wait for a lock. The result is a function
# that waits for the answer.
sub ask {
    my ( $session, $sql, $waiting ) = @_;
    $session->query_until( qr/sent/x, "\\echo sent\n$sql \\gset\n" );
    $node->poll_query_until( 'postgres', "SELECT count(*) = $waiting FROM pg_locks WHERE NOT granted" )
      or BAIL_OUT("nothing waits in $sql");
    return sub { return $session->query_safe('SELECT :\'answer\'') };
}

my $shops = <<'SQL';
DROP SCHEMA IF EXISTS live CASCADE;
CREATE SCHEMA live;
CREATE TABLE live.shops (id integer, t tile, geom geometry(Point, 4326)) PARTITION BY LIST (id);
CREATE INDEX ON live.shops (t);
CREATE TABLE live.part PARTITION OF live.shops FOR VALUES IN (1, 2);
CREATE TABLE live.rest PARTITION OF live.shops DEFAULT;
CREATE TABLE live.staged (LIKE live.shops INCLUDING ALL);
CREATE VIEW live.viewed AS TABLE live.shops;
INSERT INTO live.shops VALUES (1, '9/0/0', place(10, 50));
SELECT tile_publish('live.cached', '["live.shops"]', '{"cache": true}'), tile_publish('live.plain', '["live.viewed"]');
SELECT live.cached(0, 0, 0);
SQL
my $row     = q{VALUES (2, '9/0/0', place(10, 50));};
my $attach  = 'ALTER TABLE live.shops ATTACH PARTITION live.staged FOR VALUES IN (1, 2);';
my %reloads = (
    'a move between partitions' => 'ALTER TABLE live.shops DETACH PARTITION live.part; DROP TABLE live.part;'
      . "INSERT INTO live.shops $row",
    'a split of the default partition' =>
      "LOCK live.shops; INSERT INTO live.staged VALUES (9, NULL, NULL); UPDATE live.part SET id = 2;"
      . 'ALTER TABLE live.shops ATTACH PARTITION live.staged FOR VALUES IN (9);',
    'a reload'                => "TRUNCATE live.shops; INSERT INTO live.shops $row",
    'a reload of a partition' => "LOCK live.viewed; TRUNCATE live.part; INSERT INTO live.part $row",
    'a swap of partitions'    => "LOCK live.shops; INSERT INTO live.staged $row DROP TABLE live.part; $attach",
);
my %calls = (
    q{id FROM tile_sample(NULL::live.viewed, 't', '0/0/0')} => 2,
    'ids(live.cached(0, 0, 0))'                             => 2,
    'ids(live.plain(0, 0, 0))'                              => 2,
    q{ids(tile_render('live.shops', '0/0/0'))}              => 2,
    q{ids(tile_mvt('live.viewed', '0/0/0'))}                => 2,
    q{id FROM tile_sample(NULL::live.shops, 't', '0/0/0')}  => 2,
    q{tile_json('live.cached', '') -> 'bounds'}             => '[10, 50, 10, 50]',
    q{tile_occupied('live.plain', 0)}                       => '0/0/0',
    q{live.cached(0, 0, 0) = tile_render('live.shops', '0/0/0') AND ids(live.plain(0, 0, 0)) = '2'} => 'true',
);

for my $reload ( sort keys %reloads ) {
    for my $call ( sort keys %calls ) {
        query("$shops BEGIN; $reloads{$reload}");
        $bob->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ');
        my @answers = map { ask( ( $ann, $bob )[$_], "SELECT outcome(\$\$$call\$\$) AS answer", $_ + 1 ) } 0, 1;
        query('COMMIT');
        is( join( q{ }, map { $_->() } @answers ), "$calls{$call} 40001", "behind $reload: $call" );
        $bob->query_safe('ROLLBACK');
    }
}

my %swaps = (
    'a view that is pointed at new rows' => 'INSERT INTO staged SELECT 2, geom FROM pubs;'
      . 'CREATE OR REPLACE VIEW open.pubs AS TABLE staged',
    'a swap of schemas' => 'INSERT INTO staged SELECT 2, geom FROM pubs; DROP SCHEMA open CASCADE;'
      . 'ALTER SCHEMA next RENAME TO open',
    'a child that is made again' => 'DROP TABLE child; CREATE TABLE child () INHERITS (pubs);'
      . 'INSERT INTO child SELECT 2, geom FROM pubs; DELETE FROM ONLY pubs',
    'a rewrite' => 'ALTER TABLE pubs ALTER id TYPE integer USING 2',
    'a swap'    =>
      'CREATE TABLE fresh AS SELECT 2 AS id, geom FROM pubs; DROP TABLE pubs CASCADE; ALTER TABLE fresh RENAME TO pubs',
    'a swap with a table that was there' =>
'INSERT INTO staged SELECT 2, geom FROM pubs; ALTER TABLE pubs RENAME TO fresh; ALTER TABLE staged RENAME TO pubs',
);
my $pubs = <<'SQL';
DROP SCHEMA IF EXISTS open, next CASCADE;
DROP TABLE IF EXISTS pubs, fresh, staged CASCADE;
CREATE TABLE pubs AS SELECT 1 AS id, place(10, 50) AS geom;
CREATE TABLE child () INHERITS (pubs);
CREATE TABLE staged (LIKE pubs);
CREATE SCHEMA open CREATE VIEW pubs AS TABLE public.pubs;
CREATE SCHEMA next CREATE VIEW pubs AS TABLE public.staged;
SQL
for my $swap ( sort keys %swaps ) {
    my $source = $swap =~ /view | schemas/x ? 'open.pubs' : 'pubs';
    query( $pubs . ( $source eq 'pubs' ? 'DROP SCHEMA open CASCADE;' : q{} ) );
    query(qq{SELECT tile_publish('pub_map', '["$source"]', '{"cache": true}'); BEGIN; $swaps{$swap}});
    $bob->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ');
    my @answers = map { ask( ( $ann, $bob )[$_], q{SELECT outcome('ids(pub_map(0, 0, 0))') AS answer}, $_ + 1 ) } 0, 1;
    query('COMMIT');
    is( join( q{ }, map { $_->() } @answers ), '2 40001', "behind $swap" );
    $bob->query_safe('ROLLBACK');
}

query(<<'SQL');
CREATE TABLE codes AS SELECT 1 AS id;
CREATE FUNCTION code() RETURNS integer STABLE LANGUAGE sql AS 'SELECT id FROM codes';
CREATE VIEW coded AS SELECT code() AS id, place(10, 50) AS geom;
BEGIN; TRUNCATE codes; INSERT INTO codes VALUES (2);
SQL
my $coded = ask( $ann, q{SELECT ids(tile_render('coded', '0/0/0')) AS answer}, 1 );
query('COMMIT');
is( $coded->(), 2, 'behind a reload of a table that only a function reads' );

# These leave an old snapshot all of its rows.
for my $change (
    'VACUUM FULL live.shops',
    'GRANT SELECT ON ALL TABLES IN SCHEMA live TO PUBLIC',
'CREATE TABLE live.next PARTITION OF live.shops FOR VALUES IN (3); INSERT INTO live.next VALUES (3, NULL, place(0, 0))'
  )
{
    query( $shops . ( $change =~ /CREATE/x ? 'DROP TABLE live.rest' : q{} ) );
    $bob->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1;');
    query($change);
    is( $bob->query_safe('SELECT ids(live.cached(0, 0, 0)), ids(live.plain(0, 0, 0)); COMMIT'),
        '1|1', "nobody fails for $change" );
}

is( query( $shops . <<'SQL' ) =~ s/.*\n//sxr, 1, "nor for the transaction's own new partition" );
BEGIN;
DECLARE early CURSOR FOR SELECT ids(live.plain(0, 0, 0));
CREATE TABLE live.next PARTITION OF live.shops FOR VALUES IN (3);
FETCH early;
COMMIT;
SQL

# The first view's plan is kept, and its name then passes to a view with other types.
query(<<'SQL');
CREATE SCHEMA this; CREATE VIEW this.labels AS SELECT 'text' AS id, geom FROM pubs;
CREATE SCHEMA that; CREATE VIEW that.labels AS SELECT 7 AS id, geom FROM pubs;
SQL
$ann->query_safe(q{SELECT count(tile_render('this.labels', t)) FROM tile_children('0/0/0') t});
query('BEGIN; ALTER TABLE pubs ADD note text; ALTER SCHEMA this RENAME TO gone; ALTER SCHEMA that RENAME TO this;');
my $labels = ask( $ann, q{SELECT ids(tile_render('this.labels', '1/1/0')) AS answer}, 1 );
query('COMMIT');
is( $labels->(), 'text', 'a request reads the view that it named, though schemas are swapped' );

# A session that had to wait would fail by its lock_timeout.
query(<<'SQL');
CREATE TABLE fires (id integer, geom geometry(Point, 4326)) PARTITION BY LIST (id);
SELECT format('CREATE TABLE fires_%s PARTITION OF fires FOR VALUES IN (%1$s)', id) FROM generate_series(1, 20) id \gexec
INSERT INTO fires VALUES (1, place(13.4, 52.5)), (2, place(13.4, 52.5));
CREATE VIEW latest AS SELECT * FROM fires WHERE id = 2;
SELECT tile_publish('latest_map', '["latest"]', '{"cache": true}'), tile_publish('fire_map', '["fires"]', '{"cache": true}');
SQL
$_->query_safe(q{SET lock_timeout = '1ms'}) for $ann, $bob;
$bob->query_safe('BEGIN; TRUNCATE fires_1');
is(
    $ann->query_safe(q{SELECT audit('latest_map'); SELECT audit('latest_map')}),
    "0 kept, 0 stale\n7 kept, 0 stale",
    'no tile waits for a partition that its view prunes'
);
$bob->query_safe('ROLLBACK');
query('SELECT fire_map(0, 0, 0)');
is(
    $ann->query_safe(
        q{BEGIN; SELECT ids(fire_map(0, 0, 0)); SELECT count(*) FROM pg_locks WHERE relation::regclass::text ~ 'fires_'}
    ),
    "1,2\n0",
    'and a hit locks no partition'
);
$bob->query_safe('TRUNCATE fires_1');
is( $ann->query_safe('SELECT ids(fire_map(0, 0, 0)); COMMIT'), 2, 'yet it notices when one is emptied' );
$bob->query_safe('ALTER TABLE fires_2 DISABLE TRIGGER ALL; DELETE FROM fires');
is( $ann->query_safe('SELECT length(fire_map(0, 0, 0))'), 0, 'or is edited unwatched' );
$_->query_safe('RESET lock_timeout') for $ann, $bob;

# One reader holds both tables, the owner queues, and another reader comes for them in either order.
query('CREATE TABLE roads AS SELECT 1 AS id, place(10, 50) AS geom; CREATE TABLE land AS TABLE roads');
for my $order ( [qw(roads land)], [qw(land roads)] ) {
    my ( $first, $other ) = @{$order};
    my $layers = qq{'["$first", "$other"]'};
    for my $removal ( "tile_publish('city', $layers)", q{tile_unpublish('city')} ) {
        query(qq{SELECT tile_publish('city', $layers, '{"cache": true}'); BEGIN; SELECT city(0, 0, 0);});
        $bob->query_safe('BEGIN');
        my $owner  = ask( $ann, "SELECT $removal IS NOT NULL AS answer", 1 );
        my $reader = ask( $bob, 'SELECT ids(city(0, 0, 0)) AS answer',   2 );
        query('COMMIT');
        is( $reader->(), '1,1', "a reader is served beside $removal" );
        $bob->query_safe('COMMIT');
        is( $owner->(), 't', 'which succeeds' );
    }

    # An editor holds one table, and wants the other once the owner has queued.
    query("BEGIN; UPDATE $first SET id = 1");
    my $owner = ask( $ann, qq{SELECT tile_publish('city', $layers, '{"cache": true}') IS NOT NULL AS answer}, 1 );
    query("UPDATE $other SET id = 1; COMMIT");
    is( $owner->(), 't', "publishing does not deadlock with an editor of $first and then $other" );
    query(q{SELECT tile_unpublish('city')});
}

# The owner has one table and waits for the other, whose reader then wants the first.
for my $order ( [qw(roads land)], [qw(land roads)] ) {
    my ( $first, $other ) = @{$order};
    query(qq{SELECT tile_publish('city', '["roads", "land"]', '{"cache": true}'); BEGIN; TABLE $first});
    my $owner = ask( $ann, q{SELECT tile_unpublish('city') IS NOT NULL AS answer}, 1 );
    query("TABLE $other; COMMIT");
    is( $owner->(), 't', "unpublishing gives way to a reader of $first and then $other" );
}

# If the owner's own earlier lock closes the circle, it is the owner who fails.
query(<<'SQL');
SELECT tile_publish('city', '["land", "roads"]', '{"cache": true}');
CREATE FUNCTION attempt(call text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE 'SELECT ' || call;
  RETURN 'done';
EXCEPTION WHEN deadlock_detected THEN
  RETURN SQLSTATE;
END $$;
BEGIN; LOCK roads; SET LOCAL deadlock_timeout = '2min';
SQL
$ann->query_safe(q{SET deadlock_timeout = '1min'});
my $held = ask( $ann, q{SELECT outcome('ids(city(0, 0, 0))') AS answer}, 1 );
is( query(q{SELECT attempt($$tile_publish('city', '["roads"]', '{"cache": true}')$$); COMMIT}),
    '40P01', 'a publisher that holds what a reader wants gives up' );
is( $held->(), '1,1', 'and the reader is served' );

query(q{SELECT tile_publish('brief', '["roads"]'); BEGIN; LOCK roads});
my $export = ask( $ann, q{SELECT function AS answer FROM _tile_export_source('brief')}, 1 );
query(q{SELECT tile_unpublish('brief'); COMMIT});
is( $export->(), 'public.brief', 'an export outlives a tileset that is removed while it waits' );

SKIP: {
    skip 'only before PostgreSQL 16 can a table become a view', 1 if query('SHOW server_version_num') >= 160_000;
    query('CREATE TABLE turned (geom geometry)');
    $bob->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    query('TRUNCATE turned; CREATE RULE "_RETURN" AS ON SELECT TO turned DO INSTEAD SELECT place(0, 0) AS geom');
    is( $bob->query_safe(q{SELECT outcome($$tile_render('turned', '0/0/0')$$); ROLLBACK}),
        '40001', 'a table that became a view' );
}

# An imported snapshot is older than its transaction, so max_stale must not count from that.
query(
q{CREATE TABLE news AS TABLE roads; SELECT tile_publish('news_map', '["news"]', '{"cache": true, "max_stale": 3600}')}
);
my $repeatable = 'BEGIN ISOLATION LEVEL REPEATABLE READ;';
my $snapshot   = $bob->query_safe("$repeatable SELECT pg_export_snapshot()");
query('UPDATE news SET id = 2');
is( $ann->query_safe("$repeatable SET TRANSACTION SNAPSHOT '$snapshot'; SELECT ids(news_map(0, 0, 0)); COMMIT"),
    1, 'an imported snapshot sees its own rows' );
is( $ann->query_safe("$repeatable SELECT ids(news_map(0, 0, 0)); COMMIT; SELECT cached('news_map')"),
    "2\n1", 'but only a current one stores them' );
$bob->query_safe('COMMIT');

# A foreign table is written without a transaction id.
query(<<"SQL");
CREATE EXTENSION postgres_fdw;
CREATE SERVER same FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '@{[ $node->host ]}', port '@{[ $node->port ]}');
CREATE USER MAPPING FOR CURRENT_USER SERVER same;
ALTER SERVER same OPTIONS (dbname 'postgres');
CREATE FOREIGN TABLE far (id integer, geom geometry) SERVER same OPTIONS (table_name 'land');
SELECT tile_publish('far_map', '["far"]', '{"cache": true, "watch": false}');
BEGIN; UPDATE far SET id = 7; SELECT far_map(0, 0, 0); UPDATE far SET id = 1; COMMIT;
SQL
is( $ann->query_safe('SELECT ids(far_map(0, 0, 0))'), 1, 'a draft in a foreign table is not cached' );

# The foreign server keeps one snapshot for the whole of a reader's transaction.
$ann->query_safe('BEGIN; SELECT far_map(1, 1, 0)');
query(q{UPDATE land SET id = 3; SELECT tile_expire('far_map')});
is( $ann->query_safe('SELECT ids(far_map(0, 0, 0)); COMMIT; SELECT ids(far_map(0, 0, 0))'),
    "1\n3", 'nor are its rows from before an expiry' );

# A cursor reads the local rows beside them in an older snapshot than that. The editor is still running as the cursor opens,
# behind a later transaction that has ended, so both snapshots have one xmax.
query(<<'SQL');
CREATE TABLE near AS SELECT 4 AS id;
CREATE VIEW mixed AS SELECT near.id, geom FROM near, far;
SELECT tile_publish('mixed_map', '["mixed"]', '{"cache": true, "watch": false}');
SQL
$bob->query_safe(q{BEGIN; UPDATE near SET id = 5; SELECT tile_expire('mixed_map')});
query('SELECT pg_current_xact_id()');
$ann->query_safe('BEGIN; DECLARE early CURSOR FOR SELECT ids(mixed_map(0, 0, n)) FROM generate_series(0, 0) n');
$bob->query_safe('COMMIT');
is( $ann->query_safe('SELECT length(mixed_map(1, 0, 1)); FETCH early; COMMIT; SELECT ids(mixed_map(0, 0, 0))'),
    "0\n4\n5", q{nor a cursor's} );

# The editor depends on an earlier writer, and the reader on the editor. That is an anomaly only if the
# reader writes.
query(q{CREATE TABLE rates AS SELECT 1 AS rate; SELECT tile_publish('city', '["roads"]', '{"cache": true}')});
$_->query_safe('BEGIN ISOLATION LEVEL SERIALIZABLE') for $ann, $bob, $cy;
$ann->query_safe('SELECT city(0, 0, 0)');
$bob->query_safe('TABLE rates');
$cy->query_safe('UPDATE rates SET rate = 2; COMMIT');
$ann->query_safe('COMMIT');
is( $bob->query_safe('UPDATE roads SET id = 2; COMMIT; SELECT ids(city(0, 0, 0))'),
    2, 'a serializable editor commits beside a reader' );

$_->quit for $me, $ann, $bob, $cy;
done_testing();
