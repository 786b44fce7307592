import pytest

from qa.evidence.gather import gather
from qa.evidence.model import ASPECTS
from tests.records import fixed, record

PAGES = r"=300  \\$a320 pages"


def rda(content, media, carrier):
    sources = {"336": (content, "rdacontent"), "337": (media, "rdamedia"), "338": (carrier, "rdacarrier")}
    return "\n".join(rf"={tag}  \\$b{c}$2{source}" for tag, (codes, source) in sources.items() for c in codes.split())


def weighed(kind, *lines, aliases=None, format="marc21"):
    outcome = gather(record(*lines, kind=kind, format=format), aliases).outcome
    return [f"{'+'.join(outcome.codes(aspect))} {outcome.origin(aspect)}" for aspect in ASPECTS]


def test_a_value_that_two_witnesses_outvote_is_corrected():
    outcome = gather(record(fixed(), "=007  sd", rda("prm", "v", "sd"), kind="j")).outcome
    (media,) = outcome.media
    assert (media.code, media.origin, outcome.confidence) == ("s", "corrected", "high")
    assert [claim.spot.tag for claim in media.against] == ["337"]
    assert {"007", "338"} <= {claim.spot.tag for claim in media.support}


def test_one_witness_against_one_leaves_the_value_in_doubt():
    outcome = gather(record(fixed(), PAGES, rda("cri", "n", "nc"))).outcome
    assert (outcome.codes("content"), outcome.origin("content"), outcome.confidence) == (("cri",), "recorded", "low")


def test_the_fields_of_a_print_record_left_in_an_e_book_are_corrected():
    lines = (fixed(p23="o"), "=007  cr", PAGES, rda("txt", "n", "nc"))
    assert weighed("a", *lines) == ["txt recorded", "c corrected", "cr corrected"]


def test_a_further_carrier_brings_its_medium_unless_it_is_left_over():
    assert weighed("a", fixed(), PAGES, rda("txt prm", "n", "nc sd"))[1:] == ["n+s recorded", "nc+sd recorded"]
    assert weighed("a", fixed(p23="o"), rda("txt", "c", "nc cr"))[1:] == ["c recorded", "cr corrected"]


def test_content_that_the_leader_and_extent_rule_out_is_corrected():
    assert weighed("a", fixed(), PAGES, rda("prm", "n", "nc"))[0] == "txt corrected"


@pytest.mark.parametrize(
    ("kind", "lines", "codes"),
    [
        ("a", [fixed(), PAGES], ("txt sti", "n", "nc")),
        ("a", [fixed(), PAGES], ("sti", "n", "nc")),
        ("g", [fixed(p29="o", p33="v"), "=007  vz", "=007  cr"], ("tdi", "c v", "cr")),
        ("a", [fixed(), "=007  co", PAGES + "$e1 CD-ROM"], ("txt", "n c", "nc cd")),
        ("a", [fixed(), r"=006  m\\\\\o\\d\\\\\\\\", "=007  cr", PAGES], ("txt", "n", "nc")),
        ("e", [fixed(p29="o"), "=007  aj", "=007  cr"], ("crd", "c", "cr")),
        ("m", [fixed(p23="q", p26="a"), "=007  co"], ("txt", "c", "cd")),
        ("m", [fixed(p23="q", p26="g"), "=007  co"], ("tdi cop", "c", "cd")),
        ("o", [fixed(), "=007  vd", r"=300  \\$a1 videodisc"], ("tdf", "v", "vd")),
        ("g", [fixed(p33="s"), "=007  gs"], ("sti", "g", "gs")),
    ],
)
def test_sound_records_keep_what_they_record(kind, lines, codes):
    assert weighed(kind, *lines, rda(*codes)) == [f"{'+'.join(each.split())} recorded" for each in codes]


def test_a_malformed_008_outvotes_nothing():
    short = fixed(p23="o")[:-6]
    evidence = gather(record(short, "=007  cr", rda("txt", "n", "nc")))
    assert [(flaw.kind, flaw.value) for flaw in evidence.flaws] == [("length", "34")]
    assert evidence.said_by("008") == []
    assert evidence.outcome.codes("media") == ("n",)


@pytest.mark.parametrize(
    ("line", "place"),
    [("=007  xx", "007/00"), ("=007  sx", "007/01"), ("=006  m o d", "006"), (fixed(p23="9"), "008/23")],
)
def test_a_flaw_has_its_place(line, place):
    assert [str(flaw.spot) for flaw in gather(record(line, fixed())).flaws] == [place]


