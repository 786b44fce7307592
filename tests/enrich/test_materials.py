"""The cases of materials.txt, whose first lines say how to add one."""

from pathlib import Path

import pytest

import qa.enrich
from qa.enrich.format_labels import LABELS
from qa.errors import Area0Error
from qa.evidence.tables import rows
from qa.marc.record import Record
from qa.rules.profile import load_profile
from tests.records import fixed, record
from tests.rules.judging import checker, rda, safely_mended

# These say that something is lacking, and nothing about what the thing is.
HOUSEKEEPING = {"007-missing", "online-without-link"}
LINES = Path(__file__).with_name("materials.txt").read_text(encoding="utf-8").splitlines()
CASES = {name: parts for name, *parts in (line.split(" # ") for line in LINES if line and line[0] != "#")}


def built(kind: str, fields: str) -> Record:
    lines, positions = [], {}
    for tag, _, data in (field.partition(" ") for field in fields.split(" ¦ ")):
        if tag == "008":
            positions = {f"p{at}": code for at, code in (each.split("=") for each in data.split())}
        elif tag == "33X":
            lines += rda(*(codes.replace("+", " ") for codes in data.split())).splitlines()
        else:
            lines.append(f"={tag}  {'' if tag < '010' else '40' if tag == '856' else '  '}{data}")
    if kind[0] == "U":
        return record(*lines, kind=kind[1], level=kind[2], format="unimarc")
    blank_form = {"p29" if kind[0] in "efgkor" else "p23": " "}
    lines.append(fixed(**{"p18": "|" * 17, **blank_form, **positions}))
    return record(*sorted(lines, key=lambda line: line[:4]), kind=kind[0], level=kind[1])


@pytest.mark.parametrize("name", CASES)
def test_a_material_is_filed_rightly_and_nothing_untrue_is_written(name):
    kind, fields, expected, *may_write = CASES[name]
    marc = built(kind, fields)
    verdict = checker().verdict(marc)
    rules = {finding.rule for finding in verdict.findings if finding.severity != "info"} - HOUSEKEEPING
    said = verdict.to_dict() | {"rule": [*rules, *["any"] * bool(rules)], "confidence": [verdict.confidence]}
    facts = {f"{key}:{value}" for key, values in said.items() if key != "findings" for value in values}
    wrong = [fact for fact in expected.split() if (fact.lstrip("!") in facts) == (fact[0] == "!")]
    assert not wrong, (wrong, verdict.facets.format, verdict.facets.subformat, verdict.facets.carrier, rules)

    before, after = verdict.recorded, checker().verdict(safely_mended(marc)).recorded
    written = {*after.content, *after.media, *after.carrier} - {*before.content, *before.media, *before.carrier}
    assert not written - set("".join(may_write).split())


def test_every_code_that_the_table_gives_has_a_label():
    table = rows(Path(qa.enrich.__file__).with_name("data") / "formats.tsv")
    given = {(row["facet"], row["code"]) for row in table if row["facet"] != "mark"}
    assert given == {(facet, code) for facet, labels in LABELS.items() for code in labels}


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ('code = "Seed Packet"\ntype = "r"', "small letters"),
        ('code = "seeds"', "Say which records"),
        ('code = "seeds"\ncarrier = "nx"', "not a known code"),
        ('code = "seeds"\nword = "seeds"', "not a known key"),
    ],
)
def test_a_faulty_row_of_a_profile_is_refused_with_its_place(tmp_path, row, complaint):
    (tmp_path / "ours.toml").write_text(f"[[formats]]\n{row}")
    with pytest.raises(Area0Error, match=rf"ours.toml: \[\[formats\]\] number 1: .*{complaint}"):
        load_profile(tmp_path / "ours.toml")
