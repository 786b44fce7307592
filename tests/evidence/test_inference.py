"""Records without 336-338. Each case is Leader/06, the fields, and the content, media, carrier and confidence."""

import pytest

from qa.evidence.gather import gather
from qa.evidence.model import ASPECTS
from tests.records import fixed, record

BLANK, ONLINE, VIDEO = fixed(), fixed(p23="o"), fixed(p33="v")
LINK, OTHER_VERSION = r"=856  40$uhttps://example.org/1", r"=856  41$uhttps://example.org/1"
FILE_006 = r"=006  m\\\\\o\\d\\\\\\\\"


def extent(text):
    return rf"=300  \\$a{text}"


def inferred(kind, *lines):
    outcome = gather(record(*lines, kind=kind)).outcome
    return " ".join("+".join(outcome.codes(aspect)) or "-" for aspect in ASPECTS), outcome.confidence


CASES = {
    "book": ("a", [BLANK, extent("xii, 320 p. ;$c24 cm")], "txt n nc", "high"),
    "book without an extent": ("a", [BLANK], "txt n nc", "medium"),
    "plates and maps do not make a map": ("a", [BLANK, extent("90 p., 2 folded maps")], "txt n nc", "high"),
    "a preliminary leaf": ("a", [BLANK, extent("1 leaf, 450 pages")], "txt n nc", "high"),
    "leaflet": ("a", [BLANK, extent("1 folded sheet (6 pages)")], "txt n nb", "high"),
    "single leaf": ("t", [BLANK, extent("1 leaf")], "txt n nb", "medium"),
    "eleven leaves": ("t", [BLANK, extent("11 leaves")], "txt n nc", "medium"),
    "braille": ("a", [fixed(p23="f"), extent("2 v. of braille")], "tct n nc", "high"),
    "braille music": ("c", [fixed(p23="f"), extent("1 score (40 pages)")], "tcm n nc", "high"),
    "e-book": ("a", [ONLINE, "=007  cr", extent("1 online resource (320 pages)")], "txt c cr", "high"),
    "scanned book": ("a", [fixed(p23="s"), "=007  cr", extent("320 p."), LINK], "txt c cr", "high"),
    "e-book older than its code": (
        "a",
        [BLANK, "=007  cr", r"=245  00$aT$h[electronic resource]", extent("320 p."), LINK],
        "txt c cr",
        "high",
    ),
    "an 856 alone": ("a", [BLANK, extent("320 p."), LINK], "txt n nc", "high"),
    "an 856 and nothing else": ("a", [LINK], "txt n nc", "low"),
    "print with the 006 and 007 of its online version": (
        "a",
        [BLANK, FILE_006, "=007  cr", extent("320 p."), OTHER_VERSION],
        "txt n nc",
        "medium",
    ),
    "book with a CD-ROM": ("a", [BLANK, "=007  co", extent("320 p. +$e1 CD-ROM")], "txt n nc", "high"),
    "book with a CD, in $a": ("a", [BLANK, "=007  sd", extent("320 p. + 1 sound disc")], "txt n nc", "high"),
    "score with a CD in a second 300": (
        "c",
        [BLANK, "=007  sd", extent("1 score (40 p.)"), extent("1 sound disc")],
        "ntm n nc",
        "high",
    ),
    "microfiche of a book": ("a", [fixed(p23="b"), "=007  he", extent("320 p.")], "txt h he", "high"),
    "microfilm told by its 533": (
        "a",
        [BLANK, extent("v."), r"=533  \\$aMicroform.$e12 microfilm reels"],
        "txt h hd",
        "medium",
    ),
    "microform of no stated kind": ("a", [BLANK, r"=245  00$aT$h[microform]", extent("320 p.")], "txt h -", "low"),
    "map": ("e", [fixed(p25="a"), "=007  aj", extent("1 map")], "cri n nb", "high"),
    "map on two sheets": ("e", [BLANK, extent("1 map on 2 sheets")], "cri n nb", "high"),
    "atlas": ("e", [fixed(p25="e"), "=007  ad", extent("1 atlas (90 p.)")], "cri n nc", "high"),
    "globe": ("e", [fixed(p25="d"), "=007  dc", extent("1 globe")], "crf n nr", "high"),
    "map on microfiche": ("e", [fixed(p29="b"), "=007  aj", "=007  he", extent("1 map")], "cri h he", "high"),
    "online map": ("e", [fixed(p29="o"), "=007  aj", "=007  cr", extent("1 map")], "cri c cr", "medium"),
    "map data on disc": ("e", [fixed(p29="q"), "=007  co", extent("2 CD-ROMs")], "crd c cd", "medium"),
    "music CD": ("j", [BLANK, "=007  sd", extent("1 sound disc")], "prm s sd", "high"),
    "music CD coded as electronic": ("j", [fixed(p23="q"), "=007  co", "=007  sd", extent("1 CD")], "prm s sd", "high"),
    "recording on an unknown carrier": ("j", [BLANK], "prm s -", "low"),
    "recording catalogued as a book": ("a", [BLANK, extent("1 sound disc")], "prm s sd", "low"),
    "reading catalogued as a book": (
        "a",
        [BLANK, extent("8 sound discs"), r"=511  0\$aRead by the author."],
        "spw s sd",
        "medium",
    ),
    "old description of a disc": ("j", [BLANK, extent("2 s.$c12 in.$b33 1/3 rpm")], "prm s sd", "high"),
    "speech or birdsong": ("i", [BLANK, "=007  ss", extent("4 sound cassettes")], "spw s ss", "medium"),
    "audiobook": ("i", [fixed(p30="f"), "=007  ss", extent("4 sound cassettes")], "spw s ss", "high"),
    "birdsong": ("i", [fixed(p30="s"), "=007  sd", extent("1 audio disc")], "snd s sd", "high"),
    "streaming audio": (
        "j",
        [ONLINE, "=007  sz", "=007  cr", extent("1 online resource (1 h 5 min)")],
        "prm c cr",
        "high",
    ),
    "DVD": ("g", [VIDEO, "=007  vd", extent("1 videodisc (DVD) +$e1 booklet")], "tdi v vd", "high"),
    "streaming video": ("g", [fixed(p29="o", p33="v"), "=007  vz", "=007  cr"], "tdi c cr", "high"),
    "film": ("g", [fixed(p33="m"), "=007  mr", extent("2 film reels")], "tdi g mr", "high"),
    "slides": ("g", [fixed(p33="s"), "=007  gs", extent("24 slides")], "sti g gs", "high"),
    "poster": ("k", [fixed(p33="i"), "=007  kk", extent("1 poster ;$c60 cm")], "sti n nb", "high"),
    "poster with a link": ("k", [fixed(p33="i"), extent("1 poster ;$c60 cm"), LINK], "sti n nb", "medium"),
    "picture that has no size but a link": ("k", [fixed(p33="i"), extent("1 poster"), LINK], "sti c cr", "medium"),
    "cardboard disc": ("k", [fixed(p33="n"), "=007  ko", extent("1 mechanical cardboard disc")], "sti n no", "medium"),
    "board game": ("r", [fixed(p33="g"), extent("1 game (1 board, 54 cards)")], "tdf n nr", "medium"),
    "video game": ("m", [fixed(p23="q", p26="g"), "=007  co", extent("1 computer disc")], "cop c cd", "high"),
    "dataset": ("m", [fixed(p23="o", p26="a"), "=007  cr"], "cod c cr", "medium"),
    "text coded as a computer file": ("m", [fixed(p23="o", p26="d"), "=007  cr"], "txt c cr", "high"),
    "online file of no stated type": ("m", [ONLINE, "=007  cr"], "- c cr", "low"),
    "kit": ("o", [BLANK, extent("1 book (30 p.) +$e1 videodisc")], "txt+tdi n+v nc+vd", "low"),
    "archive": ("p", [BLANK, extent("23 linear ft.")], "- n -", "low"),
    "nothing to go by": ("?", [], "- - -", "low"),
}


