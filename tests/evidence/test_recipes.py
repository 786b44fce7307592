"""The manual's recipes for a witness, a format and a rule, followed as they are printed."""

import json
import re
import shutil
from pathlib import Path

import pytest

import qa
from tests.records import as_file, fixed, record

PACKAGE = Path(qa.__file__).parent
MANUAL = "".join(
    (PACKAGE.parent / "docs" / page).read_text(encoding="utf-8") for page in ("architecture.md", "profiles.md")
)


def printed(name):
    return re.search(rf"```\w+\n(# \S*{re.escape(name)}\n.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def checked(area0, tmp_path):
    """The scratch folder comes first on the command's import path."""

    def check(marc, *options):
        (tmp_path / "in.mrc").write_bytes(as_file([marc], ".mrc"))
        done = area0("check", "in.mrc", "--format", "jsonl", *options)
        return json.loads(done.stdout) if done.stdout else done.stderr

    return check


SHELVED_AS_DVD = record("=001  v1", fixed(), r"=099  \\$aDVD 1234", kind="g")


def test_a_witness_and_a_rule_are_one_file_each(checked, tmp_path):
    before = checked(SHELVED_AS_DVD)
    assert (before["carrier"], before["subformat"]) == ([], [])
    shutil.copytree(PACKAGE, tmp_path / "qa")
    (tmp_path / "qa/evidence/witnesses/shelf_mark.py").write_text(printed("shelf_mark.py"), encoding="utf-8")
    (tmp_path / "qa/rules/families/discs.py").write_text(printed("discs.py"), encoding="utf-8")
    after = checked(SHELVED_AS_DVD)
    assert (after["carrier"], after["subformat"]) == (["vd"], ["dvd"])
    unnamed = checked(record("=001  v2", fixed(), r"=300  \\$a1 videodisc", kind="g"))
    assert ["videodisc-kind-missing" in str(each["findings"]) for each in (after, unnamed)] == [False, True]


def test_a_library_supplies_the_same_witness_through_an_entry_point(checked, tmp_path):
    (tmp_path / "ours.toml").write_text('witnesses = ["shelf-mark"]')
    assert 'no witness "shelf-mark"' in checked(SHELVED_AS_DVD, "--profile", "ours.toml")
    (metadata := tmp_path / "shelf_mark-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: shelf-mark\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[area0.witnesses]\nshelf-mark = shelf_mark:WITNESS\n")
    (tmp_path / "shelf_mark.py").write_text(printed("shelf_mark.py"), encoding="utf-8")
    assert checked(SHELVED_AS_DVD, "--profile", "ours.toml")["subformat"] == ["dvd"]


def test_a_format_is_one_row_of_a_profile(checked, tmp_path):
    (tmp_path / "ours.toml").write_text(printed("seeds.toml"), encoding="utf-8")
    seeds = record("=001  s1", fixed(), r"=300  \\$a1 sobre de semillas", kind="r")
    about = record("=001  s2", fixed(), r"=300  \\$a90 p.", r"=655  \7$aSeed packets")
    assert [checked(each, "--profile", "ours.toml")["subformat"] for each in (seeds, about)] == [["seed-packet"], []]
