#!/usr/bin/perl
# Runs the examples of each page in order, on the demo's tables, and checks the output that is shown.
use strict;
use warnings;

use Maptile qw(start_node load_layers doc_blocks);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('docs');
load_layers( $node, qw(places land rivers) );

sub without_blank_ends { my ($text) = @_; return $text =~ s/[ ]+$//gmrx =~ s/\n+\z//rx }

# The sharding recipe has a test of its own.
for my $page ( 'README.md', grep { !/sharding/x } glob 'docs/*.md' ) {
    $node->safe_psql( 'template1', 'DROP DATABASE IF EXISTS page; CREATE DATABASE page TEMPLATE postgres' );
    for my $block ( doc_blocks($page) ) {
        my ( $status, $output, $errors ) =
          $node->psql( 'page', "\\pset format aligned\n\\pset tuples_only off\n\\pset footer off\n$block->{sql}" );
        my $name = "$page: " . ( split /\n/x, $block->{sql} )[0];
        is( "$status " . $errors =~ s/.*NOTICE.*\n?//grx, '0 ',                  "$name runs" );
        is( without_blank_ends($output), without_blank_ends( $block->{output} ), "$name prints what is shown" )
          if defined $block->{output};
    }
}

my $reference = slurp_file('docs/reference.md');
my @functions = split /\n/x, $node->safe_psql( 'postgres', <<'SQL' );
SELECT DISTINCT proname FROM pg_proc p WHERE proname LIKE 'tile%' AND proargnames IS NOT NULL
  AND p.oid NOT IN (SELECT oprcode FROM pg_operator UNION ALL SELECT castfunc FROM pg_cast);
SQL
cmp_ok( scalar @functions, '>', 50, 'the public functions are known' );
is_deeply( [ grep { $reference !~ /`$_\(/x } @functions ], [], 'the reference has them all' );

done_testing();
