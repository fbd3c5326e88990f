#!/usr/bin/perl
# The command as an operator meets it: wrong input, existing files, editors, failures and a standby.
# test/node/export.test.mjs reads what it writes.
use strict;
use warnings;

use File::Find;
use IPC::Run;
use Maptile qw(start_node);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node( 'export', streaming => 1 );
local @ENV{qw(PGHOST PGPORT PGDATABASE TERM)} = ( $node->host, $node->port, 'postgres', 'xterm' );
my $out = PostgreSQL::Test::Utils::tempdir();

sub sql { my ($statements) = @_; return $node->safe_psql( 'postgres', $statements ) }

sub start {
    my (@command) = @_;
    my $run = { stdout => q{}, stderr => q{} };
    $run->{harness} = IPC::Run::start( \@command, \undef, \$run->{stdout}, \$run->{stderr} );
    return $run;
}

sub finish {
    my ($run) = @_;
    $run->{harness}->finish;
    my $status = $run->{harness}->full_result(0);
    return { %{$run}, exit => $status >> 8, signal => $status & 127 };
}

sub maptile { my (@arguments) = @_; return finish( start( 'maptile', @arguments ) ) }

sub succeeds {
    my ( $run, $name ) = @_;
    return is( "$run->{exit} $run->{signal}", '0 0', $name ) || diag( $run->{stderr} );
}

sub fails {
    my ( $run, $exit, $words ) = @_;
    return like( "$run->{exit} $run->{stderr}", qr/\A$exit[ ].*\Q$words\E/sx, "exits with $exit: $words" );
}

# Every file below a path, hidden ones too, with its contents.
sub contents {
    my ($path) = @_;
    my %files;
    find( { no_chdir => 1, wanted => sub { $files{ substr $_, length $path } = -f $_ ? slurp_file($_) : 'folder' } },
        $path );
    return \%files;
}

sub await {
    my ( $count, $condition ) = @_;
    return $node->poll_query_until( 'postgres',
        "SELECT count(*) = $count FROM pg_stat_activity WHERE application_name = 'maptile' AND $condition" )
      || BAIL_OUT("never $count with $condition");
}
delete $ENV{PGAPPNAME};

sql(<<'SQL');
SELECT setseed(0.4);
CREATE TABLE three AS SELECT n, ST_Point(n * 50 + 0.3, n * 20 + 0.3, 4326)::geometry(Point, 4326) AS geom
  FROM generate_series(-1, 1) n;
CREATE TABLE dots AS SELECT n, md5(n::text) AS name,
    ST_Point(random() * 80 - 40, random() * 80 - 40, 4326)::geometry(Point, 4326) AS geom
  FROM generate_series(1, 3000) n;
CREATE INDEX ON dots USING gist (geom);
CREATE TABLE nothing (geom geometry(Point, 4326));
CREATE TABLE "Odd; name" AS TABLE three;
CREATE TABLE plain (n integer);
CREATE TABLE flawed AS TABLE three UNION ALL SELECT 9, ST_Point(0, 200, 4326);
CREATE ROLE reader LOGIN;
GRANT SELECT ON dots TO reader;
SELECT tile_publish('middle', '[{"source": "three", "min_zoom": 3, "max_zoom": 5}]');
SELECT tile_publish('cached', '["dots"]', '{"cache": true}');
SELECT tile_publish('arctic', '["three"]', '{"grid": "UPSArcticWGS84Quad"}');
CREATE DATABASE bare;

-- Rendering these rows waits at a gate, for as long as somebody holds lock 1. Finding their tiles does not.
CREATE FUNCTION gate(n integer) RETURNS integer STABLE LANGUAGE plpgsql
  AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN n; END';
CREATE TABLE edited AS TABLE dots;
CREATE INDEX ON edited USING gist (geom);
CREATE VIEW gated AS SELECT gate(n) AS n, geom FROM edited;
SQL

