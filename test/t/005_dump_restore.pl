#!/usr/bin/perl
# Dumps restore whole, with each extension in its own schema and neither on the search path.
use strict;
use warnings;

use Maptile qw(start_node fixture);
use PostgreSQL::Test::Utils;
use Test::More;

my $node   = start_node( 'dump', bare => 1 );
my $folder = PostgreSQL::Test::Utils::tempdir();
$node->safe_psql( 'postgres', <<'SQL' . fixture('every_function') . <<'SQL' );
CREATE SCHEMA "Post GIS";
CREATE SCHEMA "map tile";
CREATE TABLE tile (name text);
CREATE EXTENSION postgis SCHEMA "Post GIS";
CREATE EXTENSION maptile SCHEMA "map tile";
CREATE SCHEMA app;
SET search_path = app, "map tile", "Post GIS";
SQL
CREATE INDEX ON spots (tile_at(grid, 14));
CREATE INDEX ON spots USING hash (tile_at(id::float8, 0, 9));
CREATE INDEX ON spots (id) WHERE t && '5/15/10' AND geom && tile(5, 15, 10);
CREATE TABLE notes (wkt text, cell tile GENERATED ALWAYS AS (tile_enclosing(wkt)) STORED);
INSERT INTO notes VALUES ('SRID=27700;CIRCULARSTRING(0 0,1000 1000,2000 0)');
CREATE MATERIALIZED VIEW kept AS TABLE every_function;
CREATE TABLE ranged (t tile) PARTITION BY RANGE (t);
CREATE TABLE ranged_low PARTITION OF ranged FOR VALUES FROM (MINVALUE) TO ('6/31/20');
CREATE TABLE ranged_high PARTITION OF ranged FOR VALUES FROM ('6/31/20') TO (MAXVALUE) PARTITION BY HASH (t);
CREATE TABLE ranged_even PARTITION OF ranged_high FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE ranged_odd PARTITION OF ranged_high FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO ranged SELECT t FROM spots;
SQL

my $contents = <<'SQL';
TABLE app.every_function;
TABLE app.kept;
TABLE app.notes;
SELECT count(*) FROM pg_indexes WHERE schemaname = 'app';
SELECT tableoid::regclass::text, md5(string_agg(t::text, '' ORDER BY t)) FROM app.ranged GROUP BY 1 ORDER BY 1;
SQL
my $want = $node->safe_psql( 'postgres', $contents );
like( $want, qr/ranged_even .* ranged_low .* ranged_odd/sx, 'every partition has rows' );

my %restores = (
    plain     => [ 'psql',       '-X', '-q', '-v', 'ON_ERROR_STOP=1', '-f' ],
    custom    => [ 'pg_restore', '--exit-on-error' ],
    directory => [ 'pg_restore', '--exit-on-error', '--jobs=2' ],
);
for my $format ( sort keys %restores ) {
    my ( $program, @options ) = @{ $restores{$format} };
    $node->safe_psql( 'postgres', "CREATE DATABASE $format" );
    $node->command_ok( [ 'pg_dump', "--format=$format", '-f', "$folder/$format", 'postgres' ], "$format: dumped" );
    $node->command_ok( [ $program, '-d', $format, @options, "$folder/$format" ], "$format: restored" );
    is( $node->safe_psql( $format, $contents ), $want, "$format: the same contents" );
}

is( $node->safe_psql( 'postgres', <<"SQL" ), 't', 'binary COPY round-trips' );
COPY (TABLE app.ranged) TO '$folder/binary' (FORMAT binary);
CREATE TEMP TABLE back (LIKE app.ranged);
COPY back FROM '$folder/binary' (FORMAT binary);
SELECT ARRAY(TABLE back ORDER BY 1) = ARRAY(TABLE app.ranged ORDER BY 1);
SQL
for my $number ( 0, 2, -1 ) {
    my ( undef, undef, $error ) = $node->psql( 'postgres', <<"SQL" );
COPY (SELECT ${number}::bigint) TO '$folder/bad' (FORMAT binary);
COPY app.ranged FROM '$folder/bad' (FORMAT binary);
SQL
    like( $error, qr/invalid \s external \s "tile" \s value \s $number/x, "binary $number is refused" );
}

# A twin that raises an error for every function and operator of ours and for those of PostGIS and the
# server that we call, ahead of them all on the search path.
is( $node->safe_psql( 'postgres', <<'SQL' . $contents ), $want, 'planted objects change nothing' );
CREATE SCHEMA planted;
CREATE TABLE planted.spatial_ref_sys AS
  SELECT srid, auth_name, 4326 AS auth_srid, srtext, proj4text FROM "Post GIS".spatial_ref_sys;
CREATE TYPE planted.geometry AS (a integer);
SELECT format('CREATE FUNCTION planted.%I(%s) RETURNS boolean LANGUAGE plpgsql AS $$BEGIN RAISE ''planted''; END$$',
              proname, oidvectortypes(proargtypes))
FROM pg_proc
WHERE (pronamespace = '"map tile"'::regnamespace
       OR proname ~ '^(st_(asmvt|curvetoline|union|setsrid)|box2d$|geometry$|int4eq$)')
  AND oidvectortypes(proargtypes) !~ 'internal|cstring' \gexec
SELECT format('CREATE OPERATOR planted.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = planted.%I)',
              oprname, oprleft::regtype, oprright::regtype, proname)
FROM pg_operator JOIN pg_proc p ON p.oid = oprcode
WHERE oprnamespace = '"map tile"'::regnamespace OR proname = 'int4eq' \gexec
\c
SET search_path = planted, pg_catalog;
SQL

done_testing();
