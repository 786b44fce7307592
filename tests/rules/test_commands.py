"""`area0 rules` and `area0 explain`."""

import json

import pytest
from typer.testing import CliRunner

from qa.cli import explain, rules
from qa.errors import Area0Error
from qa.rules import registry

EXPORT = r"""=LDR  00000njm a2200000 i 4500
=001  cd1
=007  sd\fsngnnmmned
=245  10$aMass
=337  \\$avideo$bv$2rdamedia
=338  \\$aaudio disc$bsd$2rdacarrier
=300  \\$a1 audio disc

=LDR  00000dam a2200000 i 4500
=001  gone
"""


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "export.mrk").write_text(EXPORT)


def said(command, *arguments):
    """The output on one line, so that wrapping does not matter."""
    return " ".join(CliRunner().invoke(command.app, arguments, catch_exceptions=False).stdout.split())


def test_rules_lists_each_rule_with_its_severity_under_the_profile():
    assert "media-contradicts-007 error Media type against 007 (patrons)" in said(rules)
    assert "bne-online-wording off" in said(rules)
    assert "bne-online-wording aviso «Recurso en línea» en $3" in said(rules, "--profile", "bne", "--lang", "es")


def test_rules_as_json_says_which_run():
    rows = json.loads(said(rules, "--format", "json", "--pack", "isbd-a"))
    assert [row["id"] for row in rows] == list(registry.rules(registry.BUILT_IN_PACKS))
    assert {(row["pack"], row["on"]) for row in rows if row["pack"]} == {("isbd-a", True), ("isbd-er", False)}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["media-contradicts-007"], ["Clause MARC 21 007/00, 337", r"=337 \\$avideo$bv$2rdamedia"]),
        (["bne-source", "--lang", "es"], ["desactivada en el perfil auto", "Se acepta"]),
        (["still", "image"], ["336 ## $a still image $b sti", "Image (still ; 2-dimensional ; visual)", "Leader/06 k"]),
        (["unbewegtes Bild"], ["still image: RDA content type"]),
        (["cd"], ["computer disc: RDA carrier type", "007/00-01 co"]),
        (["http://id.loc.gov/vocabulary/mediaTypes/h"], ["microform: RDA media type", "microfiche"]),
        (["sin mediacion", "--lang", "es"], ["tipo de medio de RDA", "tipo de medio de ISBD", "182 ## $a n"]),
        (["tactile"], ["Specifies sense"]),
        (["rdamedia"], ["n unmediated"]),
        (["Música (interpretada) : audio"], ["Music (performed) : audio", "$b prm", "181 ## $a d#", "Findings None."]),
        (["Texto(fija):audio"], ["should be", "[qualifier-needs-image]"]),
        (["Imagen (figa)"], ['The nearest term is "fija"']),
        (
            ["export.mrk", "cd1"],
            ["007/00 s sound recording", "audio (s): corrected", "Against: 337", "Fix 337 ## $a audio"],
        ),
        (["export.mrk", "cd1", "--lang", "es"], ["Cabecera/06 «j»", "Música (interpretada) : audio", "Corrección"]),
        (["export.mrk", "gone"], ["marked as deleted"]),
    ],
)
def test_explain(words, expected):
    output = said(explain, *words)
    assert [phrase for phrase in expected if phrase not in output] == []


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["media-contradict-007"], 'Did you mean "media-contradicts-007"'),
        (["absent.mrc", "cd1"], 'there is no file "absent.mrc"'),
        (["export.mrk"], 'Give the id of one after it, such as "cd1"'),
        (["export.mrk", "cd2"], 'no record with the id "cd2"'),
    ],
)
def test_explain_says_what_it_could_not_find(words, complaint):
    with pytest.raises(Area0Error, match=complaint):
        said(explain, *words)


def test_a_record_cannot_act_on_the_terminal(area0, tmp_path):
    (tmp_path / "one.mrk").write_text(
        "=LDR  00000nam a2200000 i 4500\n=001  b1\n=336  \\\\$a\u202etext\x9b2J\n", "utf-8"
    )
    done = area0("explain", "one.mrk")
    assert (done.returncode, "\u202e" in done.stdout, "\x9b" in done.stdout) == (0, False, False)
    assert "term-unknown" in done.stdout
