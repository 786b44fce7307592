"""Records that are right, however odd they look, and the rulings where the standards disagree."""

import pytest

from tests.records import fixed
from tests.rules.judging import findings, isbd, rda, reported

LINK = r"=856  40$uhttps://example.org/a"
ONLINE, ONLINE_VISUAL = fixed(p23="o"), fixed(p29="o")
CR = r"=007  cr\|||||||||||"

SOUND = {
    "an illustrated book": ("am", rda("txt sti", "n", "nc")),
    "an atlas with text": ("em", r"=007  ad\canzn", rda("txt cri", "n", "nc")),
    "a video game": ("mm", fixed(p23="q", p26="g"), "=007  co", rda("tdi cop", "c", "cd")),
    "a concert video": ("gm", "=007  vd", rda("prm tdi", "v", "vd")),
    "streaming video": ("gm", ONLINE_VISUAL, "=007  vz", CR, rda("tdi", "c", "cr"), LINK),
    "streaming video that says video": ("gm", ONLINE_VISUAL, "=007  vz", CR, rda("tdi", "v c", "cr"), LINK),
    "streaming audio": ("jm", ONLINE, "=007  sz", CR, rda("prm", "c", "cr"), LINK),
    "streaming audio that says audio": ("im", ONLINE, "=007  sr", CR, rda("spw", "s c", "cr"), LINK),
    "a digitised disc": ("jm", ONLINE, "=007  sd", CR, r"=300  \\$a1 sound disc", rda("prm", "c", "cr"), LINK),
    "a map online": ("em", ONLINE_VISUAL, "=007  aj", CR, r"=300  \\$a1 map", rda("cri", "c", "cr"), LINK),
    "a map on microfiche": ("em", fixed(p29="b"), "=007  aj", "=007  he", rda("cri", "h", "he")),
    "a picture online": ("km", ONLINE_VISUAL, "=007  kh", CR, rda("sti", "c", "cr"), LINK),
    "a score on microfilm": ("cm", fixed(p23="a"), "=007  qu", "=007  hd", rda("ntm", "h", "hd")),
    "a microfiche described as its original": (
        "am", fixed(p23="b"), "=007  he", r"=300  \\$a96 p. ;$c24 cm.", rda("txt", "h", "he"),
    ),
    "a book with a CD-ROM": ("am", "=007  co", r"=300  \\$a96 p. +$e1 CD-ROM", rda("txt", "n", "nc")),
    "a book that records its CD-ROM": ("am", "=007  co", r"=300  \\$a96 p. +$e1 CD-ROM", rda("txt", "n c", "nc cd")),
    "a score with a CD": ("cm", "=007  sd", r"=300  \\$a1 score +$e1 audio disc", rda("ntm", "n", "nc")),
    "a CD with its booklet": ("jm", "=007  sd", r"=300  \\$a1 audio disc +$e1 booklet", rda("prm txt", "s n", "sd nc")),
    "print with an 856": ("am", fixed(), rda("txt", "n", "nc"), LINK),
    "print with a 006 and 007 for its online version": (
        "as", fixed(), r"=006  m\\\\\o\\d\\\\\\\\", CR, rda("txt", "n", "nc"), LINK,
    ),
    "a DVD coded as direct electronic": ("gm", fixed(p29="q"), "=007  vd", rda("tdi", "v", "vd")),
    "a bound map": ("em", "=007  aj", rda("cri", "n", "nc")),
    "a kit": ("om", "=007  ss", rda("tdf", "n", "nr")),
    "an archive": ("pc", rda("sti", "n", "nb")),
    "an article": ("ab", r"=040  \\$erda", rda("txt", "n")),
    "slides": ("gm", fixed(p33="s"), "=007  gs", rda("sti", "g", "gs")),
    "transparencies of text": ("gm", "=007  gt", rda("txt", "g", "gt")),
    "braille": ("am", fixed(p23="f"), "=007  fb", rda("tct", "n", "nc")),
    "a fill character": ("am", fixed(p23="|"), "=007  c|", rda("txt", "c", "cd")),
    "unspecified values": ("jm", "=007  sd", rda("zzz", "z", "zu")),
    "other values": ("am", ONLINE, CR, rda("xxx", "x", "cz")),
    "a local list": ("am", rda("txt", "n", "nc"), r"=338  \\$apaperback$2local"),
    "a URI alone": ("am", r"=336  \\$0http://rdaregistry.info/termList/RDAContentType/1020$2rdaco"),
    "German terms": (
        "am", r"=040  \\$bger", r"=337  \\$aohne Hilfsmittel zu benutzen$bn$2rdamedia/ger",
        r"=338  \\$aBand$2rdacarrier",
    ),
    "a language with no published terms": ("am", r"=040  \\$bwel", r"=338  \\$acyfrol$bnc$2rdacarrier"),
}  # fmt: skip


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_record_has_no_error_or_warning(name):
    (kind, level), *lines = SOUND[name]
    assert reported(*lines, kind=kind, level=level) == []


def test_a_reproduction_without_its_own_007_is_only_asked_for_it():
    assert reported(ONLINE_VISUAL, "=007  aj", rda("cri", "c", "cr"), LINK, kind="e") == ["warning 007-missing 007"]


