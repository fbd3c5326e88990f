#!/usr/bin/perl
# Long calls stop when told to, leak nothing, and fail cleanly when memory runs out.
use strict;
use warnings;

use Maptile qw(start_node);
use Test::More;

my $node = start_node('cancel');
$node->append_conf( 'postgresql.conf',
    "maptile.max_tiles = 0\nlog_min_messages = log\nlog_min_error_statement = panic" );
$node->reload;

# Processor time, unlike the clock's, does not depend on what else the machine is doing.
$node->safe_psql( 'postgres', <<'SQL' );
CREATE FUNCTION cpu_seconds() RETURNS float8 RETURN (
  SELECT (f[12]::float8 + f[13]::float8) / 100
  FROM string_to_array(split_part(pg_read_file('/proc/self/stat'), ') ', 2), ' ') f);
CREATE FUNCTION memory_kb() RETURNS integer
  RETURN substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+)')::integer;
CREATE TABLE hard AS SELECT
  'SRID=4326;POLYGON((-170 -80,170 80,170 80.00000001,-170 -80))'::geometry AS sliver,
  (SELECT ST_MakeLine(ST_Point(i % 2 * 170, sin(i), 4326))::geography FROM generate_series(1, 400) i) AS voyage,
  (SELECT ST_MakeLine(ST_Point(i % 2 * 5e6, i, 3413)) FROM generate_series(1, 1500) i) AS zigzag,
  (SELECT ST_MakePolygon(ST_MakeLine(ST_Point(170 * sin(i % 4000 * 7.1), 80 * cos(i % 4000 * 3.3), 4326)))
   FROM generate_series(0, 4000) i) AS scribble,
  (SELECT ST_MakePolygon(ST_MakeLine(ST_Point(170 * sin(i % 900 * 7.1), 80 * cos(i % 900 * 3.3), 4326)))
   FROM generate_series(0, 900) i) AS tangle,
  ST_Buffer(ST_Point(10, 50, 4326), 5, 300) AS disc;
CREATE TABLE keyed AS SELECT tile_children('0/0/0', 10) AS t;
CREATE INDEX ON keyed (t);
CREATE VIEW scribbles AS SELECT scribble FROM hard, generate_series(1, 1000);
CREATE TABLE big_array (tiles tile[]);
ALTER TABLE big_array ALTER tiles SET STORAGE EXTERNAL;
INSERT INTO big_array
  SELECT ARRAY(SELECT tile(20, (random() * 1e6)::integer, i % 1000) FROM generate_series(1, 8000000) i);
SQL

sub session {
    my ($sql) = @_;
    my ( undef, $output, $errors ) = $node->psql( 'postgres', "\\set VERBOSITY sqlstate\n$sql", on_error_stop => 0 );
    return ( $output, $errors );
}

# This one crosses itself, so it takes the long way through the drawing.
my $next_query = q{SELECT ST_Area(tile_mvtgeom('POLYGON((0 0,90 60,90 0,0 60,0 0))', '0/0/0', 64, 0))};
my ($next_answer) = session($next_query);

sub times_out {
    my ( $call,   $milliseconds ) = @_;
    my ( $output, $errors )       = session(<<"SQL");
SELECT cpu_seconds() AS before \\gset
SET statement_timeout = $milliseconds;
SELECT count(answer) FROM (SELECT $call AS answer FROM hard) q;
RESET statement_timeout;
$next_query;
SELECT cpu_seconds() - :before < 1 + $milliseconds / 1000.0;
SQL
    like( $errors, qr/\A [^\n]* ERROR: \s+ 57014 \z/x, "$call times out" );
    is( $output, "$next_answer\nt", 'within a second, and the next query is unaffected' );
    return;
}

