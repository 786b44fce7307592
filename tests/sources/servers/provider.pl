# Catmandu's OAI-PMH provider on loopback: provider.pl PORT RECORDS.json
use FindBin;
use lib $FindBin::Bin;
use Catmandu;
use Dancer ':syntax';
use Dancer::Plugin::Catmandu::OAI;

Catmandu->config({ store => { catalogue => { package => '+Listed', options => { path => $ARGV[1] } } } });
set server => '127.0.0.1', port => $ARGV[0], charset => 'UTF-8', apphandler => 'Standalone';

oai_provider '/oai',
    store                => 'catalogue',
    repositoryName       => 'Test',
    repositoryIdentifier => 'library.example',
    delimiter            => ':',
    sampleIdentifier     => 'oai:library.example:b1',
    earliestDatestamp    => '2001-01-01T00:00:00Z',
    deletedRecord        => 'persistent',
    datestamp_field      => 'changed',
    limit                => 3,
    deleted              => sub { !$_[0]{marc} },
    sets                 => [ map { { setSpec => $_, setName => $_, cql => "set = $_" } } qw(print online) ],
    metadata_formats     => [ {
        metadataPrefix    => 'marc21',
        schema            => 'http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd',
        metadataNamespace => 'http://www.loc.gov/MARC21/slim',
        template          => "$FindBin::Bin/marc21.tt",
    } ];

Dancer->dance;
