#!/usr/bin/perl
# Covers of Natural Earth's land and rivers, against PostGIS tile by tile.
use strict;
use warnings;

use Maptile qw(start_node load_layers);
use Test::More;

my $node = start_node('covers');
load_layers( $node, qw(land rivers) );
sub query { my ($sql) = @_; return $node->safe_psql( 'postgres', $sql ) }

# PostGIS has no rule for tile edges, so the oracle asks about each tile's inside, drawn out to the
# pole in the first and last rows. ST_Transform would wrap the vertices that overshoot 180.
query(<<'SQL');
CREATE TABLE features AS
SELECT row_number() OVER () AS id, geom, ST_Transform(geom, 3857) AS metres
FROM (SELECT geom FROM land WHERE ST_IsValid(geom) UNION ALL SELECT geom FROM rivers) q
WHERE ST_XMin(geom) >= -180 AND ST_XMax(geom) <= 180 AND ST_YMin(geom) >= -90;
CREATE INDEX ON features USING gist (metres);
CREATE FUNCTION inside(z integer, x integer, y integer) RETURNS geometry RETURN (
  SELECT ST_MakeEnvelope(ST_XMin(e) + 1e-6, CASE y WHEN (1 << z) - 1 THEN -1e9 ELSE ST_YMin(e) + 1e-6 END,
                         ST_XMax(e) - 1e-6, CASE y WHEN 0 THEN 1e9 ELSE ST_YMax(e) - 1e-6 END, 3857)
  FROM ST_TileEnvelope(z, x, y) e);
SQL

for my $zoom ( 2, 5, 7 ) {
    is( query(<<"SQL"), 't|0|0', "covers at zoom $zoom are PostGIS's" );
CREATE TEMP TABLE grid AS SELECT tile($zoom, x, y) AS t, inside($zoom, x, y) AS box
  FROM generate_series(0, (1 << $zoom) - 1) x, generate_series(0, (1 << $zoom) - 1) y;
CREATE INDEX ON grid USING gist (box);
SELECT count(*) > 9000, count(*) FILTER (WHERE ours IS NULL), count(*) FILTER (WHERE theirs IS NULL)
FROM (SELECT id, t, true AS theirs
      FROM features, LATERAL (SELECT t FROM grid WHERE ST_Intersects(metres, box) OFFSET 0) g) a
FULL JOIN (SELECT id, tile_cover(geom, $zoom) AS t, true AS ours FROM features) b USING (id, t);
SQL
}

is( query(<<'SQL'), '0', 'a parent is covered exactly when one of its children is, for invalid land too' );
SELECT count(*) FROM (SELECT geom FROM land UNION ALL SELECT geom FROM rivers) q
WHERE ARRAY(SELECT tile_cover(geom, 9)) <> ARRAY(SELECT DISTINCT tile_parent(tile_cover(geom, 10)) ORDER BY 1);
SQL

is( query(<<'SQL'), '1705191|1705191|1705191', 'Great Britain at zoom 16 is listed, counted and compacted alike' );
SELECT (SELECT count(*) FROM (SELECT tile_cover(geom, 16)) q), tile_count(geom, 16),
       (SELECT sum(4 ^ (16 - tile_z(t))) FROM tile_cover_compact(geom, 16) t)
FROM (SELECT (ST_Dump(geom)).geom FROM land WHERE geom && ST_Point(-1, 52, 4326)) q
WHERE ST_Intersects(geom, ST_Point(-1, 52, 4326));
SQL

is( query(<<'SQL'), 't', 'the exact filter gives the cover, whichever side of a join the features are on' );
CREATE TEMP TABLE tiles AS SELECT tile_children('2/2/1', 7) AS t;
SELECT want = ARRAY(SELECT (id, t) FROM tiles, LATERAL (SELECT id FROM land WHERE tile_intersects(geom, t) OFFSET 0) q
                    ORDER BY id, t)
   AND want = ARRAY(SELECT (id, t) FROM land, LATERAL (SELECT t FROM tiles WHERE tile_intersects(geom, t) OFFSET 0) q
                    WHERE geom && tile(2, 2, 1) ORDER BY id, t)
FROM (SELECT ARRAY(SELECT (id, t) FROM land, tile_cover(geom, 7) t WHERE t <@ '2/2/1' ORDER BY id, t)) w(want);
SQL

done_testing();
