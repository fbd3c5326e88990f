#!/usr/bin/perl
# No tile loses one of Natural Earth's features, in any SRID.
use strict;
use warnings;

use Maptile qw(start_node load_layers);
use Test::More;

my $node = start_node('selection');
load_layers( $node, qw(places land rivers) );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

# The oracle is the textbook formula, which is right for all but points on edges.
for my $margin ( 0, 1 / 64, 1 ) {
    is( query(<<"SQL"), 't|0', "no tile at zoom 0-6 loses a place, with margin $margin" );
CREATE TEMP TABLE wanted AS
SELECT DISTINCT id, tile(z, (x::integer + 256) % (1 << z), y::integer) AS t
FROM places, generate_series(0, 6) z,
     LATERAL (SELECT (ST_X(geom) + 180) / 360 * 2 ^ z,
                     (1 - asinh(tan(radians(ST_Y(geom)))) / pi()) / 2 * 2 ^ z) p(px, py),
     generate_series(floor(px - $margin)::integer, floor(px + $margin)::integer) x,
     generate_series(floor(py - $margin)::integer, floor(py + $margin)::integer) row,
     least(greatest(row, 0), (1 << z) - 1) y;
SELECT count(*) >= 7 * 7322, count(*) FILTER (WHERE found IS NULL)
FROM wanted LEFT JOIN (SELECT id, t, true AS found FROM (SELECT DISTINCT t FROM wanted) tiles
                       JOIN places ON tile_bbox_intersects(geom, t, $margin)) q USING (id, t);
SQL
}

# Far from home a projection may have no image of a feature, or one that comes back somewhere else.
query(<<'SQL');
CREATE FUNCTION try_transform(geom geometry, srid integer) RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
  image geometry;
BEGIN
  image := ST_Transform(geom, srid);
  RETURN CASE WHEN ST_DWithin(ST_PointOnSurface(ST_Points(ST_Transform(image, 4326))), geom, 0.01) THEN image END;
EXCEPTION WHEN OTHERS THEN
  RETURN NULL;
END $$;
CREATE VIEW shapes AS SELECT id, geom FROM rivers UNION ALL SELECT -id, geom FROM land WHERE ST_NPoints(geom) < 20000;
SQL

# Places come from the whole world. Lines and polygons come from where the SRID is used.
my %homes = (
    27700     => '-12, 48, 5, 62',
    2056      => '0, 42, 16, 52',
    2193      => '160, -50, 180, -30',
    3413      => '-180, 68, 180, 90',
    3031      => '-180, -90, 180, -55',
    3832      => '-180, -22, -120, 25',
    5070      => '-125, 24, -66, 50',
    4269      => '-180, 45, -140, 72',
    geography => '-180, -90, -60, -60',
);
for my $srid ( sort keys %homes ) {
    my ( $type, $stored ) =
      $srid eq 'geography'
      ? ( 'geography', 'geom::geography' )
      : ( "geometry(Geometry, $srid)", "try_transform(geom, $srid)" );
    my %sources = ( places => 'places', shapes => "shapes WHERE geom && ST_MakeEnvelope($homes{$srid}, 4326)" );
    for my $kind ( sort keys %sources ) {
        my ( $plan, $lost, $different ) = split /\n--\n/x, query(<<"SQL");
CREATE TEMP TABLE stored AS SELECT id, ${stored}::$type AS geom FROM $sources{$kind};
CREATE INDEX stored_index ON stored USING gist (geom);
CREATE TEMP TABLE wanted AS SELECT id, tile_cover(geom, z) AS t FROM stored, generate_series(0, 10) z;
CREATE TEMP TABLE tiles AS SELECT DISTINCT t FROM wanted;
CREATE TEMP TABLE few AS SELECT t FROM tiles ORDER BY tile_hash(t) LIMIT 60;
ANALYZE stored, tiles, few;
SET enable_seqscan = off;
EXPLAIN SELECT id, t FROM tiles JOIN stored ON geom && t;
\\echo --
CREATE TEMP TABLE found AS SELECT id, t FROM tiles JOIN stored ON geom && t;
SELECT (SELECT count(*) > 500 FROM wanted), count(*) FROM (TABLE wanted EXCEPT TABLE found) lost;
\\echo --
DROP INDEX stored_index;
SELECT ARRAY(SELECT (id, t) FROM few, LATERAL (SELECT id FROM stored WHERE geom && t OFFSET 0) q ORDER BY id, t) <>
       ARRAY(SELECT (id, t) FROM few JOIN found USING (t) ORDER BY id, t);
SQL
        like( $plan, qr/stored_index/x, "$kind in $srid: the index is used" );
        is( $lost,      't|0', "$kind in $srid: every tile at zoom 0-10 finds its features" );
        is( $different, 'f',   "$kind in $srid: a sequential scan gives the same rows" );
    }
}

done_testing();
