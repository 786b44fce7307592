"""Item types and holdings as witnesses, and the rule on them."""

import json

import pytest

import qa
from qa.enrich.checker import Checker
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from qa.settings.presets import presets
from tests.learning.catalogue import AS_BOOK, BOOK, VIDEO, VIDEODISC, checker, holdings, title, titles, typed
from tests.records import as_file, fixed, leader

RULE = "item-type-contradicts-record"
DEFINED = """
[item_types."942$c"]
FILM7 = { carrier = "videodisc", content = "two-dimensional moving image", subformat = "blu-ray" }
DVD = {}
LLIB = { content = "text", carrier = "volume" }
WEB = { content = "text", carrier = "online resource", records = 85, of = 88 }
RARE = { media = "video", records = 6 }
"""
LINK = r"=856  40$uhttps://example.org/tides"


def severities(result):
    return [finding.severity for finding in result.findings if finding.rule == RULE]


def safe_tags(result):
    return {edit.field.tag for finding in result.findings if finding.safe for edit in finding.edits}


def preset(name):
    given = presets()[name].input
    return InputSettings(item_types=tuple(given["item_types"]), online_when=tuple(given.get("online_when", ())))


@pytest.mark.parametrize(
    ("system", "line"),
    [
        ("koha", r"=942  \\$cDVD"),
        ("koha", r"=952  \\$aMAIN$ydvd$p3100"),
        ("symphony", r"=949  \\$aPN1997$tVIDEO-DVD"),
        ("symphony", r"=999  \\$aPN1997$tDVD"),
        ("alma", r"=ITM  \\$fDVD$b3100"),
    ],
)
def test_each_presets_item_type_settles_what_the_record_leaves_open_but_makes_no_fix_safe(system, line):
    marc = title("a", *VIDEO, line)
    result = checker(settings=preset(system)).check(marc)
    assert (result.carrier, result.subformat, result.confidence) == (("vd",), ("dvd",), "medium")
    assert "338" not in safe_tags(result)
    assert checker(settings=InputSettings()).check(marc).carrier == ()


def test_sierras_letters_are_presumed_only_where_they_cannot_be_a_bibliographic_level():
    sierra = checker(settings=preset("sierra"))
    assert severities(sierra.check(title("a", *BOOK, r"=998  \\$dg"))) == ["info"]
    assert severities(sierra.check(title("a", *BOOK, r"=998  \\$dm"))) == []


@pytest.mark.parametrize("code", ["DVD-PLAYER", "LP", "7DAY"])
def test_an_unknown_code_is_shown_and_never_guessed(code):
    evidence = checker().explain(title("a", *VIDEO, typed(code)))
    assert evidence.outcome.carrier == ()
    assert [claim.says.en for claim in evidence.claims if claim.witness == "item-type"] == [
        f'item type "{code}", whose meaning is not known: area0 learn can find it'
    ]


def test_the_profile_defines_a_code_and_silences_a_presumption_without_any_setting(tmp_path):
    ours = checker(tmp_path, DEFINED, InputSettings())
    assert ours.check(title("a", *VIDEO, typed("film7"))).subformat == ("blu-ray",)
    assert ours.check(title("a", *VIDEO, typed("DVD"))).carrier == ()
    assert severities(ours.check(title("a", *BOOK, typed("DVD")))) == []


def test_an_item_type_never_outvotes_the_record_but_holds_its_fix_back(tmp_path):
    result = checker(tmp_path, DEFINED).check(title("a", *BOOK, typed("FILM7")))
    assert (result.carrier, result.format, result.subformat) == (("nc",), ("book",), ())
    assert severities(result) == ["warning"]
    assert not safe_tags(result)
    assert safe_tags(checker().check(title("a", *BOOK, typed("BK")))) == {"336", "337", "338"}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ((*BOOK, AS_BOOK, typed("FILM7")), ["warning"]),
        ((*BOOK, AS_BOOK, typed("VHS")), ["info"]),
        ((*BOOK, AS_BOOK, typed("FILM7"), r"=952  \\$yFILM7"), ["warning"]),
        ((*BOOK, AS_BOOK, typed("BK", "FILM7")), ["info"]),
        ((*BOOK, AS_BOOK, typed("MICROFILM")), ["info"]),
        ((*VIDEODISC, typed("BK")), ["info"]),
        ((*VIDEODISC, typed("VHS")), ["info"]),
        ((*VIDEODISC, typed("BLU-RAY")), ["info"]),
        ((*VIDEODISC, typed("FILM7")), ["warning"]),
        ((*VIDEO, r"=007  vd\csaizq", r"=300  \\$a1 Blu-ray disc", typed("FILM7")), []),
        ((*VIDEO, r"=007  vd\csaizq", r"=300  \\$a1 Blu-ray disc", typed("DVDS")), []),
        ((*BOOK, AS_BOOK, typed("RARE")), ["info"]),
        ((f"=LDR  {leader('c')}", r"=300  \\$a1 score (40 pages)", typed("LLIB")), []),
        ((*VIDEO, "=007  cr", r"=300  \\$a1 online resource (1 video file)", typed("WEB")), []),
        ((*VIDEODISC, typed("WEB")), ["warning"]),
        ((*VIDEODISC, typed("VM")), []),
        ((*BOOK, AS_BOOK, typed("BK", "MICROFILM")), []),
        ((*BOOK, AS_BOOK, LINK, typed("ONLINE")), []),
        ((fixed(), r"=300  \\$a120 pages +$e1 CD-ROM", AS_BOOK, typed("CDROM")), []),
        ((f"=LDR  {leader('o')}", r"=300  \\$a1 kit", typed("FILM7")), []),
    ],
)
def test_an_item_type_that_contradicts_the_record(tmp_path, lines, expected):
    assert severities(checker(tmp_path, DEFINED).check(title("a", *lines))) == expected


