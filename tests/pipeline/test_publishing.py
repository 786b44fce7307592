"""The index and the store agree: after duplicates, unindexed runs, rollbacks and losses."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.pipeline import indexing, rendering
from qa.pipeline.indexing import Indexer
from qa.pipeline.restore import rollback
from qa.pipeline.status import status
from qa.solr.documents import document_json
from qa.solr.ports import free_port
from qa.solr.server import Server
from qa.solr.settings import SolrSettings
from qa.store.store import Store
from tests.fixtures.library import Library, book, books, iso2709
from tests.fixtures.solr import index_of

pytestmark = pytest.mark.solr


@pytest.fixture
def rendered(monkeypatch):
    """The ids of the documents that were made from the store."""
    ids = []
    monkeypatch.setattr(rendering, "document_json", lambda *stored: ids.append(stored[1].id) or document_json(*stored))
    return ids


def test_only_what_changed_is_sent(indexed_library, rendered):
    library = indexed_library
    twice = [book("twice", title="First"), book("twice", title="Last"), book("gone"), book("gone", status="d")]
    assert library.run([*books(30), *twice]).published
    assert library.indexed_titles() == library.titles()
    assert library.documents()["twice"]["status"] == library.store.snapshot().get("twice").result.status != "ok"
    assert rendered == ["twice"]

    library.run([book("new")], delta=True)
    library.run([book("b00001", title="Changed"), book("b00002", status="d")], delta=True, index=False)
    assert library.indexed_titles() != library.titles()
    library.run([*books(27, first=3), book("b00001", title="Changed"), book("new")])
    assert library.indexed_titles() == library.titles()
    assert set(rendered) == {"twice", "new", "b00001"}


def test_rollback_puts_back_the_index_the_store_and_the_watermark(indexed_library, tmp_path):
    library = indexed_library
    library.set("source", settle_seconds=0)
    (drop := tmp_path / "drop").mkdir()
    nights = []
    for night in range(3):
        (drop / f"{night}.mrc").write_bytes(iso2709(books(night + 1, title=f"Night {night}")))
        library.run(drop, delta=True)
        nights.append(library.titles())
    library.run([book("unindexed")], delta=True, index=False)

    for number in (2, 1):
        assert rollback(library.settings).number == number
        assert library.indexed_titles() == library.titles() == nights[number - 1]
    with pytest.raises(Area0Error, match="nothing to roll back to"):
        rollback(library.settings)
    assert [run.outcome for run in library.store.runs()] == ["committed", *["rolled-back"] * 3]
    assert library.run(drop, delta=True).files == ("1.mrc", "2.mrc")
    assert library.indexed_titles() == nights[2]


def test_a_rollback_that_died_is_finished_and_not_taken_further(indexed_library, monkeypatch):
    library = indexed_library
    for night in range(3):
        library.run(books(2, title=f"Night {night}"))
    with monkeypatch.context() as dying, pytest.raises(KeyboardInterrupt):
        dying.setattr(Indexer, "switch", lambda *arguments: (_ for _ in ()).throw(KeyboardInterrupt))
        rollback(library.settings)
    assert rollback(library.settings).number == 2
    assert set(library.indexed_titles().values()) == {"Night 1"}


def test_a_rollback_without_solr_is_finished_once_solr_is_back(indexed_library):
    library = indexed_library
    for night in range(3):
        library.run(books(2, title=f"Night {night}"))
    away = replace(library.settings, solr=SolrSettings(url=f"http://127.0.0.1:{free_port()}", retry_seconds=0))
    with pytest.raises(Area0Error, match=r"does not answer.*--no-index"):
        rollback(away)
    assert rollback(away, index=False).number == 2
    assert (set(library.titles().values()), set(library.indexed_titles().values())) == ({"Night 1"}, {"Night 2"})
    assert [problem.code for problem in status(library.settings).problems] == ["index-differs"]
    assert rollback(library.settings).number == 2
    assert library.indexed_titles() == library.titles()


def test_a_store_that_never_published_rolls_back_with_no_solr(library):
    for night in range(2):
        library.run(books(2, title=f"Night {night}"))
    assert rollback(library.settings).number == 1
    assert set(library.titles().values()) == {"Night 0"}
    with pytest.raises(Area0Error, match="nothing to roll back to"):
        rollback(library.settings)
    assert not (library.settings.data / "solr").exists()


def test_a_backup_is_restored_by_the_steps_in_the_manual(indexed_library, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    back_up, restore = re.findall(r"```sh\n(.*?)```", manual.partition("## Backups")[2], re.DOTALL)
    library, solr = indexed_library, indexed_library.settings.solr
    library.settings = replace(library.settings, data=tmp_path / "area0-data")
    library.store = Store(library.settings.data)
    (tmp_path / "area0.toml").write_text(f'jobs = 1\nsolr.url = "{solr.url}"\nsolr.name = "{solr.name}"')

    def follow(steps):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            ["sh", "-ec", steps], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr

    library.run([*books(3, title="Monday"), book("odd", "wrong-media")])
    library.store.waive("odd", library.column("SELECT rule FROM findings WHERE id = 'odd'")[0], "Checked")
    monday = library.titles()
    follow(back_up)
    library.run(books(4, title="Tuesday"))
    follow(restore)
    assert library.indexed_titles() == library.titles() == monday
    assert len(library.store.snapshot().waivers()) == 1
    assert library.run([book("new")], delta=True).warnings == ()
    assert library.indexed_titles() == monday | {"new": "Title new"}


@pytest.mark.parametrize("options", [{"rebuild": True}, {"delta": True}])
def test_a_lost_index_comes_back_from_the_store(indexed_library, options):
    library = indexed_library
    library.run([*books(5), book("twice"), book("twice", "wrong-media")])
    before = library.documents()
    index_of(library.settings.solr).drop()
    library.run(*([[]] if "delta" in options else []), **options)
    assert library.documents() == before


def test_changed_rules_reach_the_index_under_a_delta(indexed_library):
    library = indexed_library
    library.run([*books(3, "legacy"), book("gone")])
    library.set("check", profile="rda")
    library.run([book("gone", status="d")], delta=True)
    statuses = dict(library.column("SELECT (id, status) FROM records"))
    assert {id: each["status"] for id, each in library.documents().items()} == statuses
    assert "ok" not in statuses.values()


def test_a_new_store_does_not_replace_a_large_index_with_a_delta(indexed_library, tmp_path):
    indexed_library.run(books(30))
    stranger = Library(tmp_path / "elsewhere", indexed_library.settings.solr)
    assert "shrink from 30 to 2" in stranger.attempt(books(2), delta=True).cause.en
    assert len(indexed_library.documents()) == 30


def test_a_document_that_solr_rejects_is_reported(indexed_library):
    run = indexed_library.run([*books(3), book("area0:marker")])
    assert (run.published, run.rejected, len(indexed_library.documents())) == (True, 1, 3)
    assert "area0:marker" in (indexed_library.store.layout.reports(1) / "rejected.csv").read_text()


def test_a_solr_without_the_configset_leaves_the_run_checked(indexed_library, monkeypatch):
    monkeypatch.setattr(indexing, "connect", lambda solr, data: Server(solr.url, solr, configset="absent"))
    run = indexed_library.attempt(books(3))
    assert (run.outcome, run.published, run.figures.size) == ("committed", False, 3)
    assert 'no configset "absent"' in run.cause.en
