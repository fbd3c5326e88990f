#!/usr/bin/perl
# White space and vector tiles' text in databases that are not UTF-8.
use strict;
use warnings;

use Maptile qw(start_node);
use Test::More;

my $node = start_node( 'encodings', bare => 1 );

# A tile whose layer, key and value are each "a", U+00E9, U+0416, U+3042, a stray byte and a NUL.
my $text = '0a' . '61c3a9d096e38182ff00';
my $tile = "\\x1a2c0a${text}1a${text}220c0a${text}120412020000";

# In hex: a space that the encoding has, a letter that ends like some space, and what the text becomes.
for (
    [ 'LATIN1',    'a0',     'c2a0',         '61e93f3f3f3f' ],
    [ 'KOI8R',     '9a',     'a0',           '613ff63f3f3f' ],
    [ 'EUC_JP',    'a1a1',   'b0a1a1a1b0a1', '618fabb1a7a8a4a23f3f' ],
    [ 'SQL_ASCII', 'efbbbf', 'c3a0',         '61c3a9d096e381823f3f' ],
  )
{
    my ( $encoding, $space, $letter, $converted ) = @{$_};
    $node->safe_psql( 'postgres', qq{CREATE DATABASE "$encoding" ENCODING '$encoding' TEMPLATE template0} );
    $node->safe_psql( $encoding,  <<'SQL' );
CREATE EXTENSION maptile CASCADE;
CREATE FUNCTION unhex(hex text) RETURNS text RETURN convert_from(decode(hex, 'hex'), getdatabaseencoding());
SQL
    is( $node->safe_psql( $encoding, <<"SQL" ), '3/4/2|3/4/2|3/4/2|', "$encoding: spaces go, and letters stay" );
SELECT (s || '3/4/2' || s || s)::tile, tile_from_quadkey(s || ' 120'), tile_from_url('/120' || s, '/{q}'),
       tile_from_url('/120' || unhex('$letter'), '/{q}')
FROM unhex('$space') s
SQL
    is( $node->safe_psql( $encoding, <<"SQL" ), 't|t', "$encoding: a tile's text is converted" );
SELECT layer = s, properties = jsonb_build_object(s, s) FROM tile_features('$tile'), unhex('$converted') s
SQL
}

done_testing();
