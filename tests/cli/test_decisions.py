"""`area0 decisions` and `area0 batches`."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from qa.cli import batches, decisions
from qa.errors import Area0Error
from tests.fixtures.library_system import disc, id_of, read


@pytest.fixture
def say(ils):
    """Run a command in this process, which is quicker."""

    def run(*words):
        app = {"decisions": decisions.app, "batches": batches.app}[words[0]]
        done = CliRunner().invoke(app, [*map(str, words), "--data", str(ils.settings.data)], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout) if "--json" in words else done.stdout

    return run


def test_from_a_pattern_to_a_confirmed_batch(ils, say):
    first = say("decisions", "patterns", "--json")[0]
    key = first["pattern"]
    assert (first["rule"], first["records"], first["decision"]) == ("media-contradicts-007", 4, None)
    assert "+ 337 ## $a audio $b s $2 rdamedia" in say("decisions", "show", key)
    say("decisions", "add", key, "always", "--except", "d3", "--by", "Music", "--note", "Seen")
    assert "fix from now on" in say("decisions", "patterns")
    listed = [(d["choice"], d["id"], d["made"]["by"], d["state"]) for d in say("decisions", "list", "--json")]
    assert listed == [("always", None, "Music", "active"), ("leave-out", "d3", "Music", "active")]
    assert "batch-1-load.mrc" in say("batches", "make", "--by", "Music")
    again = say("batches", "remake", 1, ils.export([disc("d0"), disc("d1")]), "--json", "--by", "Music")
    (load,) = map(Path, again["files"]["load"])
    assert [id_of(each) for each in read(load)] == ["d0", "d1"]
    ils.load(load)
    ils.night()
    ils.save(disc("d1"))
    ils.night()
    shown = say("batches", "show", 1)
    assert "Mended: 1" in shown and "Overwritten by VENDOR in run 3" in shown and "File to load" not in shown
    assert say("batches", "list").splitlines()[1].split()[-5:] == ["5", "1", "0", "1", "3"]
    assert "already in batch 1" in say("decisions", "undo", 1, "--by", "Music")
    assert "deshecha" in say("decisions", "list", "--lang", "es")
    say("batches", "withdraw", 1, "--by", "Music")
    assert say("batches", "list", "--json")[0]["obstacle"] == "withdrawn"


def test_mistakes_are_named_and_change_nothing(ils, say):
    key = ils.pattern("d0")
    for words, said in [
        (("decisions", "add", "none", "fix"), "No record has the pattern"),
        (("decisions", "add", key, "fix", "--side", 3), "has no side 3"),
        (("decisions", "add", key, "fix", "--except", "b0"), "does not have the pattern"),
        (("decisions", "add", key, "leave-out"), "--record"),
        (("decisions", "patterns", "--rule", "gmd-leftovr"), "gmd-leftover"),
        (("decisions", "undo", 1), "no decision 1"),
        (("batches", "show", 1), "no batch 1"),
        (("batches", "make", "--limit", 0), "from 1 to"),
    ]:
        with pytest.raises(Area0Error, match=said):
            say(*words)
    assert say("decisions", "list", "--json") == say("batches", "list", "--json") == []