def test_fill_characters_say_nothing():
    evidence = gather(record(fixed(p23="|"), "=007  ||"))
    assert not evidence.flaws
    assert {claim.witness for claim in evidence.claims} == {"leader"}


def test_the_other_witnesses_choose_between_a_term_and_its_code():
    for field in (r"=336  \\$atext$bprm$2rdacontent", r"=336  \\$aperformed music$btxt$2rdacontent"):
        assert weighed("a", fixed(), field)[0] == "txt recorded"


def test_unspecified_and_unknown_values_are_inferred():
    lines = (fixed(), PAGES, r"=336  \\$atxet$2rdacontent", rda("", "z", "zu"))
    assert weighed("a", *lines) == ["txt inferred", "n inferred", "nc inferred"]


def test_a_mistyped_field_does_not_leave_the_main_content_out():
    lines = (fixed(), PAGES, r"=336  \\$atxet$2rdacontent", rda("sti", "n", "nc"))
    assert weighed("a", *lines)[0] == "sti+txt recorded"


def test_a_blank_form_of_item_decides_between_337_and_338():
    assert weighed("a", fixed(), PAGES, rda("txt", "h", "nc"))[1:] == ["n corrected", "nc recorded"]
    assert weighed("a", fixed(), PAGES, rda("txt", "n", "he"))[1:] == ["n recorded", "nc corrected"]


def test_a_carrier_gives_the_medium_that_is_not_recorded():
    assert weighed("j", rda("", "", "cr"))[1:] == ["c inferred", "cr recorded"]


@pytest.mark.parametrize("standard", ["videodisc", "vd"])
def test_a_local_word_is_read_through_its_alias(standard):
    field = r"=338  \\$aPeli en disco$2rdacarrier"
    assert weighed("g", field)[2] == " inferred"
    assert weighed("g", field, aliases={"peli en disco": standard})[2] == "vd recorded"


def test_area_0_terms_give_rda_codes():
    lines = (r"=336  \\$aImagen (en movimiento ; bidimensional)$2isbdcontent", r"=337  \\$avídeo$2isbdmedia")
    assert weighed("g", "=007  vd", *lines) == ["tdi recorded", "v recorded", "vd inferred"]


@pytest.mark.parametrize(("media", "content"), [("audio", "prm"), ("sin mediación", "ntm")])
def test_its_medium_says_which_music_is_meant(media, content):
    lines = (r"=336  \\$aMúsica$2isbdcontent", rf"=337  \\$a{media}$2isbdmedia")
    assert weighed("o", *lines)[0] == f"{content} recorded"


@pytest.mark.parametrize(
    ("kind", "lines", "expected"),
    [
        ("a", [r"=106  \\$ar", r"=215  \\$a1 vol. (240 p.)"], ["txt inferred", "n inferred", "nc inferred"]),
        ("a", [r"=106  \\$af", r"=215  \\$a3 vol."], ["tct inferred", "n inferred", "nc inferred"]),
        ("b", [r"=215  \\$a80 f."], ["txt inferred", "n inferred", "nc inferred"]),
        ("l", [r"=135  \\$adr"], ["txt inferred", "c inferred", "cr inferred"]),
        ("l", [r"=135  \\$abo"], ["cop inferred", "c inferred", "cd inferred"]),
        ("j", [r"=126  \\$ac"], ["prm inferred", "s inferred", "ss inferred"]),
        ("g", [r"=115  \\$ac   zah||||||||b||||"], ["tdi inferred", "v inferred", "vd inferred"]),
        ("a", [r"=130  \\$ae", r"=215  \\$a240 p."], ["txt inferred", "h inferred", "he inferred"]),
        (
            "a",
            [r"=200  1\$aT$bRessource électronique", r"=856  4\$uhttp://x"],
            ["txt inferred", "c inferred", "cr inferred"],
        ),
        (
            "a",
            [r"=181  \\$601$ai $bxxxe$ab $bxb2e", r"=182  \\$601$an", r"=183  \\$anga"],
            ["txt+sti recorded", "n recorded", "nc recorded"],
        ),
        ("j", [r"=203  \\$aMusique$bexécutée$caudio"], ["prm recorded", "s recorded", " inferred"]),
        (
            "j",
            [r"=126  \\$aa", r"=181  \\$cprm$2rdacontent", r"=182  \\$cv$2rdamedia", r"=215  \\$a1 disque sonore"],
            ["prm recorded", "s corrected", "sd inferred"],
        ),
    ],
)
def test_unimarc_has_witnesses_of_its_own(kind, lines, expected):
    assert weighed(kind, *lines, format="unimarc") == expected
