#!/usr/bin/perl
# Editors of every kind race with readers, who compare each tile with a rendering in the same snapshot.
use strict;
use warnings;

use IPC::Run;
use Maptile qw(start_node fixture);
use PostgreSQL::Test::Utils;
use Test::More;

my $clients = 8;
my $seed    = $ENV{SEED}   // 13;
my $rounds  = $ENV{ROUNDS} // 300;

my $node = start_node('stress');
$node->append_conf( 'postgresql.conf', "max_prepared_transactions = $clients" );
$node->restart;
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

my $folder = PostgreSQL::Test::Utils::tempdir();
query( fixture('tilesets') . <<"SQL" );
CREATE FUNCTION spot(n integer) RETURNS geometry IMMUTABLE RETURN place(10 + n % 6 * 0.7, 50 + n / 6 % 6 * 0.5);
CREATE FUNCTION road(n integer) RETURNS geometry IMMUTABLE
  RETURN ST_Transform(ST_MakeLine(spot(n), ST_Translate(spot(n), 0.5, 0.2)), 3857);
CREATE TABLE points (id integer PRIMARY KEY, n integer, geom geometry(Point, 4326)) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF points FOR VALUES FROM (0) TO (100);
CREATE TABLE high PARTITION OF points FOR VALUES FROM (100) TO (200);
CREATE TABLE roads (owner integer, geom geometry(LineString, 3857));
CREATE TABLE labels AS SELECT id, 0 AS n FROM generate_series(0, $clients) id;
CREATE VIEW labelled AS SELECT labels.n, geom FROM labels JOIN points USING (id);
INSERT INTO points SELECT id, 0, spot(id) FROM generate_series(0, 199, 3) id;
COPY (SELECT -1, road(7)) TO '$folder/road';
CREATE FUNCTION layers() RETURNS jsonb IMMUTABLE
  RETURN '[{"source": "points"}, {"source": "roads"}, {"source": "labelled", "min_zoom": 12}]'::jsonb;
SELECT tile_publish('map', layers(), '{"cache": true, "cache_bytes": 30000}');

-- A hit reads no table. A snapshot that must last the transaction cannot draw a table that was emptied since.
CREATE FUNCTION compare(t tile) RETURNS void LANGUAGE plpgsql STABLE AS \$\$
DECLARE
  scans bigint := pg_stat_get_xact_numscans('roads'::regclass);
  mvt bytea;
  is_hit boolean;
BEGIN
  mvt := map(tile_z(t), tile_x(t), tile_y(t));
  is_hit := scans = pg_stat_get_xact_numscans('roads'::regclass);
  RAISE WARNING 'tile is %', CASE WHEN mvt <> rendered(layers(), t) THEN 'stale' WHEN is_hit THEN 'hit' ELSE 'drawn' END;
EXCEPTION WHEN serialization_failure THEN
  IF current_setting('transaction_isolation') = 'read committed' OR SQLERRM !~ 'emptied or replaced' THEN RAISE; END IF;
END \$\$;
SQL
my $trigger = query(q{SELECT tgname FROM pg_trigger WHERE tgrelid = 'points'::regclass});