# A session that has run some statements, and stays until its transaction is ended.
sub hold {
    my ($statements) = @_;
    my ( $input, $output ) = ( "BEGIN; $statements;\n\\echo held\n", q{} );
    my $psql = IPC::Run::start( [qw(psql -X -q -v ON_ERROR_STOP=1)], \$input, \$output );
    $psql->pump until $output =~ /held/x;
    return sub { $input .= "COMMIT;\n"; $psql->finish };
}
sub close_gate { return hold('SELECT pg_advisory_xact_lock(1)') }
my $at_gate = q{wait_event = 'advisory'};

subtest 'help and version' => sub {
    like( maptile('--help')->{stdout}, qr/export .* seed .* --bbox/sx, 'help' );
    is( maptile('--version')->{stdout},
        sql(q{SELECT 'maptile ' || extversion FROM pg_extension WHERE extname = 'maptile'}) . "\n", 'version' );
};

subtest 'wrong input' => sub {
    my @export = ( 'export', 'three', "$out/a.pmtiles" );
    fails( maptile(),                                         2, 'no command given' );
    fails( maptile('import'),                                 2, 'command "import" is unknown' );
    fails( maptile( 'export', 'three' ),                      2, 'needs a source and an output' );
    fails( maptile( @export, 'more' ),                        2, 'too many arguments' );
    fails( maptile( @export, '--colour' ),                    2, 'option "--colour" is unknown' );
    fails( maptile( @export, '--max-zoom' ),                  2, '"--max-zoom" needs a value' );
    fails( maptile( @export, '--max-zoom', $_ ),              2, qq{--max-zoom "$_" must be} ) for qw(32 -1 1.5 1x);
    fails( maptile( @export, qw(--min-zoom 5 --max-zoom 4) ), 2, '--min-zoom 5 is above --max-zoom 4' );
    fails( maptile( @export, qw(--jobs 0) ),                  2, '--jobs "0" must be' );
    fails( maptile( @export, '--bbox',     $_ ), 2, 'four numbers' ) for '1,2,3', '1,2,3,4,5', 'nan,2,3,4';
    fails( maptile( @export, '--bbox',     '0,100,1,101' ),                     2, 'latitudes from -90 to 90' );
    fails( maptile( @export, '--bbox',     '0,2,1,1' ),                         2, 'south below its north' );
    fails( maptile( @export, '--tile-url', 'https://example.com/{z}/{x}/{y}' ), 2, 'to a folder only' );
    fails( maptile( @export, '--tile-url', $_ ), 2, 'be a whole URL' ) for '/map/{z}/{x}/{y}', 'https://example.com/';
    fails( maptile( @export, '--tile-url', "https://example.com/\xe9/{z}/{x}/{y}" ), 2, 'percent-encoded' );
    fails( maptile( 'export', 'three', "$out/a.zip" ),                               2, 'must end in .pmtiles' );
    fails( maptile( 'export', 'three', "$out/no/a.pmtiles" ),                        1, 'No such file or directory' );
    fails( maptile( @export, qw(--min-zoom 15) ),                                    1, 'Give --max-zoom' );
    fails( maptile( @export, qw(-d bare) ),                      1, '"bare" does not have the maptile extension' );
    fails( maptile( @export, qw(-d absent) ),                    1, '"absent" does not exist' );
    fails( maptile( @export, qw(-U reader) ),                    1, 'permission denied' );
    fails( maptile( 'export', 'thre', "$out/a/" ),               1, 'no tileset or table is named "thre"' );
    fails( maptile( 'export', 'plain', "$out/a/" ),              1, 'no geometry or geography column' );
    fails( maptile( qw(export middle --min-zoom 6), "$out/a/" ), 1, '"middle" has zooms 3 to 5' );
    fails( maptile( 'export', 'arctic',  "$out/a.$_" ), 1, 'holds only Web Mercator' ) for qw(pmtiles mbtiles);
    fails( maptile( 'export', 'nothing', "$out/a$_" ),  1, 'has no features' )         for qw(.pmtiles .mbtiles /);
    fails( maptile( @export,  '--bbox',  '100,-60,110,-50', '--min-zoom', 6 ),
        1, 'no features at zooms 6 to 14 in that box' );
    is_deeply( contents($out), { q{} => 'folder' }, 'nothing was written' );
};

