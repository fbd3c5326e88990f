#!/usr/bin/perl
# What was stored and written under each release works with this library, before and after
# ALTER EXTENSION UPDATE, which leaves the catalogue as a new installation has it.
use strict;
use warnings;

use Maptile qw(start_node fixture);
use Test::More;

my $node = start_node( 'upgrade', bare => 1 );

sub differences {
    my ( $old, $new ) = @_;
    my %count;
    $count{$_}-- for split /\n/x, $old;
    $count{$_}++ for split /\n/x, $new;
    return join "\n", map { ( $count{$_} < 0 ? '- ' : '+ ' ) . $_ } grep { $count{$_} } sort keys %count;
}

# In schemas of their own, so that a script which leans on the search path fails.
sub install {
    my ( $database, $version ) = @_;
    $node->safe_psql( 'postgres', qq{CREATE DATABASE "$database"} );
    $node->safe_psql( $database,  <<"SQL" );
CREATE SCHEMA gis;
CREATE SCHEMA "map tile";
CREATE EXTENSION postgis SCHEMA gis;
CREATE EXTENSION maptile SCHEMA "map tile" $version;
ALTER DATABASE "$database" SET search_path = public, "map tile", gis;
SQL
    return;
}

install( 'fresh', q{} );
my $fresh = $node->safe_psql( 'fresh', fixture('catalogue') );

