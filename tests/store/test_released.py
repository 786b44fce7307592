"""A store that a released area0 wrote opens whole, and goes on. Never write these archives again: add a new one."""

import os
import time
import zipfile
from pathlib import Path

import pytest

from tests.fixtures.library import book, books

# format-1.zip was written by commit 40df698: a full run, a waiver, then a delta that added one record and deleted one.
CATALOGUE = [
    *books(40),
    book("legacy", "legacy", title="Canción"),
    book("waived", "wrong-media"),
    book("twice", "no-source"),
    book("added", "wrong-media"),
]


@pytest.fixture
def released(library):
    with zipfile.ZipFile(Path(__file__).with_name("format-1.zip")) as archive:
        archive.extractall(library.settings.data)
    return library


def test_its_runs_records_findings_and_waiver_are_read(released):
    snapshot = released.store.snapshot()
    assert [(run.kind, run.counts.read) for run in released.store.runs()] == [("full", 45), ("delta", 2)]
    stored = {each.result.id: each.record.all_fields() for each in snapshot.stored()}
    assert stored == {each.control("001"): each.all_fields() for each in CATALOGUE}
    (finding,) = snapshot.get("added").result.findings
    assert (finding.tag, bool(finding.edits)) == ("337", True)
    assert [state for _, state in snapshot.waivers()] == ["active"]


def test_the_next_delta_keeps_its_records_history_and_waiver(released):
    run = released.run([book("later")], delta=True)
    assert (run.figures.size, run.changes.added, run.changes.removed, run.figures.waived) == (45, 1, 0, 1)
    assert released.column("SELECT DISTINCT first_seen FROM findings WHERE id IN ('legacy', 'waived')") == [1]


def test_an_unchanged_record_is_not_taken_for_a_changed_one(released):
    export = released.export(CATALOGUE)
    os.utime(export, (time.time() - 7 * 86400,) * 2)
    assert released.run(export).warnings == ()
    assert released.column("SELECT DISTINCT run FROM records WHERE id LIKE 'b0%'") == [1]