subtest 'what it says' => sub {
    my $run = maptile( 'export', '"Odd; name"', "$out/odd/" );
    succeeds( $run, 'three points export to zoom 14' );
    my $files = contents("$out/odd");
    my @sizes = map { length $files->{$_} } sort grep { m{^/14/.*pbf}x } keys %{$files};
    my ( $sum, $largest ) = ( 0, ( sort { $b <=> $a } @sizes )[0] );
    $sum += $_ for @sizes;
    like( $run->{stdout}, qr/^\s+14\s+${\scalar @sizes}\s+$sum\s+$largest$/mx, 'tiles, bytes and the largest' );
    is_deeply( [ $run->{stderr} =~ /^zoom[ ](\d+):/gmx ], [ 0 .. 14 ], 'a line for each zoom' );
    cmp_ok( sql(q{SELECT count(*) FROM _tile_export_plan('three', 0, 14, '{}')}), '<', 70, 'few tiles are visited' );

    $run = maptile( 'export', 'middle', "$out/middle.pmtiles" );
    is_deeply( [ $run->{stderr} =~ /^zoom[ ](\d+):/gmx ], [ 3 .. 5 ], q{zooms default to the tileset's} );

    $run = maptile( 'export', 'flawed', "$out/flawed.pmtiles" );
    succeeds( $run, 'a bad feature does not stop it' );
    is( scalar( () = $run->{stderr} =~ /warning:[ ]skipping/gx ), 1, 'and is warned of once' );

    sql('CREATE TABLE heap AS SELECT d.* FROM dots d, generate_series(1, 4)');
    like(
        maptile( qw(export heap --max-zoom 0), "$out/heap/" )->{stderr},
        qr/has[ ]no[ ]index/x,
        'a slow table is warned of'
    );
    sql('CREATE INDEX ON heap USING gist (geom)');
    unlike( maptile( qw(export heap --max-zoom 0 --force), "$out/heap/" )->{stderr},
        qr/warning/x, 'until it is mended' );

    my $screen = q{};
    IPC::Run::run( [ qw(maptile export dots --max-zoom 7), "$out/bar.pmtiles" ], '>pty>', \$screen );
    like( $screen, qr{\rzoom[ ]\d/7[ ]\[[#-]+\].*tiles/s,.*left.*Wrote}sx, 'a terminal gets a bar' );
};

subtest 'layers that are left out' => sub {
    sql(<<'SQL');
SELECT tile_publish('late', '[{"source": "three", "max_zoom": 14}, {"source": "\"Odd; name\"", "min_zoom": 15},
  {"source": "dots", "layer": "three", "min_zoom": 17}]', '{"cache": true}');
SELECT tile_publish('beyond', '["three", {"source": "three", "layer": "early", "max_zoom": 0},
  {"source": "three", "layer": "late", "min_zoom": 25}]', '{"grid": "UTM31WGS84Quad"}');
SQL
    my $named = sub {
        my (@arguments) = @_;
        my $run = maptile(@arguments);
        succeeds( $run, "@arguments[0, 1]" );
        return [ $run->{stderr} =~ /warning:[ ]layer[ ](.*)\n.*hint:[ ](.*)/gx ];
    };
    my @export  = ( qw(export late --force), "$out/late/" );
    my $default = 'but the last zoom is 14 by default';
    my @late    = (
        qq{"Odd; name" from public."Odd; name" is left out: it starts at zoom 15, $default},
        'Give --max-zoom 15 or more.',
        qq{"three" from public.dots is left out: it starts at zoom 17, $default},
        'Give --max-zoom 17 or more.'
    );
    is_deeply( $named->(@export),                      \@late, 'by default are named, namesakes too' );
    is_deeply( $named->(qw(seed late --min-zoom 13)),  \@late, 'in a seed as well' );
    is_deeply( $named->( @export, qw(--max-zoom 14) ), [],     'by --max-zoom are not' );

    @export = ( qw(export beyond --force), "$out/late/" );
    my ( $lacks, $hint ) = ( 'which grid UTM31WGS84Quad does not have', 'Publish the layer with zooms of that grid.' );
    is_deeply(
        $named->(@export),
        [
            qq{"early" from public.three is left out: it ends at zoom 0, $lacks},   $hint,
            qq{"late" from public.three is left out: it starts at zoom 25, $lacks}, $hint
        ],
        'by the grid are named'
    );
    is_deeply( $named->( @export, qw(--min-zoom 2 --max-zoom 3) ), [], 'unless the options leave them out too' );
};

subtest 'any number of jobs gives the same bytes' => sub {
    for my $form (qw(.pmtiles .mbtiles /)) {
        succeeds( maptile( qw(export dots --max-zoom 6 --jobs), $_, "$out/jobs$_$form" ), "$_ jobs" ) for 1, 5;
        is_deeply( contents("$out/jobs5$form"), contents("$out/jobs1$form"), "the same $form" );
    }
};

subtest 'closed standard descriptors' => sub {
    for my $closed ( '<&-', '>&-', '2>&-', '<&- 2>&-', '<&- >&- 2>&-' ) {
        for my $form (qw(.pmtiles .mbtiles /)) {
            my @export = ( qw(maptile export dots --max-zoom 6 --jobs 2 --force), "$out/closed$form" );
            succeeds( finish( start( 'sh', '-c', qq{exec "\$@" $closed}, 'sh', @export ) ), "$form with $closed" );
            is_deeply( contents("$out/closed$form"), contents("$out/jobs1$form"), 'the output is the same' );
        }
    }
    unlike( slurp_file( $node->logfile ), qr/invalid[ ]frontend[ ]message/x, 'the server got nothing but queries' );
};

subtest 'it connects as psql does' => sub {
    my $sockets = PostgreSQL::Test::Utils::tempdir_short();
    my ( $absent, $usual, $host, $port ) = ( "$sockets/absent", "$sockets/usual", $node->host, $node->port );
    my $default_port = sql(q{SELECT boot_val FROM pg_settings WHERE name = 'port'});
    mkdir $usual or BAIL_OUT($!);
    symlink "$host/.s.PGSQL.$port", "$usual/.s.PGSQL.$default_port" or BAIL_OUT($!);
    my ( $absent_in_uri, $usual_in_uri, $host_in_uri ) = map { s{/}{%2F}grx } $absent, $usual, $host;

    sql(q{CREATE ROLE guarded LOGIN PASSWORD 'it''s a \ word' IN ROLE reader});
    my $rules = $node->data_dir . '/pg_hba.conf';
    my $trust = slurp_file($rules);
    unlink $rules;
    append_to_file( $rules, "local all guarded scram-sha-256\n$trust" );
    $node->restart;
    append_to_file( "$sockets/services",  "[two]\nhost=$absent,$usual\nport=1,\n" );
    append_to_file( "$sockets/passwords", "$usual:*:*:guarded:it's a \\\\ word\n" );
    chmod 0600, "$sockets/passwords";

    for my $case (
        [ {}, '-d', "postgresql://$absent_in_uri,$usual_in_uri/postgres" ],
        [ {}, '-d', "postgresql://$absent_in_uri:1,$usual_in_uri/postgres" ],
        [ {}, '-d', "postgresql://$absent_in_uri,$host_in_uri:$port/postgres" ],
        [ {}, '-d', "host=$absent,$usual port=, hostaddr=," ],
        [ {}, '-d', "host=$absent,$usual user=guarded password='it\\'s a \\\\ word'" ],
        [ {}, '-h', "$absent,$usual", '-p', '1,' ],
        [ { PGHOST        => "$absent,$usual", PGPORT => '1,' } ],
        [ { PGSERVICEFILE => "$sockets/services" },  '-d', 'service=two' ],
        [ { PGPASSFILE    => "$sockets/passwords" }, '-d', "postgresql://guarded\@$absent_in_uri,$usual_in_uri" ],
      )
    {
        my ( $variables, @words ) = @{$case};
        delete local @ENV{qw(PGHOST PGPORT)};
        local @ENV{ keys %{$variables} } = values %{$variables};
        my $name = join q{ }, sort( keys %{$variables} ), @words;
        succeeds( finish( start( qw(psql -X -w -c SELECT), @words ) ), "psql with $name" );
        succeeds( maptile( qw(export dots -w --max-zoom 1 --jobs 2 --force), "$out/hosts.pmtiles", @words ), $name );
    }
};

subtest 'existing outputs' => sub {
    for my $form (qw(.pmtiles .mbtiles /)) {
        my @export = ( qw(export three --max-zoom 2), "$out/jobs5$form" );
        fails( maptile(@export), 1, 'already exists' );
        is_deeply( contents("$out/jobs5$form"), contents("$out/jobs1$form"), 'it is untouched' );
        succeeds( maptile( @export, '--force' ), '--force replaces it' );
        maptile( qw(export three --max-zoom 2), "$out/fresh$form" );
        is_deeply( contents("$out/jobs5$form"), contents("$out/fresh$form"), 'with nothing left of the old' );
    }
    append_to_file( "$out/fresh/2/notes.txt", 'mine' );
    mkdir "$out/$_" or BAIL_OUT($!) for qw(years years/2024 folder.pmtiles);
    my $before = contents($out);
    fails( maptile( qw(export three --force), "$out/fresh/" ),         1, 'it holds "2/notes.txt"' );
    fails( maptile( qw(export three --force), "$out/years/" ),         1, 'does not look like an export' );
    fails( maptile( qw(export three --force), "$out/folder.pmtiles" ), 1, 'is not a file' );
    fails( maptile( qw(export three --force), "$out/fresh.pmtiles/" ), 1, 'is not a folder' );
    is_deeply( contents($out), $before, 'nothing has changed' );
};

subtest 'failures leave the old output, and nothing else' => sub {
    my $before = contents($out);
    for my $form (qw(.pmtiles .mbtiles /)) {
        my @export = ( qw(maptile export dots --max-zoom 4 --force), "$out/jobs1$form" );
        fails( finish( start( 'sh', '-c', 'ulimit -f 100; exec "$@"', 'sh', @export ) ), 1, 'File too large' );
    }

    my $open_gate = close_gate();
    my @export    = qw(maptile export gated --jobs 2 --force);
    for my $case ( [ INT => 2, '.pmtiles' ], [ TERM => 15, '/' ] ) {
        my ( $name, $number, $form ) = @{$case};
        my $run = start( @export, "$out/jobs1$form" );
        await( 2, $at_gate );
        $run->{harness}->signal($name);
        is( finish($run)->{signal}, $number, "it dies of SIG$name" );
        ok( await( 0, 'true' ), 'and its queries are cancelled' );
    }

    my $run = start( @export, "$out/jobs1.mbtiles" );
    await( 2, $at_gate );
    sql("SELECT pg_terminate_backend(max(pid)) FROM pg_stat_activity WHERE $at_gate");
    fails( finish($run), 1, 'lost the connection to the server: terminating connection' );
    ok( await( 0, 'true' ), 'the other job is cancelled' );
    $open_gate->();
    is_deeply( contents($out), $before, 'nothing has changed' );
};

subtest 'one snapshot' => sub {
    my @export = qw(maptile export gated --max-zoom 4 --jobs 3);
    finish( start( @export, "$out/quiet.pmtiles" ) );
    my $open_gate = close_gate();
    my $run       = start( @export, "$out/busy.pmtiles" );
    await( 3, $at_gate );
    sql('UPDATE edited SET n = -n, geom = ST_Translate(geom, 1, 1)');
    $open_gate->();
    succeeds( finish($run), 'editors do not wait for an export' );
    is_deeply( contents("$out/busy.pmtiles"), contents("$out/quiet.pmtiles"), 'which does not see their work' );

    # A reload is under way as it starts, and another writer queues between its leader and its jobs.
    my $commit = hold('TRUNCATE edited; INSERT INTO edited TABLE dots');
    $run = start( @export, "$out/reloaded.pmtiles" );
    await( 1, q{wait_event = 'relation'} );
    my $writer = start( qw(psql -X -c), 'BEGIN; LOCK edited; COMMIT' );
    $node->poll_query_until( 'postgres', 'SELECT count(*) = 2 FROM pg_locks WHERE NOT granted' );
    $commit->();
    succeeds( finish($run),    'it does not deadlock' );
    succeeds( finish($writer), 'nor does the writer' );
    is_deeply( contents("$out/reloaded.pmtiles"), contents("$out/quiet.pmtiles"), 'and it sees the reloaded rows' );
};

sub test_one_version {
    my $publish = q{SELECT tile_publish('live.map', '["gated"]')};
    sql("CREATE SCHEMA live; $publish");
    for my $change (
        q{SELECT tile_publish('live.map', '[{"source": "gated", "layer": "other"}]')},
        'ALTER SCHEMA live RENAME TO dead; CREATE SCHEMA live; ' . $publish,
        sql(q{SELECT pg_get_functiondef('gate'::regproc)}),
      )
    {
        my $release = close_gate();
        my $run     = start( qw(maptile export live.map --max-zoom 4 --jobs 1), "$out/mixed.pmtiles" );
        await( 1, $at_gate );
        sql($change);
        $release->();
        fails( finish($run), 1, '"live.map" was changed during the export' );
        ok( !-e "$out/mixed.pmtiles", 'and leaves nothing' );
    }

    sql(<<'SQL');
CREATE TABLE growing (LIKE dots) PARTITION BY RANGE (n);
CREATE TABLE grown PARTITION OF growing FOR VALUES FROM (0) TO (9000);
INSERT INTO growing TABLE dots;
CREATE VIEW gated_parts AS SELECT gate(n) AS n, geom FROM growing;
SQL
    my $open_gate = close_gate();
    my $beside    = start( qw(maptile export gated_parts --max-zoom 2 --jobs 1), "$out/beside.pmtiles" );
    await( 1, $at_gate );
    sql('CREATE TABLE added (LIKE dots); ALTER TABLE growing ATTACH PARTITION added FOR VALUES FROM (9000) TO (9999)');
    $open_gate->();
    succeeds( finish($beside), 'a new partition does not stop an export' );

    sql(q{SELECT tile_publish('idle', '["gated"]', '{"cache": true, "watch": false}')});
    fails( maptile(qw(seed idle --max-zoom 1)), 1, '"idle" is not using its cache' );

    # The export gets its lock first, and the swap queues behind it.
    sql('CREATE TABLE swapped AS TABLE dots; CREATE TABLE fresh AS TABLE three');
    my $commit = hold('LOCK swapped');
    my $run    = start( qw(maptile export swapped --max-zoom 4 --jobs 2), "$out/swapped.pmtiles" );
    await( 1, q{wait_event = 'relation'} );
    my $swap = start( qw(psql -X -c), 'ALTER TABLE swapped RENAME TO retired; ALTER TABLE fresh RENAME TO swapped' );
    $node->poll_query_until( 'postgres', 'SELECT count(*) = 2 FROM pg_locks WHERE NOT granted' );
    $commit->();
    succeeds( finish($_), 'a table is swapped as its export starts' ) for $swap, $run;
    maptile( qw(export swapped --max-zoom 4), "$out/later.pmtiles" );
    is_deeply( contents("$out/swapped.pmtiles"), contents("$out/later.pmtiles"), 'which is of the new one' );

    # A cache that is allowed to be stale holds tiles of other moments.
    for my $leniency ( '"watch": false', '"max_stale": 3600' ) {
        sql(qq{SELECT tile_publish('lenient', '["swapped"]', '{"cache": true, $leniency}')});
        sql('SELECT lenient(0, 0, 0); UPDATE swapped SET n = n + 1');
        maptile( qw(export lenient --max-zoom 1 --force), "$out/lenient/" );
        is(
            unpack( 'H*', contents("$out/lenient")->{'/0/0/0.pbf'} ),
            sql(q{SELECT encode(tile_render('swapped', '0/0/0'), 'hex')}),
            "with $leniency, the export is fresh"
        );
    }
    return;
}
subtest 'one version' => \&test_one_version;

subtest 'a thinned last zoom' => sub {
    sql(<<'SQL');
SELECT tile_publish('tight', '[{"source": "dots", "max_bytes": 20000}, {"source": "dots", "layer": "spaced", "spacing": 64}]',
                    '{"cache": true}');
SQL
    succeeds( maptile(qw(seed tight --max-zoom 5)), 'a seed' );
    my @export = ( qw(export tight --force), "$out/tight.pmtiles", '--max-zoom' );
    my $stderr = maptile( @export, 1 )->{stderr};
    like( $stderr, qr/\Qlayer "dots" is thinned in 4 tiles of the last zoom, 1,\E/x, 'is warned of, even if cached' );
    unlike( $stderr, qr/spaced/x, 'unless it was asked for' );
    my $deeper = maptile( @export, 5 );
    succeeds( $deeper, 'a deeper export' );
    unlike( $deeper->{stderr}, qr/thinned/x, 'is not warned of its thinned lower zooms' );
};

subtest 'seed' => sub {
    my $cached = q{SELECT cached_tiles FROM tile_tilesets WHERE name = 'cached'};
    succeeds( maptile( qw(export cached --max-zoom 4), "$out/cold.pmtiles" ), 'an export' );
    is( sql($cached), 0, 'does not fill the cache' );
    my $run = maptile(qw(seed cached --max-zoom 4 --jobs 3));
    my ($tiles) = $run->{stdout} =~ /^Seeded[ ](\d+)[ ]tiles/mx;
    is( $tiles,       scalar( grep { m{^/[0-4]/.*pbf}x } keys %{ contents("$out/jobs1") } ), 'seed visits every tile' );
    is( sql($cached), $tiles,                                                                'and they are cached' );
    maptile( qw(export cached --max-zoom 4), "$out/warm.pmtiles" );
    is_deeply( contents("$out/warm.pmtiles"), contents("$out/cold.pmtiles"), 'the cache gives the same file' );
    fails( maptile(qw(seed middle)),           1, '"middle" has no cache' );
    fails( maptile(qw(seed dots)),             1, '"dots" is not a tileset' );
    fails( maptile(qw(seed cached -U reader)), 1, 'permission denied' );
};

subtest 'a seed of a slow view that uses the time' => sub {
    sql(<<'SQL');
CREATE FUNCTION nap(float8) RETURNS void IMMUTABLE LANGUAGE internal AS 'pg_sleep';
CREATE TABLE sights AS SELECT x, ST_Centroid(tile_envelope(tile(6, x, 20), 4326))::geometry(Point, 4326) AS geom
FROM generate_series(0, 63) x;
CREATE VIEW lately AS SELECT nap(CASE WHEN x % 25 = 10 THEN 1.1 ELSE 0 END)::text, geom FROM sights WHERE now() > '2000-01-01';
SELECT tile_publish('lately', '["lately"]', '{"cache": true, "watch": false}');
SQL
    like(
        maptile(qw(seed lately --min-zoom 6 --max-zoom 6 --jobs 1))->{stdout},
        qr/^Seeded[ ]64[ ]/mx,
        'draws all tiles'
    );
    is( sql(q{SELECT cached_tiles FROM tile_tilesets WHERE name = 'lately'}), 64, 'and keeps them all' );
};

subtest 'a standby, with SELECT alone' => sub {
    $node->backup('base');
    my $standby = PostgreSQL::Test::Cluster->new('standby');
    $standby->init_from_backup( $node, 'base', has_streaming => 1 );
    $standby->start;
    my $uri = 'postgresql://reader@/postgres?port=' . $standby->port;
    succeeds( maptile( qw(export dots --max-zoom 6 --jobs 3 -d), $uri, "$out/standby.pmtiles" ), 'an export' );
    is_deeply( contents("$out/standby.pmtiles"), contents("$out/jobs1.pmtiles"), q{is the same as the primary's} );
    fails( maptile( qw(seed cached -p), $standby->port ), 1, 'Seed on the primary' );
};

done_testing();
