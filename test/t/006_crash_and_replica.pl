#!/usr/bin/perl
# A replica answers every function, and indexes are whole after a crash.
use strict;
use warnings;

use IPC::Run;
use Maptile qw(start_node fixture);
use PostgreSQL::Test::Cluster;
use Test::More;

my $node = start_node( 'primary', streaming => 1 );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

$node->backup('base');
my $replica = PostgreSQL::Test::Cluster->new('replica');
$replica->init_from_backup( $node, 'base', has_streaming => 1 );
$replica->start;
query( fixture('every_function') );
$node->wait_for_catchup($replica);
is(
    $replica->safe_psql( 'postgres', 'TABLE every_function' ),
    query('TABLE every_function'),
    'the replica gives the same answers'
);
$replica->stop;

is( query(<<'SQL'), q{}, 'those views call every documented function that does not write' );
SELECT DISTINCT proname FROM pg_proc p WHERE proname LIKE 'tile%' AND proargnames IS NOT NULL
  AND provolatile <> 'v'
  AND p.oid NOT IN (SELECT oprcode FROM pg_operator UNION ALL SELECT castfunc FROM pg_cast)
  AND strpos(pg_get_viewdef('per_row') || pg_get_viewdef('every_function'), proname || '(') = 0;
SQL

query(<<'SQL');
CREATE EXTENSION amcheck;
CREATE TABLE log (geom geometry(Point, 4326), t tile GENERATED ALWAYS AS (tile_at(geom, 6)) STORED);
CREATE INDEX log_btree ON log (t);
CREATE INDEX log_expression ON log (tile_at(geom, 31));
CREATE INDEX log_hash ON log USING hash (t);
CREATE INDEX log_brin ON log USING brin (t);
CREATE INDEX log_gist ON log USING gist (geom);
SQL
my $insert = <<'SQL';
DO $$ BEGIN FOR i IN 1..20000 LOOP
  INSERT INTO log SELECT ST_Point(random() * 360 - 180, random() * 170 - 85, 4326) FROM generate_series(1, 500);
  COMMIT;
END LOOP; END $$
SQL
my $writer = IPC::Run::start( [ 'psql', '-X', '-d', $node->connstr('postgres'), '-c', $insert ], '>&', \my $output );
$node->poll_query_until( 'postgres', 'SELECT count(*) > 50000 FROM log' ) or BAIL_OUT('nothing was inserted');
$node->stop('immediate');
ok( !$writer->finish, 'the server died in the middle of inserts' );
$node->start;

for my $index (qw(log_btree log_expression)) {
    is( $node->psql( 'postgres', "SELECT bt_index_parent_check('$index', true, true)" ), 0, "amcheck passes $index" );
}
my %conditions = (
    log_btree      => q{t <@ '2/1/1'},
    log_expression => q{tile_at(geom, 31) <@ '3/1/1'},
    log_hash       => q{t @> '9/250/250'},
    log_brin       => q{t <@ '2/1/1'},
    log_gist       => 'geom && tile(2, 0, 1)',
);
for my $index ( sort keys %conditions ) {
    my $count  = "SELECT count(*), sum(ST_X(geom)::numeric) FROM log WHERE $conditions{$index}";
    my $others = join q{,}, grep { $_ ne $index } keys %conditions;
    my $want   = query("SET enable_indexscan = off; SET enable_bitmapscan = off; $count");
    like(
        query("BEGIN; DROP INDEX $others; SET enable_seqscan = off; EXPLAIN $count; $count; ROLLBACK"),
        qr/$index .* \n \Q$want\E \z/sx,
        "$index agrees with a sequential scan"
    );
}

done_testing();
