#!/usr/bin/perl
# The recipe for image tiles: its PNGs, read back, against the raster that they are made of.
use strict;
use warnings;

use Maptile qw(start_node load_layers doc_blocks);
use Test::More;

my $node = start_node('images');
load_layers( $node, 'land' );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }
query( $_->{sql} ) for doc_blocks('docs/image-tiles.md');

# Warping may take a neighbouring cell, so a few pixels on coasts differ.
for my $tile (qw(3/4/2 5/16/10 7/67/48)) {
    is( query(<<"SQL"), '256|256|t|t', "$tile shows the raster's cells" );
SET postgis.gdal_enabled_drivers = 'PNG';
WITH image AS MATERIALIZED (
  SELECT t, ST_FromGDALRaster(ground_png(tile_z(t), tile_x(t), tile_y(t))) AS png FROM CAST('$tile' AS tile) t)
SELECT min(ST_Width(png)), min(ST_Height(png)), count(DISTINCT wanted) = 2,
       avg((ST_Value(png, px + 1, py + 1, false) = wanted)::integer) > 0.99
FROM image, generate_series(3, 255, 12) px, generate_series(3, 255, 12) py, tile_lonlat(px + 0.5, py + 0.5, t) p,
     ST_Point(p.lon, p.lat, 4326) place,
     coalesce((SELECT max(ST_Value(rast, place)) FROM ground WHERE ST_ConvexHull(rast) && place), 0) wanted;
SQL
}

is( query(<<'SQL'), 't', 'the rows are found by the index' );
BEGIN;
SET enable_seqscan = off;
SELECT FROM ground_png(5, 16, 10) \gset
SELECT pg_stat_get_xact_numscans('ground_hulls'::regclass) > 0;
SQL
is( query('SELECT ground_png(5, 0, 0) IS NULL'), 't', 'a tile beyond the raster is null' );

done_testing();