def test_text_under_leader_m_is_a_warning_against_the_leader():
    assert reported(ONLINE, CR, rda("txt", "c", "cr"), LINK, kind="m") == ["warning leader-computer-file-outdated LDR"]


def test_a_book_of_pictures_coded_as_language_material_passes():
    assert reported(r"=300  \\$a48 pages", rda("sti", "n", "nc")) == []


def test_a_record_from_before_rda_gets_one_note():
    lines = (r"=007  sd\bsmennmplud", r"=245  10$aBlues$h[sound recording]", r"=300  \\$a1 sound disc")
    assert [(f.severity, f.rule) for f in findings(*lines, kind="j")] == [("info", "field-not-recorded")]


RULINGS = [
    ("g", "Imagen (en movimiento ; bidimensional) : proyectada"),
    ("g", "Imagen (movimiento ; bidimensional) : proyectado"),
    ("g", "Imagen (en movimiento ; bidimensional) : vídeo"),
    ("g", "Imagen (movimiento ; bidimensional) : video"),
    ("g", "Imagen (fija ; bidimensional ; visual). Texto (visual) : proyectado"),
    ("j", "Música (interpretada) : audio"),
    ("j", "Música (interpretada) : electrónica"),
    ("j", "Música (interpretado) : electrónico"),
    ("i", "Palabra hablada : audio"),
    ("i", "Sonidos : audio"),
    ("e", "Imagen (cartográfico ; fija ; bidimensional ; visual) : sin mediación"),
    ("e", "Imagen (cartográfica ; fija ; tridimensional ; visual) : sin mediación"),
    ("e", "Imagen (cartográfica ; fija ; bidimensional ; visual ; táctil) : sin mediación"),
    ("e", "Objeto (cartográfico ; visual) : sin mediación"),
    ("k", "Imagen (fija ; bidimensional ; visual ; táctil ; olfativa) : sin mediación"),
    ("k", "Imagen (fija ; tridimensional ; visual) : estereográfico"),
    ("r", "Imagen (fija ; tridimensional ; visual) : sin mediación"),
    ("r", "Objeto (visual) : sin mediación"),
    ("a", "Movimiento (notado ; visual) : sin mediación"),
    ("a", "Imagen (fija ; bidimensional ; visual). Texto (visual) : sin mediación"),
    ("a", "Música (notada ; visual). Texto (visual) : sin mediación"),
    ("m", "Conjunto de datos : electrónico"),
    ("o", "Múltiples formas de contenido : múltiples medios"),
    ("p", "Múltiples formas del contenido : múltiples medios"),
    ("o", "Otra forma del contenido : otros medios"),
    ("o", "Otras formas del contenido : otros medios"),
]


@pytest.mark.parametrize("profile", ["auto", "isbd", "isbd-2009", "bne"])
@pytest.mark.parametrize(("kind", "statement"), RULINGS)
def test_every_wording_of_the_standards_is_accepted(kind, statement, profile):
    found = findings(r"=040  \\$bspa", isbd(statement), kind=kind, profile=profile)
    assert {finding.rule for finding in found} <= {"007-missing", "bne-exceptional-term"}


@pytest.mark.parametrize(("profile", "warned"), [("isbd", True), ("bne", True), ("isbd-2009", False), ("auto", False)])
def test_notated_music_needs_its_sense_in_the_2011_edition(profile, warned):
    found = reported(isbd("Música (notada) : sin mediación"), kind="c", profile=profile)
    assert found == (["warning qualifier-missing 336"] if warned else [])


def test_the_order_of_the_media_is_free():
    book, disc = "Texto (visual) : sin mediación", "Música (interpretada) : audio"
    assert findings(isbd(book, disc), profile="isbd") == findings(isbd(disc, book), profile="isbd") == ()


def test_a_form_repeated_for_each_medium_is_no_duplicate():
    assert findings(isbd("Texto (visual) : electrónico", "Texto (visual) : sin mediación"), profile="isbd") == ()


def test_the_type_of_file_is_read_from_008_26():
    lines = (CR, rda("cop", "c", "cr"), LINK)
    assert reported(fixed(p23="o", p26="b"), *lines, kind="m") == []
    assert reported(fixed(p23="o", p26="a"), *lines, kind="m") == ["warning content-contradicts-type 336"]


def test_the_code_for_audio_is_s():
    assert reported(r"=337  \\$aaudio$bbs$2rdamedia", "=007  sd", kind="j") == ["error code-unknown 337"]


def test_a_record_in_rda_is_sound_under_bne():
    assert findings(rda("txt", "n", "nc"), profile="bne") == ()


def test_a_record_in_area_0_needs_no_carrier_whatever_its_040_says():
    assert findings(r"=040  \\$bspa$erda", isbd("Texto (visual) : sin mediación")) == ()


def test_an_absent_media_type_means_unmediated_only_in_2009():
    assert findings(isbd("Texto"), profile="isbd-2009") == ()
    assert reported(ONLINE, isbd("Texto"), profile="isbd-2009")[:1] == ["warning field-missing 337"]
    assert reported(isbd("Texto (visual)"), profile="isbd") == ["warning field-missing 337"]