def test_an_item_type_does_not_add_a_rival_to_the_records_own_kind_of_disc():
    assert checker().check(title("a", *VIDEODISC, typed("BLURAY"))).subformat == ("dvd",)


def test_a_coarse_item_type_leaves_the_finer_value(tmp_path):
    marc = title("a", f"=LDR  {leader('c')}", r"=300  \\$a1 sheet", typed("LLIB"))
    result = checker(tmp_path, DEFINED).check(marc)
    assert (result.content, result.carrier) == (("ntm",), ("nb",))


def test_an_online_item_with_a_link_gives_a_printed_book_online_access():
    assert checker().check(title("a", *BOOK, LINK, typed("BK"))).access == ("physical",)
    assert set(checker().check(title("a", *BOOK, LINK, typed("BK", "EBOOK"))).access) == {"online", "physical"}


def test_an_item_type_gives_a_format_of_the_librarys_own(tmp_path):
    profile = '[[formats]]\ncode = "seeds"\nwords = "seed packet"\n[item_types."942$c"]\nSEM = { subformat = "seeds" }'
    assert checker(tmp_path, profile).check(title("a", f"=LDR  {leader('r')}", typed("SEM"))).subformat == ("seeds",)


def test_a_program_that_reads_and_checks_hears_holdings(tmp_path):
    (tmp_path / "export.mrc").write_bytes(as_file([title("a", *VIDEO), holdings(r"=007  vf\cbahou")], ".mrc"))
    assert [qa.check(marc).carrier for marc in qa.read(tmp_path / "export.mrc")] == [("vf",), ()]


def held(marc, *copies):
    marc.holdings = copies
    return checker().check(marc)


def test_holdings_settle_what_the_record_leaves_open():
    assert held(title("a", *VIDEO), holdings(r"=007  vf\cbahou")).carrier == ("vf",)
    assert held(title("a", *VIDEO), holdings(r"=952  \\$yVHS")).carrier == ("vf",)
    online = held(title("a", fixed()), holdings(LINK))
    assert (online.format, online.access) == (("ebook",), ("online",))
    assert not safe_tags(online) & {"337", "338"}


def test_a_copy_on_another_medium_leaves_the_record_as_it_is():
    result = held(title("a", *BOOK), holdings(), holdings("=007  he"), holdings(LINK))
    assert (result.format, set(result.access), result.status) == (("book",), {"online", "physical"}, "ok")
    assert held(title("a", *BOOK), holdings(r"=856  42$uhttps://example.org/review")).access == ("physical",)


def test_a_portfolio_is_the_link_of_an_online_resource():
    alma = Checker(load_profile(), preset("alma"))
    lines = (fixed(p23="o"), r"=338  \\$aonline resource$bcr$2rdacarrier")

    def unlinked(state):
        findings = alma.check(title("a", *lines, rf"=AVE  \\$e{state}")).findings
        return "online-without-link" in [finding.rule for finding in findings]

    assert (unlinked("Available"), unlinked("Not Available")) == (False, True)
    assert alma.check(title("a", fixed(), r"=AVE  \\$eAvailable")).format == ("ebook",)
    assert alma.check(title("a", fixed(), r"=AVA  \\$aMAIN", r"=AVE  \\$eAvailable")).format == ("book",)


def test_two_jobs_hear_holdings_at_every_edge_of_a_batch_and_enrich_writes_back_what_it_read(area0, tmp_path):
    pair = as_file([title("a", *VIDEO), holdings(r"=007  vf\cbahou")], ".mrc")
    export = as_file(titles("b", 1, *BOOK), ".mrc") + pair * 800  # so that every even batch would end on a video
    (tmp_path / "export.mrc").write_bytes(export)
    checked = area0("check", "export.mrc", "--format", "jsonl", "--jobs", "2").stdout
    lines = [json.loads(line) for line in checked.splitlines()]
    assert [line["carrier"] for line in lines[1::2]] == [["vf"]] * 800
    assert [line["status"] for line in lines[2::2]] == ["skipped"] * 800
    area0("enrich", "export.mrc", "-o", "out.mrc", "--no-safe-fixes", "--fix", "gmd-leftover", "--jobs", "2")
    assert (tmp_path / "out.mrc").read_bytes() == export


def test_stored_records_are_judged_again_with_their_holdings(library):
    carriers = "SELECT carrier FROM records JOIN verdicts USING (verdict) ORDER BY id"
    library.run([title("a", *VIDEO), holdings(r"=007  vf\cbahou"), title("b", *VIDEO), holdings(r"=952  \\$yDVD")])
    assert library.column(carriers) == [["vf"], []]
    library.set("input", item_types=("952$y",))
    library.run(library.export([]), delta=True, force=True)
    assert library.column(carriers) == [["vf"], ["vd"]]


def test_a_night_on_which_only_the_holdings_change(library):
    carriers = "SELECT carrier FROM records JOIN verdicts USING (verdict)"
    library.run([title("h", *VIDEO), holdings(r"=007  vf\cbahou")])
    library.run([title("h", *VIDEO), holdings(r"=007  vd\cvaizq")])
    assert library.column(carriers) == [["vd"]]
    library.run([holdings(r"=007  vf\cbahou")], delta=True)
    assert library.column(carriers) == [["vd"]]


def test_explain_finds_the_record_and_not_the_holdings_that_share_its_id(area0, tmp_path):
    (tmp_path / "export.mrc").write_bytes(as_file([title("h", *VIDEO), holdings(r"=007  vf\cbahou")], ".mrc"))
    for id in (["h"], []):
        assert "in a holdings record" in " ".join(area0("explain", "export.mrc", *id).stdout.split())
