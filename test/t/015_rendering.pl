#!/usr/bin/perl
# The promises of tile_render on real data, and what needs a server of its own: memory, cancels,
# encodings, shards, and GDAL as a reader.
use strict;
use warnings;

use Maptile qw(start_node load_layers);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('rendering');
load_layers( $node, qw(places land rivers) );
sub query { my ( $sql, $database ) = @_; return $node->safe_psql( $database // 'postgres', $sql ) }

# Debian 13 no longer packages EFAS's lines. The segments of the rivers and the coast are as short.
my $data = $ENV{NATURAL_EARTH} // '/usr/share/magics';
if ( -d "$data/efas" ) {
    load_layers( $node, 'streams' );
}
else {
    query(<<'SQL');
CREATE TABLE streams AS SELECT row_number() OVER () AS id, s.geom
FROM (SELECT geom FROM rivers UNION ALL SELECT geom FROM land) q, ST_DumpSegments(q.geom) s;
SQL
}

is( query(<<'SQL'), 't|0|0', 'every river with a part in the tile is there, within the tolerance' );
CREATE TEMP TABLE drawn AS
  SELECT t, tolerance, id, geom FROM unnest('{1/1/0, 3/4/2, 5/10/16}'::tile[]) t, generate_series(0, 1) tolerance,
       tile_features(tile_render('rivers', t, jsonb_build_object('id_column', 'id', 'tolerance', tolerance)));
SELECT count(*) > 500, count(*) FILTER (WHERE ST_HausdorffDistance(exact.geom, simple.geom) > 1.001),
       (SELECT count(*) FROM (SELECT t, id FROM rivers, (SELECT DISTINCT t FROM drawn) q
                              WHERE tile_intersects(geom, t, 1 / 16.0)
                              EXCEPT SELECT t, id FROM drawn WHERE tolerance = 1) missing)
FROM drawn exact JOIN drawn simple USING (t, id) WHERE exact.tolerance < simple.tolerance;
SQL

# The least budget has room for the continents alone.
is( query(<<'SQL'), 't|t|t', 'the land fits any budget, valid and with its area' );
SELECT bool_and(size <= bytes), bool_and(is_valid), bool_and(abs(area / whole - 1) < greatest(0.03, 300.0 / bytes))
FROM (SELECT sum(ST_Area(tile_mvtgeom(geom, '1/1/0'))) FROM land) w(whole),
     unnest('{3000, 20000, 500000}'::integer[]) bytes,
     tile_render('land', '1/1/0', jsonb_build_object('max_bytes', bytes)) mvt,
     LATERAL (SELECT length(mvt) AS size, bool_and(ST_IsValid(geom)) AS is_valid, sum(ST_Area(geom)) AS area
              FROM tile_features(mvt)) q;
SQL

is( query(<<'SQL'), 't|t|0', 'a thinned tile of streams has a line in each of 64 by 64 cells that holds a whole one' );
CREATE TEMP TABLE drawn AS SELECT tile_render('streams', '3/4/2') AS mvt;
CREATE TEMP TABLE want AS
  SELECT DISTINCT tile_parent(t, 9) FROM streams, tile_enclosing(geom) t
  WHERE geom && tile(3, 4, 2) AND t <@ '3/4/2' AND tile_z(t) >= 9;
SELECT (SELECT length(mvt) BETWEEN 250000 AND 500000 FROM drawn), (SELECT count(*) > 1000 FROM want), count(*)
FROM (TABLE want EXCEPT SELECT tile_cover(geom, 9, margin => 1 / 64.0) FROM drawn, tile_features(mvt, '3/4/2')) q;
SQL

query(<<'SQL');
CREATE FUNCTION towns(t tile, more jsonb DEFAULT '{}') RETURNS TABLE (id numeric, geom geometry, properties jsonb)
BEGIN ATOMIC
  SELECT id, geom, properties
  FROM tile_features(tile_render('places', t, '{"id_column": "id", "rank": "population", "max_bytes": 9000}' || more));
END;
SQL
is( query(<<'SQL'), 't|0', 'no town vanishes on zooming in' );
SELECT sum(shown) > 1000, sum(lost) FROM generate_series(0, 2) z, tile_children('0/0/0', z) t, LATERAL (
  SELECT count(*) AS shown,
         count(*) FILTER (WHERE id NOT IN (SELECT c.id FROM tile_children(t) child, towns(child) c)) AS lost
  FROM towns(t) JOIN places p USING (id) WHERE tile_at(p.geom, z) = t) q;
SQL
is( query(<<'SQL'), '0', 'the largest town of each of 8 by 8 cells is kept' );
SELECT count(*) FROM (
  SELECT max(population) FROM places WHERE abs(ST_Y(geom)) < 85 GROUP BY tile_at(geom, 3)
  EXCEPT SELECT (properties -> 'population')::integer FROM towns('0/0/0')) q;
SQL
is(
    query(
        <<'SQL'), query('SELECT count(*), sum(population) FROM places WHERE abs(ST_Y(geom)) < 85'), 'clusters add up' );
SELECT sum((properties -> 'point_count')::bigint), sum((properties -> 'population')::bigint)
FROM tile_children('0/0/0', 2) t, towns(t, '{"cluster": true, "sum": ["population"]}'), ST_DumpPoints(geom) p
WHERE ST_X(p.geom) BETWEEN 0 AND 4095 AND ST_Y(p.geom) BETWEEN 0 AND 4095;
SQL
is( query(<<'SQL'), 't', 'parallel workers give the same bytes' );
SET parallel_setup_cost = 0;
SELECT tile_render_agg(s, '3/4/2') = tile_render('streams', '3/4/2', '{"layer": "default"}') FROM streams s;
SQL

my $file = PostgreSQL::Test::Utils::tempdir() . '/6-34-20.mvt';
append_to_file( $file, pack 'H*', query(<<'SQL') );
SELECT encode(tile_render('land', t) || tile_render('places', t, '{"id_column": "id", "spacing": 4096, "cluster": true,
              "rank": "population", "buffer": 0}'), 'hex') FROM tile(6, 34, 20) t;
SQL
my ($listing) = run_command( [ 'ogrinfo', '-ro', '-al', $file ] );
my $count = query(q{SELECT count(*) FROM places WHERE tile_at(geom, 6) = '6/34/20'});
like( $listing, qr/POLYGON .* \(String\) \s = \s Berlin/sx,        'GDAL reads the land and a town' );
like( $listing, qr/point_count \s \(Integer\) \s = \s $count \n/x, 'with the count of its cluster' );

# The rows are made as they are read, so that the peak is the layer's own.
query(<<'SQL');
CREATE FUNCTION peak_mb() RETURNS integer
  RETURN substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')::integer / 1024;
CREATE FUNCTION crowd(size integer) RETURNS TABLE (id integer, name text, geom geometry) STABLE BEGIN ATOMIC
  SELECT i, 'point ' || i, ST_Point(hashint4(i) / 12e6::float8, hashint4(-i) / 27e6::float8, 4326)
  FROM (SELECT generate_series(1, size)) q(i);
END;
CREATE VIEW endless AS SELECT * FROM crowd(2000000000);
SQL
my @crowds = (
    [ 'points, each better than the last', '{"rank": "id"}', '* FROM crowd(1500000)' ],
    [ 'heavy rows',                        '{}',             'repeat(name, 500), geom FROM crowd(60000)' ],
    [ 'lines of one length', '{}', 'ST_MakeLine(geom, ST_Point(ST_X(geom) + 9, ST_Y(geom), 4326)) FROM crowd(600000)' ],
);
for my $crowd (@crowds) {
    my ( $name, $options, $rows ) = @{$crowd};
    is( query(<<"SQL"), "t\nt", "$name fill a tile in under 100 MB" );
SELECT tile_render('rivers', '9/0/0') AS loaded, peak_mb() AS before \\gset
SELECT length(tile_render_agg(c, '0/0/0', '$options')) BETWEEN 250000 AND 500000 FROM (SELECT $rows) c;
SELECT peak_mb() - :before < 100;
SQL
}

# Each value has about 100 MB, or text that would. They are made by one session and read by another.
query(<<'SQL');
CREATE EXTENSION hstore;
CREATE TYPE page AS (number integer, words text);
CREATE FUNCTION letters(size integer) RETURNS text STABLE RETURN repeat(repeat('x', 1000), size / 1000);
CREATE FUNCTION members(pattern text, size integer) RETURNS text
  RETURN (SELECT '{' || string_agg(format(pattern, i), ',') || '}' FROM generate_series(1, size) i);
SQL
my @values = (
    [ 'a bytea',                 '{}',                             30,  'letters(100000000)::bytea' ],
    [ 'a text that ranks',       '{"rank": "v", "order_by": "v"}', 30,  'letters(100000000)' ],
    [ 'an array',                '{}',                             30,  'array_fill(letters(1000), ARRAY[100000])' ],
    [ 'an array of nulls',       '{}',                             60,  'array_fill(NULL::boolean, ARRAY[100000000])' ],
    [ 'a composite',             '{}',                             30,  '(1, letters(100000000))::page' ],
    [ 'a JSON string',           '{}',                             30,  'to_json(letters(100000000))' ],
    [ 'a jsonb string',          '{}',                             30,  'to_jsonb(letters(100000000))' ],
    [ 'an hstore',               '{}',                             150, q{hstore('k', letters(100000000))} ],
    [ 'a nested jsonb',          '{}', 150, q{jsonb_build_object('k', ARRAY[letters(100000000)])} ],
    [ 'JSON of many members',    '{}', 150, q{members('"%s": "abcdefghijklmnopqrstuvwxyz0123456"', 2200000)::json} ],
    [ 'a jsonb of long members', '{}', 150, q{members('"%1$s": "%1$s' || letters(400000) || '"', 250)::jsonb} ],
    [ 'a jsonb of long numbers', '{}', 30,  q{members('"%1$s": [%1$se131000]', 800)::jsonb} ],
);
for my $case (@values) {
    my ( $name, $options, $most, $value ) = @{$case};
    query(<<"SQL");
DROP TABLE IF EXISTS papers;
CREATE TABLE papers AS SELECT 'huge' AS name, $value AS v, ST_Point(1, 1, 4326) AS geom;
INSERT INTO papers VALUES ('good', NULL, 'SRID=4326;POINT(2 2)');
SQL
    is( passed_over( $options, $most ), "good\nt", "$name is passed over in under $most MB" );
}
query(
    q{DROP TABLE papers; CREATE TABLE papers AS SELECT 'huge' AS name, letters(100000000) AS v, ST_Point(1, 1) AS geom}
);
is( passed_over( '{"columns": ["name"], "rank": "v", "order_by": "v"}', 150 ), "huge\nt", 'a long text only ranks' );

# The names in the tile, and whether drawing it took less than so many megabytes.
sub passed_over {
    my ( $options, $most ) = @_;
    return query(<<"SQL");
SET client_min_messages = error;
SELECT tile_render('rivers', '9/0/0') AS loaded, peak_mb() AS before \\gset
SELECT properties ->> 'name' FROM tile_features(tile_render('papers', '0/0/0', '$options'));
SELECT peak_mb() - :before < $most;
SQL
}

my $cancels = <<'SQL' x 10;
SELECT tile_render('endless', '0/0/0');
SELECT tile_render_agg(e, '0/0/0') FROM endless e;
SELECT tile_mvt('endless', '0/0/0');
SQL
my ( undef, $output, $errors ) = $node->psql( 'postgres', <<"SQL", on_error_stop => 0 );
SET statement_timeout = 50;
$cancels
RESET statement_timeout;
SELECT peak_mb() AS before \\gset
SET statement_timeout = 50;
$cancels
RESET statement_timeout;
SELECT peak_mb() - :before < 30;
SQL
is( scalar( () = $errors =~ /statement \s timeout/gx ), 60,  'rendering can be cancelled' );
is( $output,                                            't', 'and then leaks nothing' );

for my $case ( [ LATIN1 => 'e9', 'c3a9' ], [ WIN1252 => '80 81', 'e282acefbfbd' ],
    [ SQL_ASCII => 'c3a9 e9', 'c3a9efbfbd' ] )
{
    my ( $encoding, $stored, $utf8 ) = @{$case};
    query("CREATE DATABASE \"$encoding\" ENCODING '$encoding' TEMPLATE template0");
    my @tiles = split /\n/x, query( <<"SQL", $encoding );
CREATE EXTENSION maptile CASCADE;
DO \$\$ BEGIN EXECUTE format('CREATE TABLE odd AS SELECT %L::text AS %1\$I,
  jsonb_build_object(''k'' || %1\$L, ARRAY[%1\$L]) AS j,
  ST_Point(0, 0) AS geom', convert_from('\\x$stored', '$encoding')); END \$\$;
SELECT tile_render('odd', '0/0/0') UNION ALL SELECT tile_mvt('odd', '0/0/0');
SQL
    is( join( ' ', map { scalar( () = /$utf8/gx ) } @tiles ), '4 2', "keys and values of $encoding become UTF-8" );
}

my ( $host, $port ) = ( $node->host, $node->port );
query(<<"SQL");
CREATE EXTENSION postgres_fdw;
CREATE SERVER shard FOREIGN DATA WRAPPER postgres_fdw
  OPTIONS (host '$host', port '$port', dbname 'postgres', extensions 'postgis, maptile');
CREATE USER MAPPING FOR CURRENT_USER SERVER shard;
CREATE VIEW watched AS SELECT id, name, geom FROM places;
CREATE TABLE sharded (LIKE watched) PARTITION BY RANGE (id);
CREATE FOREIGN TABLE remote PARTITION OF sharded DEFAULT SERVER shard OPTIONS (table_name 'watched');
ALTER SYSTEM SET log_statement = 'all';
SELECT pg_reload_conf();
SQL
is( query(<<'SQL'), 't', 'shards give the same tiles' );
SELECT bool_and(tile_render('sharded', t, o) = tile_render('places', t, o))
   AND sum(length(tile_render('sharded', t, o))) > 1000
FROM tile_children('4/8/5') t, CAST('{"layer": "a", "columns": ["name"]}' AS jsonb) o;
SQL
my @remote = slurp_file( $node->logfile ) =~ /FROM \s public[.]watched (.*)/gx;
is_deeply( [ scalar @remote, grep { !/WHERE .* _tile_may_draw/x } @remote ], [8], 'and the filter runs on them' );

done_testing();
