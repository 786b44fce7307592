"""A library's own policy: profiles in TOML, and packs from a plug-in."""

import codecs
import json
import pickle
import re
from pathlib import Path

import pytest

from qa.enrich.checker import Checker
from qa.errors import Area0Error
from qa.rules.profile import BUILT_IN, load_profile
from tests.records import fixed, record
from tests.rules.judging import isbd, rda, reported

LOCAL = """\
extends = "rda"
language = "spa"
required = ["336", "337"]
packs = ["isbd-a"]

[rules]
gmd-leftover = "off"
source-missing = "error"

[aliases]
"Libro de bolsillo" = "volume"
"Impreso" = "n"
"""


@pytest.fixture
def profile(tmp_path):
    def write(text, name="ours.toml"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_profile_can_be_sent_to_a_worker(name):
    assert pickle.loads(pickle.dumps(load_profile(name))) == load_profile(name)


def test_each_profile_requires_its_own_fields():
    missing = {name: reported(rda("txt", "n"), profile=name) for name in BUILT_IN}
    assert missing == {name: [] for name in BUILT_IN} | {"rda": ["warning field-missing 338"]}


def test_the_policy_of_the_bne_applies_only_under_its_profile():
    lines = isbd("Texto (visual) : sin mediación", "Texto (visual) : electrónico")
    assert reported(lines, profile="bne") == ["warning bne-materials-missing 336"]
    assert reported(lines, profile="isbd") == []


def test_a_library_changes_severities_turns_rules_off_and_keeps_its_own_words(profile):
    marc = record(
        fixed(),
        r"=245  10$aMareas$h[texto]",
        r"=336  \\$atexto$btxt",
        r"=337  \\$aImpreso$bn$2rdamedia",
        r"=338  \\$alibro de bolsillo$bnc$2rdacarrier",
    )
    ours = load_profile(profile(LOCAL), ["isbd-er"])
    verdict = Checker(ours).verdict(marc)
    assert [(finding.severity, finding.rule) for finding in verdict.findings] == [("error", "source-missing")]
    assert (ours.name, ours.packs, verdict.facets.carrier) == ("ours", ("isbd-a", "isbd-er"), ("nc",))


def test_a_profile_extends_a_file_beside_it(profile):
    profile(LOCAL, "consortium.toml")
    ours = load_profile(profile('extends = "consortium.toml"\n[rules]\ngmd-leftover = "on"'))
    assert (ours.vocabulary, ours.levels["gmd-leftover"], ours.levels["source-missing"]) == ("rda", "on", "error")


@pytest.mark.parametrize("saved", [codecs.BOM_UTF8 + LOCAL.replace("\n", "\r\n").encode(), LOCAL.encode("utf-16")])
def test_a_profile_saved_on_windows_reads_the_same(profile, saved):
    assert load_profile(profile(saved)) == load_profile(profile(LOCAL))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('extend = "rda"', 'Did you mean "extends"'),
        ('extends = "isdb"', 'Did you mean "isbd"'),
        ('extends = "ours.toml"', "extends itself"),
        ('extends = ["rda"]', "one profile"),
        ('[rules]\ngmd-left-over = "off"', 'Did you mean "gmd-leftover"'),
        ('[rules]\ngmd-leftover = "warn"', 'Did you mean "warning"'),
        ("[rules]\ngmd-leftover = false", "error, info, off, on, warning"),
        ('rules = "off"', "must be a table"),
        ('required = "336"', "must be a list"),
        ('required = ["245"]', "336, 337, 338"),
        ('packs = ["isbd-e"]', 'Did you mean "isbd-er"'),
        ('language = "es"', "three letters"),
        ('[aliases]\nlibro = "volumee"', 'Did you mean "volume"'),
        ("[aliases]\nlibro = 3", "one term or code"),
        ("extends = rda", "not valid TOML"),
    ],
)
def test_a_mistake_in_a_profile_is_named_with_its_file(profile, text, complaint):
    with pytest.raises(Area0Error, match=complaint) as raised:
        load_profile(profile(text))
    assert "ours.toml" in str(raised.value)


MANUAL = (Path(__file__).parents[2] / "docs/profiles.md").read_text(encoding="utf-8")
RECIPES = (Path(__file__).parents[2] / "docs/architecture.md").read_text(encoding="utf-8")
PLUG_IN = re.search(r"```python\n(.*?)```", RECIPES, re.DOTALL)[1].replace(
    "    if not", "    assert record.control('001') != 'explosive'\n    if not"
)


def test_the_profile_in_the_manual_loads(profile):
    ours = load_profile(profile(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]))
    assert (ours.levels["online-without-link"], ours.aliases["en papel"]) == ("off", "n")


@pytest.fixture
def with_plug_in(area0, tmp_path):
    """Run the command with a distribution on the path, laid out as an installer leaves it."""
    site = tmp_path / "site"
    (metadata := site / "shelf_rules-1.0.dist-info").mkdir(parents=True)
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: shelf-rules\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[area0.rules]\nshelf = shelf_rules:PACK\nbroken = absent_module:PACK\nother = shelf_rules:Text\n"
    )
    (site / "shelf_rules.py").write_text(PLUG_IN, encoding="utf-8")

    def run(*arguments, id="b1"):
        (tmp_path / "in.mrk").write_text(f"=LDR  00000nam a2200000 i 4500\n=001  {id}\n=245  10$aTides\n")
        return area0(*arguments, env={"PYTHONPATH": str(site)})

    return run


def test_a_plug_in_adds_rules_that_a_profile_can_grade(with_plug_in, profile):
    ours = profile('packs = ["shelf"]\n[rules]\nshelf-mark-missing = "error"')
    done = with_plug_in("check", "in.mrk", "--format", "jsonl", "--profile", ours, "--lang", "es")
    first = json.loads(done.stdout)["findings"][0]
    assert (done.returncode, first["rule"], first["message"]) == (1, "shelf-mark-missing", "Falta el 090.")
    assert "Books are shelved by 090." in with_plug_in("explain", "shelf-mark-missing").stdout
    assert "shelf" in with_plug_in("rules").stdout.splitlines()[-1]


@pytest.mark.parametrize(
    ("pack", "complaint"),
    [
        ("shelf", 'The pack "shelf" failed on in.mrk, record 1'),
        ("broken", "could not be loaded: ModuleNotFoundError"),
        ("other", "must be a qa.rules.rule.Pack"),
    ],
)
def test_a_plug_in_that_fails_is_named(with_plug_in, pack, complaint):
    done = with_plug_in("check", "in.mrk", "--pack", pack, id="explosive")
    assert done.returncode == 2
    assert complaint in done.stderr
