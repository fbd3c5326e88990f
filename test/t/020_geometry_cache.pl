#!/usr/bin/perl
# A connection keeps large geometries, and never draws one that the row no longer holds.
use strict;
use warnings;

use Maptile qw(start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my $node      = start_node('geometry_cache');
my $library   = PostgreSQL::Test::Utils::tempdir() . '/set_next_oid.so';
my ($headers) = run_command( [ $ENV{PG_CONFIG} // 'pg_config', '--includedir-server' ] );
system_or_bail( 'cc', '-shared', '-fPIC', "-I$headers", '-o', $library, 'test/t/set_next_oid.c' );

# Discs are stored uncompressed, so all have one size and only their ids tell their pointers apart.
$node->safe_psql( 'postgres', <<"SQL" );
CREATE FUNCTION set_next_oid(oid) RETURNS void LANGUAGE c AS '$library';
CREATE FUNCTION disc(x float8) RETURNS geometry RETURN ST_Buffer(ST_Point(x, 10, 4326), 5, 2500);
CREATE TABLE discs (id integer, geom geometry) WITH (autovacuum_enabled = off);
ALTER TABLE discs ALTER geom SET STORAGE EXTERNAL;
CREATE FUNCTION chunks() RETURNS regclass RETURN (SELECT reltoastrelid FROM pg_class WHERE relname = 'discs');
CREATE FUNCTION value_id(OUT id oid) LANGUAGE plpgsql AS
  'BEGIN EXECUTE format(''SELECT max(chunk_id) FROM %s'', chunks()) INTO id; END';

-- Where the disc is drawn, in degrees, and whether it had to be fetched for that.
CREATE FUNCTION look(which integer DEFAULT 1) RETURNS text LANGUAGE plpgsql AS \$\$
DECLARE
  before bigint := pg_stat_get_xact_tuples_fetched(indexrelid) FROM pg_index WHERE indrelid = chunks();
  x float8 := ST_XMin(tile_mvtgeom(geom, '0/0/0', 360, 0)) - 175 FROM discs WHERE id = which;
  after bigint := pg_stat_get_xact_tuples_fetched(indexrelid) FROM pg_index WHERE indrelid = chunks();
BEGIN
  RETURN x || CASE WHEN after - before > 50 THEN ' fetched' ELSE ' kept' END;
END \$\$;
SQL

# Runs in one connection, which starts with the disc at 10 degrees in its cache.
sub check {
    my ( $name, $sql, @expected ) = @_;
    my $output = $node->safe_psql( 'postgres', <<"SQL" );
TRUNCATE discs;
INSERT INTO discs VALUES (1, disc(10));
SELECT look(), value_id() AS old_id \\gset
$sql
SQL
    return is( $output =~ s/\n+/, /grx =~ s/\A,\s//rx, join( ', ', @expected ), $name );
}

check( 'a disc is fetched once', 'SELECT look(); UPDATE discs SET id = 2; SELECT look(2);', '10 kept',    '10 kept' );
check( 'an update', 'UPDATE discs SET geom = disc(20); SELECT look(); SELECT look();',      '20 fetched', '20 kept' );
check(
    'an update that is rolled back',
    'BEGIN; UPDATE discs SET geom = disc(20); SELECT look(); ROLLBACK; SELECT look();',
    '20 fetched', '10 kept'
);

my $reuse =
  'SELECT set_next_oid(:old_id); INSERT INTO discs VALUES (1, disc(30)); SELECT value_id() = :old_id, look();';
check( 'its id is used again after a vacuum', "DELETE FROM discs; VACUUM discs; $reuse",      't|30 fetched' );
check( 'after a truncation',                  "TRUNCATE discs; $reuse",                       't|30 fetched' );
check( 'after a rewrite',                     "DELETE FROM discs; VACUUM FULL discs; $reuse", 't|30 fetched' );
check( 'after a truncation in place, in one transaction', <<"SQL", '20 fetched', 't|30 fetched' );
BEGIN;
TRUNCATE discs;
INSERT INTO discs VALUES (1, disc(20));
SELECT look();
SELECT value_id() AS old_id \\gset
TRUNCATE discs;
$reuse
COMMIT;
SQL
check(
    'a rewrite that changes it',
    'ALTER TABLE discs ALTER geom TYPE geometry USING ST_Translate(geom, 30, 0); '
      . 'ALTER TABLE discs ALTER geom SET STORAGE EXTERNAL; UPDATE discs SET geom = ST_Reverse(geom); SELECT look();',
    '40 fetched'
);

check(
    'the cache can be turned off',
    'SET maptile.geometry_cache = 0; SELECT look(); RESET ALL; SELECT look();',
    '10 fetched', '10 fetched'
);
check( 'the least recently used goes first', <<'SQL', '20 fetched', '10 kept', '30 fetched', '10 kept', '20 fetched' );
SET maptile.geometry_cache = '400kB';
INSERT INTO discs VALUES (2, disc(20)), (3, disc(30));
SELECT look(i) FROM unnest('{2,1,3,1,2}'::integer[]) i;
SQL

my $tiles = <<'SQL';
SELECT count(*) FILTER (WHERE length(mvt) > 0), md5(string_agg(mvt, '' ORDER BY t, options))
FROM tile_cover(disc(10), 7) t, unnest(ARRAY['{}', '{"labels": true}', '{"srid": 3857}', '{"srid": 3857, "labels": true}']::jsonb[]) options,
     LATERAL (SELECT tile_render_agg(d, t, options) FROM discs d) m(mvt);
SQL
$node->safe_psql( 'postgres', <<'SQL' );
TRUNCATE discs;
INSERT INTO discs VALUES (1, ST_Force3D(disc(10))), (2, ST_Transform(disc(11), 32632)), (3, ST_SetSRID(disc(12), 0)),
  (4, ST_Collect(ARRAY[ST_Boundary(disc(9)), disc(8), ST_Point(10, 10, 4326)]));
SQL
my $kept = $node->safe_psql( 'postgres', $tiles );
like( $kept, qr/\A [1-9]\d+ \|/x, 'tiles are drawn' );
is( $kept, $node->safe_psql( 'postgres', "SET maptile.geometry_cache = 0; $tiles" ), 'the same without the cache' );

done_testing();
