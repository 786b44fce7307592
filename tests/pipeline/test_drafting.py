"""A first index is filled beside the run's other work, and never outlives the run."""

import threading

import pytest

from qa.errors import Area0Error
from qa.pipeline import tasks
from qa.pipeline.drafting import Draft
from qa.solr.sending import Sender
from qa.solr.server import SolrDown
from tests.fixtures.library import books, iso2709
from tests.fixtures.solr import index_of


def test_documents_arrive_in_order_and_the_commit_is_not_waited_for():
    taken, may_commit, committed = [], threading.Event(), threading.Event()

    def fill(documents, progress):
        for document in documents:
            taken.append(document)
            progress(1)
        may_commit.wait(60)
        committed.set()

    draft = Draft(fill)
    for batch in ([b"a", b"b"], [], [b"c"], [b"d"]):
        draft.add(batch)
    draft.end()
    assert (taken, committed.is_set()) == ([b"a", b"b", b"c", b"d"], False)
    may_commit.set()
    draft.wait()
    assert committed.is_set()


def test_a_draft_that_is_closed_is_not_committed():
    committed = []
    draft = Draft(lambda documents, progress: committed.append(list(documents)))
    draft.add([b"a"])
    draft.close()
    assert committed == []


@pytest.mark.parametrize("taken", [0, 1])
def test_a_failure_reaches_the_run_however_far_ahead_it_is(taken):
    def fill(documents, progress):
        for _ in range(taken):
            next(documents)
        raise Area0Error("no Solr")

    draft = Draft(fill)
    with pytest.raises(Area0Error, match="no Solr"):
        for _ in range(10):
            draft.add([b"a"])
    assert draft.begun == bool(taken)


@pytest.fixture
def first_night(indexed_library, monkeypatch):
    monkeypatch.setattr(tasks, "BATCH", 5)
    before = set(threading.enumerate())
    yield indexed_library
    assert [thread for thread in threading.enumerate() if thread not in before and not thread.daemon] == []


@pytest.mark.solr
def test_the_first_run_leaves_a_standby(first_night):
    first_night.run(books(23))
    index = index_of(first_night.settings.solr)
    assert (index.live().count, index.standby()) == (23, index.live())


@pytest.mark.solr
@pytest.mark.parametrize(
    ("ending", "outcome"), [(iso2709(books(1, first=30))[:-9], "refused"), (b"%PDF-1.7 and no more", "failed")]
)
def test_a_bad_last_file_publishes_nothing(first_night, ending, outcome):
    assert first_night.attempt(books(23), [ending]).outcome == outcome
    assert index_of(first_night.settings.solr).live() is None
    assert first_night.run(books(23)).published


@pytest.mark.solr
@pytest.mark.parametrize(("method", "survived", "stage"), [("_add", 0, "check"), ("commit_marker", 1, "index")])
def test_an_outage_fails_the_run_before_it_is_committed(first_night, monkeypatch, method, survived, stage):
    real, calls, merged = getattr(Sender, method), [], threading.Event()

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) <= survived:
            return real(*arguments)
        if stage == "index":
            merged.wait(60)
        raise SolrDown("Solr went away.")

    with monkeypatch.context() as outage:
        outage.setattr(Sender, method, failing)
        run = first_night.attempt(books(23), prepare_report=merged.set)
    assert (run.outcome, run.stage, run.cause.en) == ("failed", stage, "Solr went away.")
    assert first_night.store.snapshot() is None
    assert first_night.run(books(23)).published