# The comparison must be able to fail.
my %changes = (
    'ALTER FUNCTION tile_z(tile) COST 7'                      => qr/tile_z .* "procost": \s 7/x,
    'REVOKE EXECUTE ON FUNCTION tile_x(tile) FROM PUBLIC'     => qr/tile_x .* "proacl": \s \[/x,
    q{COMMENT ON AGGREGATE min(tile) IS 'other'}              => qr/min .* comment \s 0 \s "other"/x,
    'ALTER OPERATOR <@ (tile, tile) SET (JOIN = contjoinsel)' => qr/<@ .* "oprjoin": \s "contjoinsel"/x,
    'ALTER EXTENSION maptile DROP FUNCTION tile_y(tile)'      => qr/^- .* tile_y .* is \s a \s member/mx,
    'CREATE TABLE extra AS SELECT 7 AS n'                     => qr/extra: \s has \s the \s row \s \{"n": \s 7/x,
    'ALTER TABLE extra ALTER n SET (n_distinct = 5)'          => qr/extra .* n_distinct=5/x,
    'CREATE INDEX ON extra (n) WHERE n > 3'                   => qr/extra_n_idx .* WHERE \s \(n \s > \s 3/x,
    'CREATE TRIGGER t BEFORE UPDATE ON extra EXECUTE FUNCTION suppress_redundant_updates_trigger()' =>
      qr/trigger \s t \s .* BEFORE \s UPDATE/x,
);
my @changes = ( grep( { /CREATE \s TABLE/x } keys %changes ), grep { !/CREATE \s TABLE/x } sort keys %changes );
my $changed = differences(
    $fresh,
    $node->safe_psql(
        'fresh', join ';', 'BEGIN', @changes, 'ALTER EXTENSION maptile ADD TABLE extra',
        fixture('catalogue'), 'ROLLBACK'
    )
);
like( $changed, $changes{$_}, "the comparison sees $_" ) for @changes;

my $stored = <<'SQL';
CREATE TABLE spots (id integer, geom geometry(Point, 4326), grid geometry(Point, 27700),
                    t tile GENERATED ALWAYS AS (tile_at(geom, 31)) STORED UNIQUE);
INSERT INTO spots SELECT i, p, ST_Transform(p, 27700)
FROM generate_series(1, 2000) i, ST_Point(-6 + i * 0.618 % 5.9, 50 + i * 0.0041, 4326) p;
CREATE INDEX ON spots USING gist (geom);
CREATE INDEX ON spots USING spgist (grid);
CREATE TABLE by_hash AS SELECT id, t FROM spots;
CREATE INDEX ON by_hash USING hash (t);
CREATE TABLE by_brin AS SELECT id, t FROM spots ORDER BY t;
CREATE INDEX ON by_brin USING brin (t) WITH (pages_per_range = 1);
CREATE TABLE by_expression AS SELECT id, geom FROM spots;
CREATE INDEX ON by_expression (tile_at(geom, 31)) WHERE id > 0;
CREATE TABLE ranged (id integer, t tile PRIMARY KEY) PARTITION BY RANGE (t);
CREATE TABLE ranged_low PARTITION OF ranged FOR VALUES FROM (MINVALUE) TO ('6/31/20');
CREATE TABLE ranged_high PARTITION OF ranged FOR VALUES FROM ('6/31/20') TO (MAXVALUE) PARTITION BY HASH (t);
CREATE TABLE ranged_even PARTITION OF ranged_high FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE ranged_odd PARTITION OF ranged_high FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO ranged SELECT id, t FROM spots;
CREATE VIEW drawn AS SELECT tile_mvt('spots', '5/15/10', '{id}', 'geom') AS mvt;
CREATE FUNCTION spots_tile(z integer, x integer, y integer) RETURNS bytea STABLE
  RETURN tile_mvt('spots', tile(z, x, y), '{id}', geom_column => 'geom');
ANALYZE;
SQL

# Each search, with one that gives its rows without any operator of ours.
my $inside   = q{starts_with(tile_quadkey(t), tile_quadkey('7/63/40'))};
my $seventh  = '(SELECT t FROM spots WHERE id = 7)';
my %searches = (
    q{spots WHERE t <@ '7/63/40'}                                    => $inside,
    q{spots WHERE t && '7/63/40'}                                    => $inside,
    q{spots WHERE geom && '7/63/40'::tile}                           => $inside,
    q{spots WHERE tile_intersects(grid, '7/63/40')}                  => $inside,
    q{by_brin WHERE t <@ '7/63/40'}                                  => $inside,
    q{by_expression WHERE id > 0 AND tile_at(geom, 31) <@ '7/63/40'} => $inside,
    q{ranged WHERE t && '7/63/40'}                                   => $inside,
    "by_hash WHERE t @> $seventh"                                    => 'id = 7',
    "ranged WHERE t = $seventh"                                      => 'id = 7',
);

sub check_use {
    my ( $database, $when, $new_id ) = @_;
    $node->safe_psql( $database, <<"SQL" );
INSERT INTO spots (id, geom, grid)
SELECT $new_id, p, ST_Transform(p, 27700) FROM ST_Point(-1 - $new_id / 1e6, 55, 4326) p;
INSERT INTO by_hash SELECT id, t FROM spots WHERE id = $new_id;
INSERT INTO by_brin SELECT id, t FROM spots WHERE id = $new_id;
INSERT INTO by_expression SELECT id, geom FROM spots WHERE id = $new_id;
INSERT INTO ranged SELECT id, t FROM spots WHERE id = $new_id;
SQL
    for my $search ( sort keys %searches ) {
        like(
            $node->safe_psql( $database,
                <<"SQL" ), qr/Index \s Cond: \s [^\n]* (?:tile|\(t \s) .* \nt\z/sx, "$when: $search" );
SET enable_seqscan = off;
EXPLAIN SELECT id FROM $search;
SELECT (SELECT array_agg(id ORDER BY id) FROM $search) = ARRAY(SELECT id FROM spots WHERE $searches{$search} ORDER BY id);
SQL
    }
    is(
        $node->safe_psql(
            $database, 'SELECT length(mvt) > 10000, length(mvt) = length(spots_tile(5, 15, 10)) FROM drawn'
        ),
        't|t',
        "$when: a view and a function on tile_mvt"
    );
    return;
}

# Tilesets in the form that 0.2.0 gave them, each with what a reader must get. The superuser's are
# of another role's table, as is common.
my %tilesets = (
    plain    => [ 'spots',    q{},                             'drawn' ],
    watched  => [ 'spots',    '"cache": true',                 'cached' ],
    gridded  => [ 'spots',    '"cache": true, "grid": "own"',  'cached' ],
    joined   => [ 'paired',   '"cache": true',                 'cached' ],
    timed    => [ 'recent',   '"cache": true, "watch": false', 'cached' ],
    compiled => [ 'labelled', '"cache": true',                 'drawn with a warning' ],
    tenants  => [ 'chosen',   '"cache": true, "watch": false', 'drawn with a warning' ],
    personal => [ 'mine',     '"cache": true, "watch": false', 'refused with a hint' ],
);

sub store_tilesets {
    my ($database) = @_;
    my $script = <<'SQL';
GRANT USAGE ON SCHEMA "map tile" TO reader;
ALTER TABLE spots OWNER TO importer;
GRANT SELECT ON spots TO reader;
INSERT INTO tile_grids VALUES ('own', tile_grid_define(27700, -200000, 1300000, 1400000, 10));
CREATE FUNCTION label(id integer) RETURNS text LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN to_hex(id); END';
CREATE VIEW paired AS SELECT id, s.geom FROM spots s JOIN by_hash USING (id);
CREATE VIEW recent AS SELECT id, geom FROM spots WHERE now() > '2000-01-01';
CREATE VIEW labelled AS SELECT label(id), geom FROM spots;
CREATE VIEW chosen AS SELECT id, geom FROM spots WHERE current_setting('test.tenant', true) IS NULL;
CREATE VIEW mine AS SELECT id, geom FROM spots WHERE current_user <> '';
SQL
    for my $name ( sort keys %tilesets ) {
        my ( $source, $options ) = @{ $tilesets{$name} };
        my $layer = qq("source": "public.$source", "geom_column": "geom");
        $script .= <<"SQL";
CREATE FUNCTION $name(z integer, x integer, y integer) RETURNS bytea LANGUAGE maptile STABLE STRICT COST 10000
  SECURITY @{[ $options ? 'DEFINER' : 'INVOKER' ]} AS '{"format": 1, "layers": [{$layer}], "options": {$options}}';
REVOKE ALL ON FUNCTION $name FROM PUBLIC;
GRANT EXECUTE ON FUNCTION $name TO @{[ $name eq 'watched' ? 'PUBLIC' : 'reader' ]};
SQL
        next if !$options || $options =~ /watch/x;
        $script .= <<"SQL" for 'spots', $source eq 'paired' ? 'by_hash' : ();
CREATE TRIGGER _tile_watch_$name AFTER INSERT OR DELETE OR UPDATE ON $_ FOR EACH ROW
  WHEN ('$name(integer,integer,integer)'::regprocedure IS NOT NULL)
  EXECUTE FUNCTION _tile_note_edit(@{[ $options =~ /grid/x ? "'boxes'" : q{} ]});
ALTER TABLE $_ ENABLE ALWAYS TRIGGER _tile_watch_$name;
SQL
    }
    $node->safe_psql( $database, $script );
    return;
}

# It leaves the caches full.
sub check_tilesets {
    my ( $database, $when ) = @_;
    for my $name ( sort keys %tilesets ) {
        my ( $source, $options, $expected ) = @{ $tilesets{$name} };
        my $grid = $options =~ /grid/x ? 'own' : 'WebMercatorQuad';
        my ( undef, $output, $errors ) = $node->psql( $database, <<"SQL" );
SELECT tile_grid_render('$source', 0, 0, 0, '$grid', '{"geom_column": "geom"}') AS expected \\gset
SET ROLE reader;
SELECT $name(0, 0, 0) = :'expected' AND length(:'expected') > 10000;
SELECT cached_tiles FROM tile_tilesets WHERE name = '$name';
SQL
        my $outcome =
            $errors =~ /ERROR: .* HINT:/sx ? 'refused with a hint'
          : $output eq "t\n1"              ? 'cached'
          : $output eq "t\n0"              ? 'drawn'
          :                                  "wrong: $output $errors";
        is( $outcome . ( $errors =~ /WARNING/x ? ' with a warning' : q{} ), $expected, "$when: tileset $name" );
    }
    return;
}

# Users' views and functions hold these by OID.
my $public_objects = <<'SQL';
SELECT objid, name FROM pg_depend, pg_describe_object(classid, objid, 0) name
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'maptile') AND name NOT LIKE '% \_tile%';
SQL

# Drivers send parameters with no type. For every public function, with each number of arguments
# that it takes: the types that the server infers, or that the call is ambiguous.
my $untyped_calls = <<'SQL';
SELECT DISTINCT format('%I(%s)', proname, (SELECT string_agg('$' || i, ', ') FROM generate_series(1, n) i))
FROM pg_proc, generate_series(pronargs - pronargdefaults, pronargs::integer) n
WHERE pronamespace = '"map tile"'::regnamespace AND proname NOT LIKE '\_%' ORDER BY 1;
SQL

sub resolve {
    my ( $database, $calls ) = @_;
    return $node->safe_psql( $database, <<'SQL' . "SELECT pg_temp.resolve(string_to_table(\$c\$$calls\$c\$, E'\\n'))" );
CREATE FUNCTION pg_temp.resolve(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  types text;
BEGIN
  EXECUTE 'PREPARE untyped AS SELECT ' || call;
  SELECT parameter_types INTO types FROM pg_prepared_statements WHERE name = 'untyped';
  DEALLOCATE untyped;
  RETURN call || ' takes ' || types;
EXCEPTION WHEN OTHERS THEN
  RETURN call || ' fails with ' || SQLSTATE;
END $$;
SQL
}

my @releases = split /\n/x, $node->safe_psql( 'fresh', <<'SQL' );
SELECT version FROM pg_available_extension_versions WHERE name = 'maptile' AND NOT installed ORDER BY 1;
SQL
is( "@releases", '0.1.0 0.2.0', 'each release can be installed' );
$node->safe_psql( 'postgres', 'CREATE ROLE importer; CREATE ROLE reader' );

for my $release (@releases) {
    install( $release, "VERSION '$release'" );
    $node->safe_psql( $release, $stored );
    check_use( $release, "$release as it was", 3001 );
    if ( $release ne '0.1.0' ) {
        store_tilesets($release);
        check_tilesets( $release, "$release as it was" );
    }
    my $objects  = $node->safe_psql( $release, $public_objects );
    my $calls    = $node->safe_psql( $release, $untyped_calls );
    my $resolved = resolve( $release, $calls );
    like(
        $resolved,
        qr/^\Qtile_at(\E\$1, \s \$2, \s \$3\) \s takes \s \{"double \s precision"/mx,
        "$release: untyped calls resolve"
    );

    # One session spans the update, with a plan from before it.
    like(
        $node->safe_psql( $release,
            <<'SQL' ), qr/\A ([1-9]\d*) \n \1 \z/x, "$release: a prepared query outlives the update" );
SET plan_cache_mode = force_generic_plan;
PREPARE kept(tile) AS SELECT count(*) FROM spots JOIN ranged r USING (id) WHERE geom && $1 AND r.t && $1;
EXECUTE kept('7/63/40');
SET search_path = pg_catalog;
ALTER EXTENSION maptile UPDATE;
RESET search_path;
EXECUTE kept('7/63/40');
SQL
    my $stored_row = qr/^ .* (?: _tile_cache: | _tile_edits: ) \s has \s the \s row .* \n?/mx;
    my $own_grid   = qr/^ .* tile_grids: \s has \s the \s row .* "own" .* \n?/mx;
    is( differences( $fresh, $node->safe_psql( $release, fixture('catalogue') ) =~ s/$stored_row | $own_grid//grx ),
        q{}, "$release, updated: the catalogue of a new installation" );
    unlike( differences( $objects, $node->safe_psql( $release, $public_objects ) ),
        qr/^-/mx, "$release, updated: no public object is replaced" );
    is( differences( $resolved, resolve( $release, $calls ) ), q{}, "$release, updated: untyped calls resolve alike" );
    check_use( $release, "$release, updated", 3002 );

    # That added a row, which only the tilesets without triggers need to be told of.
    store_tilesets($release) if $release eq '0.1.0';
    $node->safe_psql( $release, q{SELECT tile_expire('timed')} );
    check_tilesets( $release, "$release, updated" );
}

done_testing();