@pytest.mark.parametrize(("kind", "lines", "codes", "confidence"), CASES.values(), ids=CASES)
def test_what_the_witnesses_add_up_to(kind, lines, codes, confidence):
    assert inferred(kind, *lines) == (codes, confidence)


@pytest.mark.parametrize(
    ("kind", "text", "carrier"),
    [
        ("j", "1 disco sonoro (45 min)", "sd"),
        ("j", "2 casetes", "ss"),
        ("g", "1 videocasete (VHS)", "vf"),
        ("a", "1 RECURSO EN LINEA (30 págs.)", "cr"),
        ("a", "3 microfichas", "he"),
        ("a", "[1] h.", "nb"),
        ("a", "1 recurs en línia", "cr"),
        ("a", "4 microfitxes", "he"),
        ("j", "1 disc sonor", "sd"),
        ("g", "1 vidéocassette", "vf"),
        ("j", "1 disque compact (1 h 20 min 47 s)", "sd"),
        ("a", "1 ressource en ligne", "cr"),
        ("e", "1 carte", "nb"),
        ("a", "120 carte", "nc"),
        ("e", "3 Karten auf 2 Blatt", "nb"),
        ("j", "1 Schallplatte", "sd"),
        ("a", "1 Online-Ressource (xvii, 90 Seiten)", "cr"),
        ("a", "1 CD", "cd"),
        ("a", "75 reels", "hd"),
        ("j", "2 audiocassette", "ss"),
        ("a", "2 microschede", "he"),
        ("j", "1 cassete sonoro", "ss"),
        ("a", "1 recurso em linha", "cr"),
        ("a", "300 p. on 4 microfiches", "he"),
        ("m", "1 disc (CD-ROM)", "cd"),
    ],
)
def test_the_extent_is_understood_in_seven_languages(kind, text, carrier):
    assert inferred(kind, extent(text))[0].endswith(carrier)


@pytest.mark.parametrize(
    ("kind", "gmd", "media"),
    [
        ("a", "[Recurso electrónico] :", "c"),
        ("a", "[Ressource électronique]", "c"),
        ("a", "[Mikroform]", "h"),
        ("a", "[Enregistrament sonor]", "s"),
        ("a", "[Videoregistrazione]", "v"),
        ("a", "[Registo vídeo]", "v"),
        ("a", "[Texto impreso]", "n"),
    ],
)
def test_so_is_the_gmd(kind, gmd, media):
    assert inferred(kind, BLANK, f"=245  00$aTitle$h{gmd}")[0].split()[1] == media


def test_each_value_names_its_witnesses():
    lines = (VIDEO, "=007  vf", r"=245  00$aT$h[videorecording]", extent("1 videodisc"))
    (carrier,) = gather(record(*lines, kind="g")).outcome.carrier
    assert (carrier.code, carrier.origin) == ("vd", "inferred")
    assert "300 $a" in [str(claim.spot) for claim in carrier.support]
    assert [(str(claim.spot), claim.says.es) for claim in carrier.against] == [("007/00-01", "casete de video")]