# Each client edits rows of its own, so any error at all is the cache's fault.
my $start = <<"PGBENCH";
\\set n random(0, 35)
\\set z 3 * random(0, 4)
\\set id random(0, 199 / $clients) * $clients + :client_id
\\set pause random(0, 3000)
PGBENCH
my $pause  = "\n\\sleep :pause us\n";
my $read   = 'SELECT compare(tile_at(spot(:n), :z));';
my $update = 'UPDATE points SET n = n + 1 WHERE id = :id;';
my $alone  = 'BEGIN; LOCK points, roads, labels;';
my $merge  = <<'SQL';
MERGE INTO points USING (SELECT :id) s(id) ON points.id = s.id
WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (s.id, 0, spot(:n));
SQL
my @scripts = (
    [ 900, $read ],
    [ 200, "BEGIN READ ONLY; $read COMMIT;" ],
    [ 400, "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1; $pause $read $pause COMMIT;" ],
    [ 100, "BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 1; $pause $read COMMIT;" ],
    [ 40,  "BEGIN; $read $update $read $pause COMMIT;" ],
    [ 40,  "BEGIN; UPDATE points SET geom = spot(:n) WHERE id = :id; $pause COMMIT;" ],
    [ 20,  "BEGIN; $update $read $pause ROLLBACK;" ],
    [ 20,  "BEGIN; SAVEPOINT a; $update $read ROLLBACK TO a; $read SAVEPOINT b; $update RELEASE b; $pause COMMIT;" ],
    [ 40,  "BEGIN; $update PREPARE TRANSACTION 'c:client_id'; $pause COMMIT PREPARED 'c:client_id';" ],
    [ 10,  "BEGIN; $update PREPARE TRANSACTION 'c:client_id'; $pause ROLLBACK PREPARED 'c:client_id';" ],
    [ 20,  'INSERT INTO points VALUES (:id, 0, spot(:n)) ON CONFLICT (id) DO UPDATE SET geom = excluded.geom;' ],
    [ 20,  'UPDATE high SET n = n + 1 WHERE id = :id;' ],
    [ 20,  $node->pg_version >= 15 ? $merge : 'DELETE FROM points WHERE id = :id;' ],
    [ 20,  "BEGIN; INSERT INTO roads VALUES (:client_id, road(:n)); $pause COMMIT;" ],
    [ 10,  'DELETE FROM roads WHERE owner = :client_id;' ],
    [ 5,   "COPY roads FROM '$folder/road';" ],
    [ 10,  'UPDATE labels SET n = n + 1 WHERE id = :client_id;' ],
    [ 1,   "$alone TRUNCATE roads; COMMIT;" ],
    [ 1,   "$alone ALTER TABLE roads ALTER owner TYPE integer USING -owner - 1; COMMIT;" ],
    [ 1,   "$alone SELECT tile_publish(name, layers, options) FROM tile_tilesets; COMMIT;" ],
    [
        1,
        "$alone ALTER TABLE points DETACH PARTITION low; UPDATE low SET n = n + 1;"
          . 'ALTER TABLE points ATTACH PARTITION low FOR VALUES FROM (0) TO (100); COMMIT;'
    ],
    [
        1,
        "BEGIN; ALTER TABLE points DISABLE TRIGGER $trigger; $update"
          . "ALTER TABLE points ENABLE ALWAYS TRIGGER $trigger; COMMIT;"
    ],
);

# Counts the tiles that were hits, drawn and stale.
sub race {
    my ( $transactions, @weighted ) = @_;
    my @files;
    for my $script (@weighted) {
        my $file = "$folder/$transactions-" . @files;
        append_to_file( $file, $start . $script->[1] =~ s/;/;\n/grx );
        push @files, "--file=$file\@$script->[0]";
    }
    my @command = ( 'pgbench', '-n', "--client=$clients", "--transactions=$transactions", "--random-seed=$seed" );
    ok( IPC::Run::run( [ @command, @files, $node->connstr('postgres') ], '>', \my $report, '2>', \my $log ),
        'all ran' );
    my %count = ( hit => 0, drawn => 0, stale => 0 );
    $count{$_}++ for $log =~ /tile \s is \s (\w+)/gx;
    is( $log =~ s/^ (?: .* tile \s is | pgbench: \s setting ) .* \n//gmrx, q{}, 'with no other message' );
    note explain \%count;
    return \%count;
}

my $count = race( $rounds, @scripts );
is( $count->{stale}, 0, 'no tile was stale' );
cmp_ok( $count->{$_},                                      '>', $rounds / 2, "though many were $_" ) for qw(hit drawn);
cmp_ok( query('SELECT count(*) FROM _tile_edits'),         '<', 4 * ( 12 + $clients ), 'the records stay few' );
cmp_ok( query('SELECT sum(length(mvt)) FROM _tile_cache'), '<', 45000,                 'and the cache small' );

# The test of the test: break the check of freshness by making tiles claim to have seen every transaction.
my $sabotage = q{UPDATE _tile_cache SET seen = (SELECT seen FROM _tile_cache ORDER BY drawn_at DESC LIMIT 1)}
  . ' WHERE ctid = ANY (ARRAY(SELECT ctid FROM _tile_cache FOR UPDATE SKIP LOCKED));';
$count = race( 50, [ 10, $read ], [ 2, $update ], [ 2, $sabotage ] );
cmp_ok( $count->{stale}, '>', 0, 'a broken check is found out' );

done_testing();
