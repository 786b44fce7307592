import pytest

from qa.marc import description
from qa.solr.documents import document_id, filing_key
from tests.records import fixed, record


@pytest.mark.parametrize(
    ("line", "shown", "filed"),
    [
        ("=245  14$aThe sea :$ba history /$cby A. Reed.", "The sea : a history", "sea : a history"),
        ("=245  14$aThe sea$ba history$cby A. Reed", "The sea : a history", "sea : a history"),
        ("=245  00$aMass$h[sound recording] =$bMisa.", "Mass = Misa", "Mass = Misa"),
        ("=245  00$aAtlas$nPart 2$pRivers", "Atlas. Part 2. Rivers", "Atlas. Part 2. Rivers"),
        ("=245  00$a\x98Der\x9c Fluss", "Der Fluss", "Fluss"),
        ("=245  00$a<<Der>> Fluss", "Der Fluss", "Fluss"),
        ("=245  04$aHistory of the U.S.", "History of the U.S.", "History of the U.S."),
        ("=245  03$aL'été.", "L'été", "été"),
        ("=245  00$kPapers,$f1900-1950.", "Papers, 1900-1950", "Papers, 1900-1950"),
        ("=500  00$aNo title here", "", ""),
    ],
)
def test_titles(line, shown, filed):
    one = record(line)
    assert description.title(one) == shown
    assert description.titles(one) == (shown, filed)


@pytest.mark.parametrize(
    ("lines", "year"),
    [
        ([fixed(p7="1984"), r"=260  \\$c1990."], 1984),
        ([fixed(p7="198u"), r"=260  \\$c[c1987]"], 1987),
        ([fixed(p7="198u")], 1980),
        ([fixed(p7="9999")], None),
        ([fixed(p6="b1200")], None),
        ([r"=264  \1$c2021"], 2021),
    ],
)
def test_year(lines, year):
    assert description.year(record(*lines)) == year


def test_marc_21_facts():
    one = record(
        fixed(p0="981231", p35="spa"),
        r"=020  \\$a0-8044-2957-X (pbk.)",
        r"=020  \\$a9780804429573",
        r"=040  \\$aSpMaBN$bspa",
        r"=041  1\$aspaeng$afre$hger",
        r"=110  1\$aEspaña$bMinisterio de Cultura$eeditor",
    )
    assert description.author(one) == "España. Ministerio de Cultura"
    assert description.languages(one) == ["spa", "eng", "fre"]
    assert description.isbns(one) == ["9780804429573"]
    assert (description.cataloguing_source(one), description.year_entered(one)) == ("SpMaBN", 1998)


def test_unimarc_facts_come_from_its_own_fields():
    one = record(
        r"=010  \\$a2-07-036002-4",
        r"=100  \\$a20040315d1972    m  y0frey50      ba",
        r"=101  0\$afre",
        "=200  1\\$a\x88L'\x89étranger$bTexte imprimé$eroman$fAlbert Camus",
        r"=700  \1$aCamus$bAlbert$f1913-1960$4070",
        r"=801  \3$aFR$bAbes",
        r"=801  \0$aFR$bFR-751131015",
        format="unimarc",
    )
    assert description.titles(one) == ("L'étranger : roman", "étranger : roman")
    assert description.author(one) == "Camus, Albert, 1913-1960"
    assert (description.year(one), description.year_entered(one), description.languages(one)) == (1972, 2004, ["fre"])
    assert (description.isbns(one), description.cataloguing_source(one)) == (["9782070360024"], "FR-751131015")


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        (r"=100  1\$aReed, Ann B.$d1946-$eauthor", "Reed, Ann B., 1946-"),
        (r"=100  1\$aReed, A.$q(Ann),$d1946-2001.", "Reed, A. (Ann), 1946-2001"),
        (r"=100  0\$aAlfonso$bX,$cRey de Castilla.", "Alfonso X, Rey de Castilla"),
        (r"=110  1\$aChile.$bCongreso.$bSenado.", "Chile. Congreso. Senado"),
        (r"=111  2\$aMap Forum$n(3rd :$d1999 :$cLima)", "Map Forum (3rd : 1999 : Lima)"),
    ],
)
def test_author(line, heading):
    assert description.author(record(line)) == heading


def test_links_are_web_addresses_with_copies_first():
    one = record(
        "=856  41$3Table of contents$uhttp://example.org/toc",
        "=856  40$uHTTPS://example.org/copy$ujavascript:alert(1)$uftp://example.org$u//example.org$uhttp:///x",
    )
    assert description.links(one) == [
        ("HTTPS://example.org/copy", "", True),
        ("http://example.org/toc", "Table of contents", False),
    ]


def test_filing_ignores_case_accents_and_punctuation():
    assert filing_key("¿Łódź, «Æneid» — Straße?") == "lodz aeneid strasse"
    assert filing_key(" [U.S. -- maps] : ... 1-2. ") == "u s maps 1 2"


def test_only_ids_that_solr_cannot_hold_are_changed():
    assert document_id("(OCoLC) 12/3") == "(OCoLC) 12/3"
    changed = {document_id(id) for id in ("a\x01", "a\x02", "a" * 40_000, "a" * 40_001)}
    assert len(changed) == 4
    assert all(id.isprintable() and document_id(id) == id for id in changed)
