# What the tests that start their own servers share.
package Maptile;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(start_node load_layers doc_blocks fixture);

# A running server with maptile in its database "postgres", unless bare is set.
sub start_node {
    my ( $name, %options ) = @_;
    my $node = PostgreSQL::Test::Cluster->new($name);
    $node->init( extra => [ '--encoding=UTF8', '--no-locale' ], allows_streaming => $options{streaming} );
    $node->append_conf( 'postgresql.conf', "jit = off\nlog_statement = none\nshared_buffers = 128MB\n" );
    $node->start;
    $node->safe_psql( 'postgres', 'CREATE EXTENSION maptile CASCADE' ) if !$options{bare};
    return $node;
}

sub load_layers {
    my ( $node, @layers ) = @_;
    local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ( $node->host, $node->port, 'postgres' );
    system_or_bail( 'scripts/load-layers', @layers );
    return;
}

sub fixture {
    my ($name) = @_;
    return slurp_file("test/t/$name.sql");
}

# A page's SQL examples, each with the output that is shown after it, if any.
sub doc_blocks {
    my ($page) = @_;
    my $text = slurp_file($page);
    my @blocks;
    while ( $text =~ /^```sql\n (.*?) ^```\n (?: \n```text\n (.*?) ^```\n )?/gmsx ) {
        push @blocks, { sql => $1, output => $2 };
    }
    return @blocks;
}

1;
