#!/usr/bin/perl
# The recipe of docs/sharding.md, on a coordinator and two shards.
use strict;
use warnings;

use Maptile qw(start_node load_layers doc_blocks);
use Test::More;

my $coordinator = start_node('coordinator');
my %shards      = map { $_ => start_node($_) } qw(north south);
load_layers( $coordinator, 'places' );
sub query { my ($sql) = @_; return $coordinator->safe_psql( 'postgres', $sql ) }

for my $block ( doc_blocks('docs/sharding.md') ) {
    my $sql = $block->{sql};
    $sql =~ s/host \s '(\w+)\.example\.com', \s dbname \s 'maps'/
      sprintf q{host '%s', port '%d', dbname 'postgres'}, $shards{$1}->host, $shards{$1}->port/gex;
    $_->safe_psql( 'postgres', $sql ) for $sql =~ /\A-- \s On \s each \s shard/x ? values %shards : $coordinator;
}

my %tiles = ( north => '4/8/5', south => '4/14/9' );
for my $owner ( sort keys %tiles ) {
    my $tile    = $tiles{$owner};
    my ($other) = grep { $_ ne $owner } keys %tiles;
    my $plan    = query("EXPLAIN (VERBOSE, COSTS OFF) SELECT name FROM sharded_places WHERE key <@ '$tile'");
    like( $plan, qr/Remote \s SQL: .* WHERE .* key .* \Q'$tile'\E/x, "the filter for $tile runs remotely" );
    unlike( $plan, qr/Filter:|places_$other/x, 'and nowhere else' );

    # With the other shard down, any query that reached it would fail.
    my $want = query("SELECT count(*), sum(id) FROM places WHERE tile_at(geom, 4) = '$tile'");
    cmp_ok( ( split /\|/x, $want )[0], '>', 20, 'the tile has places' );
    my $sampled = query("SELECT count(DISTINCT tile_at(geom, 7)) FROM places WHERE tile_at(geom, 4) = '$tile'");
    $shards{$other}->stop;
    is( query("SELECT count(*), sum(id) FROM sharded_places WHERE key <@ '$tile'"),
        $want, "$owner alone gives the answer" );
    is( query(<<"SQL"), $want, 'also to a generic plan' );
SET plan_cache_mode = force_generic_plan;
PREPARE in_tile(tile) AS SELECT count(*), sum(id) FROM sharded_places WHERE key <@ \$1;
EXECUTE in_tile('$tile');
SQL
    is( query("SELECT count(*) FROM tile_sample(NULL::sharded_places, 'key', '$tile', 3)"), $sampled,
        'and the sample' );
    $shards{$other}->start;
}

# A list of ancestors is an array, which postgres_fdw may refuse to send.
my $key = query(q{SELECT min(key) FROM sharded_places WHERE key <@ '4/8/5'});
for my $condition ( 'key @> ?', '? <@ key', 'key && ?', 'key && tile_parent(?, 4)' ) {
    for my $tile ( "'$key'::tile", "(SELECT '$key'::tile)" ) {
        my $where = $condition =~ s/\?/$tile/xr;
        my $plan  = query("EXPLAIN (ANALYZE, VERBOSE) SELECT id FROM sharded_places WHERE $where");
        like( $plan, qr/Remote \s SQL: .* WHERE/x, "$where runs remotely" );
        unlike( $plan, qr/Rows \s Removed/x, 'and fetches nothing more' );
        is(
            query("SELECT sum(id) FROM sharded_places WHERE $where"),
            query("SELECT sum(id) FROM places, tile_at(geom, 31) key WHERE $where"),
            'than its rows'
        );
        unlike( $plan, qr/places_south/x, 'a constant prunes' ) if $tile !~ /SELECT/x;
    }
}

is( query(<<'SQL'), 't', 'tile_mvt reads a foreign table' );
SELECT tile_mvt('places_north', t, '{name}', layer => 'a') = tile_mvt('places', t, '{name}', layer => 'a')
FROM tile_at(13.4, 52.5, 9) t;
SQL

done_testing();
