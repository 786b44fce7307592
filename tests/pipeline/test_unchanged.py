"""A full export's unchanged records are not judged again, and nobody can tell."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qa.pipeline import fetching, stepwise
from qa.pipeline.request import Request
from tests.fixtures.library import CATALOGUED, Library, book, books
from tests.records import record

RECORDS = st.lists(st.builds(book, st.sampled_from("uvwx"), st.sampled_from(list(CATALOGUED)[:3])), max_size=5)


def catalogue(library, run):
    rows = library.store.snapshot().query("SELECT id, title, status, verdict, digest, run FROM records ORDER BY id")
    findings = library.store.snapshot().query("SELECT id, rule, first_seen FROM findings ORDER BY ALL")
    return rows, findings, run.counts, run.changes, run.figures, run.warnings


@pytest.fixture
def comparing(library, monkeypatch):
    monkeypatch.setattr(fetching, "WORTH_COMPARING", 0)
    return library


@settings(max_examples=2)
@given(st.lists(st.tuples(RECORDS, st.booleans()), min_size=4, max_size=4))
def test_the_catalogue_is_the_one_that_judging_every_record_gives(tmp_path_factory, nights):
    once = [book("u", "legacy"), book("v"), book("w")]
    nights = [(once, False), ([*once, book("u", "legacy")], False), (once, False), *nights]
    results = []
    for worth in (0, 1000):
        library = Library(tmp_path_factory.mktemp("library"))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(fetching, "WORTH_COMPARING", worth)
            runs = (library.run([*some, *books(8)][: -8 if delta else None], delta=delta) for some, delta in nights)
            results.append([catalogue(library, run) for run in runs])
        assert (library.store.snapshot().run.layers[0] == 1) == (worth == 0)
    assert results[0] == results[1]


def test_only_what_changed_and_the_record_before_it_are_stored_again(comparing):
    comparing.run(books(50))
    run = comparing.run([*books(20), book("b00020", "legacy"), *books(28, first=21)])
    assert (run.counts.accepted, run.changes.updated, run.changes.removed, run.figures.size) == (49, 1, 1, 49)
    assert comparing.column("SELECT id FROM records WHERE key >> 40 = 2 ORDER BY id") == ["b00019", "b00020"]


def test_holdings_that_come_or_go_after_an_unchanged_record_count(comparing):
    holdings = record("=001  h1", "=004  b00003", "=007  cr", r"=856  40$uhttps://books.example/3", kind="x")
    verdicts = []
    for following in ([], [holdings], []):
        comparing.run([*books(4), *following, *books(4, first=4)])
        verdicts.append(comparing.store.snapshot().get("b00003").result.verdict)
    assert verdicts[0] == verdicts[2] != verdicts[1]


def test_a_schedulers_steps_pass_them_over_too(comparing):
    comparing.run(books(20))
    run, chunks = stepwise.begin(comparing.settings, Request([str(comparing.export(books(21)))], index=False), "dag", 9)
    assert [stepwise.check(comparing.settings, run.number, chunk) for chunk in range(chunks)] == [21]
    run = stepwise.merge(comparing.settings, run.number)
    assert (run.layers, run.changes.added, run.figures.size) == ((1, 2), 1, 21)


def test_a_full_export_still_replaces_a_lost_file(comparing):
    comparing.run(books(10))
    next(comparing.store.layout.run(1).glob("marc/*")).write_bytes(b"damaged")
    assert comparing.run(books(10)).layers == (2,)
    assert len(list(comparing.store.snapshot().stored())) == 10