for my $call (
    'tile_count(sliver, 31)',
    q{tile_cover(sliver, 31, 'contains')},
    'tile_cover(disc, 31)',
    'tile_cover_compact(sliver, 31)',
    'tile_cover_bbox(0, 0, 9, 9, 31)',
    'tile_enclosing(zigzag)',
    'tile_zoom_to_fit(voyage, 1, 1)',
    q{tile_intersects(zigzag, '0/0/0')},
    q{tile_mvtgeom(zigzag, '0/0/0')},
    q{tile_mvtgeom(scribble, '0/0/0', generate_series(4096, 9999))},
    q{tile_mvtgeom(tangle, '0/0/0', generate_series(4096, 9999))},
    q{tile_mvt('scribbles', '0/0/0')},
    q{tile_children('0/0/0', 31)},
    q{tile_neighbors('31/0/0', 1000000)},
    'tile_viewport(0, 0, 31, 1e9, 1e9)',
    'tile_compact((TABLE big_array))',
    q{tile_sample(NULL::keyed, 't', '0/0/0', 31)},
  )
{
    times_out( $call, 200 );
}

my ( undef, $cancelled ) =
  session('SELECT tile_count(sliver, 30 + pg_cancel_backend(pg_backend_pid())::integer) FROM hard');
like( $cancelled, qr/57014/x, 'a cancel request is heard too' );

for my $call (
    'tile_cover(disc, 31)',
    q{tile_cover('LINESTRING(-170 -80,170 80)', 25)},
    'tile_cover_compact(disc, 31)',
    'tile_cover(sliver, 25)',
    q{tile_cover('SRID=3857;POLYGON((0 0,1e7 1e7,5e6 5e6,0 0))', 31)},
    q{tile_cover_compact('POLYGON((0 0,100 50,0 0,0 0))', 31)},
  )
{
    my ( $output, $errors ) = session(<<"SQL");
SET maptile.max_tiles = 50000000;
SELECT cpu_seconds() AS before \\gset
SELECT $call FROM hard LIMIT 1;
SELECT cpu_seconds() - :before < 1;
SQL
    like( "$output $errors", qr/\A t \s .* 54000/x, "$call is refused within a second" );
}

# Each of these would hold 50 kB or more.
my %calls = (
    'LIMIT-ed' => [ q{}, 'SELECT 1 FROM (SELECT tile_cover(disc, 20) FROM hard LIMIT 1) q WHERE random() > 1' ],
    'failed'   => [ q{}, q{SELECT tile_intersects(disc, '4/8/5'), 1 / tile_z(tile_cover(disc, 0)) FROM hard} ],
    'refused'  =>
      [ 'SET maptile.max_tiles = 1;', 'SELECT tile_cover(disc, 9), tile_mvtgeom(disc, tile(4, 8, 5)) FROM hard' ],
    'cancelled' => [ q{SET statement_timeout = '2ms';}, 'SELECT tile_count(ST_Collect(sliver, disc), 31) FROM hard' ],
);
for my $ending ( sort keys %calls ) {
    my ( $setting, $call ) = @{ $calls{$ending} };
    my ( $output, $errors ) =
      session( "$next_query AS warm \\gset\n$setting\n"
          . "$call;\n" x 500
          . "RESET ALL;\nSELECT memory_kb() AS before \\gset\n$setting\n"
          . "$call;\n" x 10_000
          . "RESET ALL;\nSELECT memory_kb() - :before;" );
    is( scalar( () = $errors =~ /ERROR/gx ) >= 10_000, $ending ne 'LIMIT-ed', "ten thousand calls were $ending" );
    like( $output, qr/\A (?: -\d+ | \d{1,3} ) \z/x, 'and memory grew by less than a megabyte' );
}

my ( $survivor, $errors ) = session(<<"SQL");
SELECT tile_at('SRID=3413;POINT(0 0)', 0) AS warm, pg_backend_pid() AS pid,
       (substring(pg_read_file('/proc/self/status') FROM 'VmData:\\s*(\\d+)')::bigint + 40000) * 1024 AS cap \\gset
\\setenv BACKEND :pid
\\setenv CAP :cap
\\! prlimit --pid "\$BACKEND" --data="\$CAP"
SELECT tile_count(voyage, 9) FROM hard;
SELECT tile_mvtgeom(voyage, '0/0/0') FROM hard;
SELECT tile_compact(tiles) FROM big_array;
$next_query;
SQL
is( scalar( () = $errors =~ /ERROR: \s+ 53200/gx ), 3,            'running out of memory is an error' );
is( $survivor,                                      $next_answer, 'which the session survives' );

done_testing();
