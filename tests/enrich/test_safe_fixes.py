"""A safe fix says nothing untrue, speaks the catalogue's language, and leaves no record worse off."""

import os
from dataclasses import replace
from itertools import islice

import pytest

from qa.enrich.mender import Mender, Recipe
from qa.marc.apply import apply
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.marc.settings import DEFAULTS
from qa.rules.profile import load_profile
from tests.records import fixed, record
from tests.rules.judging import checker, findings, rda, reported

WHOLE = bool(os.environ.get("ALL_SHARED_RECORDS"))
RANK = {"ok": 0, "warning": 1, "error": 2}
BOOK = r"=300  \\$a210 p. ;$c22 cm"


def mended(*lines, profile=None, **leader):
    return Mender(profile or load_profile(), DEFAULTS, Recipe()).mend(record(*lines, **leader))


def terms(done):
    return [field.first("a") or field.first("b") for field in done.record.fields("336", "337", "338")]


@pytest.mark.parametrize(
    ("lines", "written"),
    [
        ((fixed(), BOOK), ["text", "unmediated", "volume"]),
        ((fixed(), r"=040  \\$bspa", BOOK), ["texto", "sin mediación", "volumen"]),
        ((fixed(), r"=300  \\$a210 páginas y 2 hojas"), ["texto", "sin mediación", "volumen"]),
        ((fixed(p35="fre"), BOOK), ["txt", "n", "nc"]),
        ((fixed(), r"=040  \\$bukr", BOOK), ["txt", "n", "nc"]),
        ((fixed(p35="fre"), BOOK, r"=336  \\$btxt$2rdacontent", r"=337  \\$bn$2rdamedia"), ["txt", "n", "nc"]),
    ],
)
def test_new_terms_are_in_the_catalogues_language_or_else_codes_are_written_and_it_is_said(lines, written):
    done = mended(*lines)
    assert terms(done) == written
    assert ("language of cataloguing" in str(done.notes)) == (written[0] == "txt")


def test_a_profile_gives_the_language_that_records_do_not():
    spanish = replace(load_profile(), language="spa", language_stated=True)
    assert terms(mended(fixed(p35="fre"), BOOK, profile=spanish))[0] == "texto"


def test_area_0_has_no_codes_and_so_is_held_back_in_an_unknown_language():
    assert not mended(fixed(), r"=040  \\$bukr", BOOK, profile=load_profile("isbd")).changes


def test_the_bnes_own_capital_is_left_alone():
    lines = (r"=336  \\$aTexto$2rdacontent", r"=337  \\$asin mediación$2rdamedia", r"=338  \\$avolumen$2rdacarrier")
    assert findings(r"=040  \\$bspa$erda", *lines, profile="bne") == ()


def test_where_term_and_code_disagree_no_value_is_lost():
    marc = record(fixed(), rda("txt"), r"=336  \\$astill image$btxt$2rdacontent", rda("", "n", "nc"))
    (finding,) = checker().verdict(marc).findings
    assert [field.first("b") for field in apply(marc, finding.edits).fields("336")] == ["txt", "sti"]


def test_a_read_along_that_lacks_text_keeps_its_spoken_word():
    marc = record(fixed(), r"=300  \\$a1 audio-enabled book", rda("spw", "s n", "sz nc"))
    fixed_up = apply(marc, checker().verdict(marc).findings[0].edits)
    assert {field.first("b") for field in fixed_up.fields("336")} == {"spw", "txt"}


@pytest.mark.parametrize(
    "lines",
    [
        (fixed(p23="o"), rda("txt", "n", "nc")),
        (fixed(), r"=336  \\$atext$bsti$2rdacontent", BOOK),
        (fixed(), rda("ntm", "n", "nc")),
    ],
)
def test_each_of_two_sides_ends_the_finding(lines):
    marc = record(*lines)
    finding = checker().verdict(marc).findings[0]
    assert len({side.edits for side in finding.sides}) == 2
    for side in finding.sides:
        assert finding.rule not in {each.rule for each in checker().verdict(apply(marc, side.edits)).findings}


def test_a_leftover_designation_is_a_warning_only_where_rda_or_the_profile_forbids_it():
    lines = ("=245  00$aTides$h[text]", rda("txt", "n", "nc"))
    assert reported(*lines) == []
    assert reported(r"=040  \\$erda", *lines) == reported(*lines, profile="bne") == ["warning gmd-leftover 245"]


@pytest.mark.parametrize("profile", ["auto", "rda", "bne"] if WHOLE else ["auto"])
def test_no_safe_fix_leaves_a_real_record_worse_off(shared, profile):
    """ALL_SHARED_RECORDS=1 reads every record, under three profiles."""
    mender, verdict = Mender(load_profile(profile), DEFAULTS, Recipe()), checker(profile).verdict
    files = sorted([*shared.glob("records/*/*"), *shared.glob("cases/catalogues/*")])
    gained, held, seen = 0, 0, set()
    for file in files if WHOLE else [file for file in files if file.stat().st_size < 1_000_000]:
        for entry in islice(entries(file), None if WHOLE else 40):
            if isinstance(entry, Record) and (before := verdict(entry)) not in seen:
                seen.add(before)
                done = mender.mend(entry)
                after = verdict(done.record)
                assert RANK[after.status] <= RANK[before.status], entry.place
                assert after.findable >= before.findable, entry.place
                gained += after.findable > before.findable
                held += "bring out a fault" in str(done.notes)
    assert gained > 50
    assert held < gained / 20, "the property must not be kept by holding fixes back"
