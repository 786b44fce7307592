import json
import subprocess
import sys

import pymarc
import pytest

import qa
from qa.enrich.checker import Checker
from qa.rules.profile import load_profile
from tests.fixtures.exports import book, iso
from tests.records import fixed, record


def test_records_that_say_the_same_share_a_verdict():
    checker = Checker(load_profile())
    one, other, map_ = (
        checker.check(record(f"=001  {number}", fixed(), f"=245  00$aTitle {number}", rf"=300  \\$a{extent}"))
        for number, extent in enumerate(["320 p.", "xii, 98 pages", "1 map"])
    )
    assert (one.title, other.title) == ("Title 0", "Title 1")
    assert one.verdict is other.verdict
    assert one.verdict.evidence != map_.verdict.evidence


def test_leaving_out_the_waiver_digest_changes_nothing_else():
    marc = record("=001  1", fixed(), "=245  00$aTides$h[microform]", r"=300  \\$a2 microfiches")
    full, spare = (Checker(load_profile(), digests=wanted).check(marc) for wanted in (True, False))
    assert (bool(full.verdict.evidence), spare.verdict.evidence) == (True, "")
    assert full.to_dict() == spare.to_dict()


def test_a_pack_judges_each_record_even_where_the_evidence_is_shared():
    checker = Checker(load_profile("auto", ["isbd-er"]))
    lines = ("=001  1", fixed(p23="q", p26="b"), "=007  co", r"=300  \\$a1 CD-ROM ;$c12 cm")
    good, bad = (checker.check(record(*lines, rf"=020  \\$a978030640615{digit}", kind="m")) for digit in "78")
    assert [finding.tag for finding in set(bad.findings) - set(good.findings)] == ["020"]


def test_records_that_are_read_first_and_judged_later_keep_their_own_findings():
    checker = Checker(load_profile("auto", ["isbd-er"]))
    lines = (fixed(p23="q", p26="b"), "=007  co", r"=300  \\$a1 CD-ROM ;$c12 cm")
    good, bad = (rf"=020  \\$a978030640615{digit}" for digit in "78")
    records = [record(*own, *lines, kind="m") for own in (["=001  1", good], ["=001  2", bad], [bad])]
    readings = list(map(checker.read, records))
    sound, faulty, nameless = (set(checker.judge(reading).findings) for reading in readings)
    assert [finding.tag for finding in faulty - sound] == ["020"]
    assert [finding.rule for finding in nameless ^ faulty] == ["id-missing"]


def test_the_fingerprint_follows_the_profile_and_packs(tmp_path):
    (own := tmp_path / "own.toml").write_text('extends = "auto"\n')
    profiles = [load_profile(), load_profile("rda"), load_profile("auto", ["isbd-a"]), load_profile(own)]
    own.write_text('extends = "rda"\n')
    prints = [Checker(profile).fingerprint for profile in (*profiles, load_profile(own))]
    assert len(set(prints)) == 5
    program = (
        "from qa.enrich.checker import *; from qa.rules.profile import *; print(Checker(load_profile()).fingerprint)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == prints[0]


def test_check_takes_a_pymarc_record():
    made = pymarc.Record(leader="00000njm a2200000 i 4500")
    made.add_field(pymarc.Field("001", data="b1"), pymarc.Field("007", data="sd fsngnnmmned"))
    result = qa.check(made)
    assert isinstance(result, qa.Result)
    assert (result.id, result.area0, result.origin.media) == ("b1", "Music (performed) : audio", "inferred")
    assert {f.tag for f in qa.check(made, profile="rda").findings if f.severity != "info"} & {"336", "337", "338"}


def test_check_says_what_is_wrong_with_its_arguments():
    with pytest.raises(TypeError, match="reader yields None"):
        qa.check(None)
    with pytest.raises(qa.Area0Error, match='Did you mean "isbd"'):
        qa.check(pymarc.Record(), profile="isdb")


def test_read_and_check_give_what_the_command_gives(tmp_path, area0):
    (path := tmp_path / "in.mrc").write_bytes(iso(book(1)) + b"\r\n" + iso(book(2), "latin-1"))
    records = list(qa.read(path))
    assert [each.title for each in records] == ["Canción de otoño"] * 2
    lines = area0("check", path, "--format", "jsonl").stdout.splitlines()
    assert [qa.check(each).to_dict() for each in records] == [json.loads(line) for line in lines]
    assert qa.check(records[1]).status == "warning"


def test_read_never_drops_damage_silently(tmp_path):
    (path := tmp_path / "in.mrc").write_bytes(iso(book(1)) + iso(book(2))[:70])
    with pytest.warns(qa.UnreadableRecordWarning, match="in.mrc, record 2, byte"):
        assert len(list(qa.read(path))) == 1
    lost = []
    list(qa.read(path, on_unreadable=lost.append))
    assert [entry.data for entry in lost] == [iso(book(2))[:70]]
