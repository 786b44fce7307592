import json
import shutil

import duckdb
import pytest

import qa
from qa.errors import Area0Error
from qa.marc.pymarc_bridge import to_pymarc
from qa.store import merge
from qa.store.database import Connection, connect
from qa.store.ledger import Ledger
from qa.store.store import Store
from qa.store.verdicts import pattern_key
from tests.fixtures.library import CATALOGUED, Library, book, books


def test_reading_a_store_that_does_not_exist_creates_nothing(tmp_path):
    store = Store(tmp_path / "absent")
    assert (store.runs(), store.snapshot()) == ([], None)
    assert not (tmp_path / "absent").exists()


def test_a_record_comes_back_with_its_whole_verdict(library):
    library.run([book(name, name) for name in CATALOGUED])
    for number, name in enumerate(CATALOGUED, 1):
        record, result = library.store.snapshot().get(name)
        fresh = qa.check(to_pymarc(book(name, name)))
        assert record.all_fields() == book(name, name).all_fields()
        assert (result.to_dict("es"), result.findings) == (fresh.to_dict("es"), fresh.findings)
        assert (result.verdict.facets, result.verdict.recorded) == (fresh.verdict.facets, fresh.verdict.recorded)
        assert result.place[:2] == ("export-0.mrc", number)
        patterns = library.column("SELECT pattern FROM findings WHERE id = ?", [name])
        assert set(patterns) == set(map(pattern_key, fresh.findings))
    assert library.store.snapshot().get("absent") is None


def test_records_among_deleted_and_unreadable_ones_keep_their_own_verdicts(library):
    library.run(books(300))
    entries = [book("b00001", status="d"), book("x", "wrong-media"), b"00030 these are no record.   \x1d", book("y")]
    library.run([*entries, book("z", "wrong-media")], delta=True, force=True)
    results = [library.store.snapshot().get(id).result for id in "xyz"]
    assert [(each.title, each.status, each.place.number) for each in results] == [
        ("Title x", "error", 2),
        ("Title y", "ok", 4),
        ("Title z", "error", 5),
    ]


def test_the_class_of_a_connection_can_be_imported():
    assert isinstance(connect(), Connection)


def test_a_snapshot_stays_as_it_was_while_later_runs_commit(library):
    library.run(books(2, title="Old"))
    old = library.store.snapshot()
    assert library.store.snapshot() is old
    library.run(books(2, title="New"))
    assert old.get("b00001").result.title == library.store.snapshot(1).get("b00001").result.title == "Old"
    assert library.store.snapshot().get("b00001").result.title == "New"


def test_the_folder_can_be_moved_anywhere(library, tmp_path):
    library.run(books(2))
    library.run([book("new")], delta=True)
    moved = Library(tmp_path / "rule=it's [a] biblioteca*ñ")
    shutil.move(library.settings.data, moved.settings.data)
    moved.run([book("newer")], delta=True)
    assert [stored.result.id for stored in moved.store.snapshot().stored()] == ["b00000", "b00001", "new", "newer"]


def test_retention_removes_files_and_keeps_summaries(library):
    library.set("store", keep=2, compact_after=3)
    library.run(books(10))
    kept = []
    for night in range(6):
        library.run([book(f"night{night}")], delta=True)
        kept.append(sorted(int(path.name) for path in library.settings.data.glob("runs/*")))
    assert kept[2:] == [[1, 2, 3, 4], [1, 2, 3, 4, 5], [5, 6], [5, 6, 7]]
    assert [run.figures.size for run in library.store.runs()] == list(range(10, 17))
    assert list(json.loads(library.store.layout.manifest.read_text())["runs"]) == ["5", "6", "7"]
    assert library.store.snapshot(4) is None
    assert len(list(library.store.snapshot().stored())) == 16


def test_failed_nights_do_not_push_out_the_catalogue(library):
    library.set("store", keep=2)
    library.run(books(10))
    for _ in range(4):
        library.attempt(books(1))
    assert len(list(library.store.snapshot().stored())) == 10
    assert [run.outcome for run in library.store.runs()] == ["committed", *["refused"] * 4]


@pytest.mark.parametrize(("manifest", "said"), [('{"format": 3, "runs": 7}', "Upgrade area0"), ('{"form', "damaged")])
def test_a_manifest_that_cannot_be_read_is_refused_and_left_alone(library, manifest, said):
    library.run(books(1))
    library.store.layout.manifest.write_text(manifest)
    for use in (library.store.snapshot, library.store.runs, lambda: library.attempt(books(1))):
        with pytest.raises(Area0Error, match=said):
            use()
    assert library.store.layout.manifest.read_text() == manifest


def test_a_full_run_replaces_a_catalogue_whose_files_were_lost(library):
    library.run(books(3))
    shutil.rmtree(library.store.layout.run(1))
    assert "full export" in library.attempt(books(1), delta=True).cause.en
    assert library.run(books(3)).figures.size == 3
    assert len(library.titles()) == 3


def test_the_manuals_query_reads_the_current_catalogue(library, request, monkeypatch):
    library.run([*books(3, "wrong-media"), book("x")])
    library.run([book("b00000")], delta=True)
    sql = (request.config.rootpath / "docs/store.md").read_text().split("```sql")[1].split("```")[0]
    monkeypatch.chdir(library.settings.data)
    assert dict(duckdb.connect().execute(sql).fetchall()) == {"ok": 2, "error": 2}


def test_the_published_runs_outlast_any_number_of_unindexed_ones(library):
    library.set("store", keep=2)
    for night in range(7):
        run = library.run(books(1))
        with Ledger(library.store.layout).editing() as manifest:
            manifest.amend(run.number, published=night < 2)
    assert [run.number for run in library.store.runs() if library.store.snapshot(run.number)] == [1, 2, 6, 7]


def test_a_merge_that_runs_out_of_memory_is_given_more(library, monkeypatch):
    limits = []
    monkeypatch.setattr(merge, "connect", lambda spill, room: limits.append(room) or starved(connect(spill), room))
    assert library.run([*books(3), book("b00000")]).counts.duplicates == 1
    assert limits == [1, 2]


def starved(database, room):
    return database.execute("SET memory_limit = '1MB'") if room == 1 else database
