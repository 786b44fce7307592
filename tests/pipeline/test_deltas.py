"""Any sequence of deltas ends in the same catalogue as one full run."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.fixtures.library import CATALOGUED, Library, book

IDS = st.sampled_from("abcde")
CHANGES = st.tuples(
    IDS, st.sampled_from([*CATALOGUED, "marked", "suppressed", "listed", "holdings"]), st.integers(0, 1)
)
NIGHTS = st.lists(st.lists(CHANGES, max_size=6), min_size=1, max_size=4)
EVENTFUL = [
    [("a", "sound", 0), ("b", "legacy", 0), ("c", "wrong-media", 0), ("a", "no-source", 1), ("d", "sound", 0)],
    [("b", "listed", 0), ("c", "sound", 0), ("d", "holdings", 0)],
    [],
    [("b", "wrong-media", 1), ("a", "suppressed", 0), ("e", "legacy", 0), ("e", "marked", 0)],
]
TABLES = (
    "SELECT * EXCLUDE (key, run) FROM records JOIN verdicts USING (verdict) ORDER BY id",
    "SELECT * EXCLUDE (key, first_seen) FROM findings JOIN patterns USING (pattern) ORDER BY id, pattern",
)


def live_through(nights, library, compact_after):
    """Apply each night as a delta, and return the records that a full export would then hold."""
    library.set("input", suppressed_when=("942$n=1",))
    library.set("store", compact_after=compact_after, keep=2)
    catalogue = {"z": book("z")}
    library.run(list(catalogue.values()))
    for night in nights:
        files = [library.export([])]
        for id, change, version in night:
            if change in CATALOGUED:
                catalogue[id] = book(id, change, title=f"Version {version}")
                files.append(library.export([catalogue[id]]))
            elif change == "holdings":
                files.append(library.export([book(id, kind="x")]))
            else:
                catalogue.pop(id, None)
                withdrawal = {
                    "listed": ([id.encode()], ".del"),
                    "marked": ([book(id, status="d")],),
                    "suppressed": ([book(id, "sound", r"=942  \\$n1")],),
                }
                files.append(library.export(*withdrawal[change]))
        library.run(*files, delta=True, force=True)
    return list(catalogue.values())


@settings(max_examples=8)
@given(nights=NIGHTS, compact_after=st.sampled_from([1, 2, 30]))
@example(nights=EVENTFUL, compact_after=30)
def test_deltas_end_in_the_figures_of_one_full_run(tmp_path_factory, nights, compact_after):
    stepped, whole = (Library(tmp_path_factory.mktemp("library")) for _ in range(2))
    full = whole.run(live_through(nights, stepped, compact_after))
    assert stepped.store.runs()[-1].figures == full.figures
    for sql in TABLES:
        assert stepped.store.snapshot().query(sql) == whole.store.snapshot().query(sql)


@pytest.mark.solr
@pytest.mark.parametrize(("nights", "compact_after"), [(EVENTFUL, 30), (EVENTFUL[::-1], 1)])
def test_deltas_end_in_the_index_of_one_full_run(tmp_path, new_solr_settings, nights, compact_after):
    stepped, whole = (Library(tmp_path / name, new_solr_settings()) for name in ("stepped", "whole"))
    records = live_through(nights, stepped, compact_after)
    whole.run(records)
    assert len(whole.documents()) == len(records)
    assert stepped.documents() == whole.documents()
