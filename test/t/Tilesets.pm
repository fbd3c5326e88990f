# What the tests of publishing share: a table of three cities, published with a cache as "map".
package Tilesets;

use strict;
use warnings;

use Exporter 'import';
use Maptile qw(fixture);

our @EXPORT_OK = qw(make_towns publish_towns rename_town);

sub make_towns {
    my ($node) = @_;
    $node->safe_psql( 'postgres', fixture('tilesets') . <<'SQL' );
CREATE TABLE towns (id integer PRIMARY KEY, name text, geom geometry(Point, 4326));
SQL
    return;
}

sub publish_towns {
    my ($node) = @_;
    make_towns($node);
    $node->safe_psql( 'postgres', <<'SQL' );
INSERT INTO towns VALUES (1, 'Berlin', place(13.4, 52.5)), (2, 'Paris', place(2.35, 48.85)), (3, 'Lima', place(-77, -12));
SELECT tile_publish('map', '["towns"]', '{"cache": true}');
SQL
    return;
}

# A statement that gives a town a name that it has not had. It touches three of audit()'s seven tiles.
sub rename_town {
    my ($id) = @_;
    return "UPDATE towns SET name = md5(name) WHERE id = $id;";
}

1;
