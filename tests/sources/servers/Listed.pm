# Records in a JSON file, for Catmandu's provider to search. Debian's searchable stores all need a server.
package Listed;
use Catmandu::Sane;
use Catmandu::Hits;
use JSON::PP;
use Moo;

has path => (is => 'ro');

sub bag    { shift }
sub id_key { '_id' }

sub search {
    my ($self, %asked) = @_;
    open my $file, '<:raw', $self->path;
    my @found = @{ decode_json(do { local $/; <$file> }) };
    if (my ($from) = $asked{cql_query} =~ /changed >= "(.*?)"/) { @found = grep { $_->{changed} ge $from } @found }
    if (my ($set) = $asked{cql_query} =~ /set = (\w+)/)         { @found = grep { $_->{set} eq $set } @found }
    my ($start, $limit) = ($asked{start} // 0, $asked{limit});
    my @page = grep {defined} @found[ $start .. $start + $limit - 1 ];
    Catmandu::Hits->new(start => $start, limit => $limit, total => scalar @found, hits => \@page);
}

1;
