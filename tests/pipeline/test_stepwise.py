"""The run as a scheduler makes it: step by step, with retries."""

import json

import pytest

from qa.errors import Area0Error
from qa.pipeline import stepwise, tasks
from qa.pipeline.gates import Refused
from qa.pipeline.steps import Request
from qa.section import Secret
from tests.fixtures.library import Library, book, books


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(tasks, "BATCH", 5)
    monkeypatch.setattr(stepwise, "BATCH", 5)


def begin(library, records, launch="night", **options):
    request = Request([str(library.export(records))], index=library.indexes, **options)
    run, chunks = stepwise.begin(library.settings, request, launch, 10)
    return run.number, range(chunks)


def checked(library, records, **options):
    number, chunks = begin(library, records, **options)
    for chunk in chunks:
        stepwise.check(library.settings, number, chunk)
    return number


@pytest.mark.solr
def test_steps_done_twice_and_chunks_in_any_order_equal_one_process(
    indexed_library, new_solr_settings, tmp_path, inbox
):
    library, records = indexed_library, [*books(20), *books(12, "wrong-media", first=15)]
    library.set("notify", webhook=Secret(inbox.url))
    settings, (number, chunks) = library.settings, begin(library, records)
    assert len(chunks) == 4
    for chunk in [*reversed(chunks), 0]:
        stepwise.check(settings, number, chunk)
    for step in (stepwise.merge, stepwise.index, stepwise.publish):
        step(settings, number), step(settings, number)
    _, run = stepwise.report(settings, number, None), stepwise.report(settings, number, None)

    alone = Library(tmp_path / "alone", new_solr_settings())
    whole = alone.run(records)
    assert (run.published, run.counts, run.changes, run.figures) == (True, whole.counts, whole.changes, whole.figures)
    assert library.documents() == alone.documents()
    assert len(inbox.notices) == 1
    assert not library.store.layout.work(number).exists()


def test_no_step_can_be_skipped(library):
    number, _ = begin(library, books(20))
    stepwise.check(library.settings, number, 0)
    with pytest.raises(Area0Error, match="Batch 2 of run 1 has not been checked"):
        stepwise.merge(library.settings, number)
    with pytest.raises(Area0Error, match="before its merge step"):
        stepwise.publish(library.settings, number)
    assert library.store.snapshot() is None


def test_a_refusal_ends_the_run_and_is_told_once(library, inbox):
    library.run(books(40))
    library.set("notify", webhook=Secret(inbox.url))
    number = checked(library, books(10))
    with pytest.raises(Refused):
        stepwise.merge(library.settings, number)
    with pytest.raises(Area0Error, match=r"has ended \(refused\)"):
        stepwise.index(library.settings, number)
    assert stepwise.fail(library.settings, "night", "A task failed.").outcome == "refused"
    assert [notice["subject"] for notice in inbox.notices] == ["area0: Run 2 (full) was refused"]


def test_a_fetch_that_is_tried_again_is_one_run(library, inbox):
    library.set("notify", webhook=Secret(inbox.url))
    for _ in range(2):
        with pytest.raises(Area0Error, match=r"late\.mrc"):
            stepwise.begin(library.settings, Request([str(library.folder / "late.mrc")], index=False), "night", 10)
    first_try = library.store.runs()[0].started
    assert checked(library, books(3)) == 1
    assert [(run.outcome, run.cause, run.started) for run in library.store.runs()] == [("running", None, first_try)]
    assert not inbox.notices

    assert checked(library, books(4), launch="next night") == 2
    assert [run.outcome for run in library.store.runs()] == ["killed", "running"]


def test_a_run_that_another_has_overtaken_cannot_go_on(library):
    number = checked(library, [book("slow")])
    library.run([book("quick")])
    with pytest.raises(Area0Error, match="run 2 began after it"):
        stepwise.merge(library.settings, number)
    assert list(library.titles()) == ["quick"]


def test_a_machine_with_other_rules_is_refused_and_the_failure_keeps_that_cause(library, inbox):
    number, _ = begin(library, books(3))
    library.set("check", profile="rda")
    library.set("notify", webhook=Secret(inbox.url))
    with pytest.raises(Area0Error, match="differ"):
        stepwise.check(library.settings, number, 0)
    assert library.store.runs()[-1].outcome == "running"
    assert stepwise.fail(library.settings, "night", "A task failed.").outcome == "failed"
    assert "differ" in inbox.notices[0]["text"]
    assert not library.store.layout.work(number).exists()


def test_the_steps_as_commands(area0, library):
    begun = json.loads(area0("step", "begin", library.export(books(3)), "--no-index", "--launch", "x").stdout)
    assert begun == {"run": 1, "chunks": [0]}
    early = area0("step", "merge", 1)
    assert early.returncode == 2
    assert "not been checked" in json.loads(early.stdout)["error"]
    assert json.loads(area0("step", "check", 1, 0).stdout) == {"read": 3}
    assert json.loads(area0("step", "merge", 1).stdout)["catalogue_size"] == 3
