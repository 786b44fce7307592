"""A store knows where it publishes, and does not change that unasked."""

import shutil

import pytest
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.pipeline.indexing import Indexer
from qa.pipeline.placement import Placement
from qa.pipeline.restore import move, rollback
from qa.pipeline.status import status
from qa.section import Secret
from qa.solr import destination
from qa.solr.connection import revive
from qa.solr.publish import Held
from qa.solr.settings import SolrSettings
from qa.store.ledger import Ledger
from qa.store.store import Store
from tests.fixtures.library import Library, books


def codes(cautions):
    return [caution.code for caution in cautions]


@pytest.mark.solr
def test_without_its_settings_a_store_goes_on_with_the_solr_that_it_knows(indexed_library):
    library, named = indexed_library, indexed_library.settings.solr
    library.set("solr", url=named.url.replace("//", "//ana:hunter2@"))
    assert library.run(books(2, title="Monday")).warnings == ()
    assert "hunter2" not in (library.settings.data / destination.FILE).read_text()

    library.settings = replace(library.settings, solr=SolrSettings())
    assert codes(library.run(books(2, title="Tuesday")).warnings) == ["solr-remembered"]
    assert set(library.indexed_titles().values()) == {"Tuesday"}
    assert rollback(library.settings).number == 1
    revive(library.settings.solr, library.settings.data)
    assert status(library.settings).to_dict()["solr"]["in_step"]
    assert not (library.settings.data / "solr").exists()
    library.settings = replace(library.settings, solr=named)
    assert set(library.indexed_titles().values()) == {"Monday"}


@pytest.mark.solr
def test_a_move_is_asked_for_by_a_setting_or_by_the_command(indexed_library, new_solr_settings, tmp_path):
    library, first = indexed_library, indexed_library.settings
    library.run(books(2, title="Monday"))
    library.set("solr", url=first.solr.url.replace("127.0.0.1", "localhost"))
    assert library.run(books(2, title="Tuesday")).warnings == (), "the same index, at another address"

    library.settings = replace(first, solr=new_solr_settings())
    with pytest.raises(Area0Error, match="patrons would see no rollback"):
        rollback(library.settings)
    assert codes(library.run(books(2, title="Wednesday")).warnings) == ["solr-moved"]
    assert Indexer(library.settings, library.store).cautions == []

    assert move(first).number == 3
    library.settings = replace(first, solr=SolrSettings())
    assert destination.recall(first.data).name == first.solr.name
    assert set(library.indexed_titles().values()) == {"Wednesday"}

    Library(tmp_path / "rival", first.solr).run(books(2))
    assert codes(Indexer(first, library.store).cautions) == ["index-foreign"]


@pytest.fixture
def published(library):
    """A store as area0 0.1 left it: published, but it does not say where."""
    run = library.run(books(2))
    with Ledger(library.store.layout).editing() as manifest:
        manifest.amend(run.number, published=True)
    return library


def placed(library, **solr):
    return Placement(replace(library.settings, solr=SolrSettings(**solr)), Store(library.settings.data))


def test_a_released_store_starts_no_solr_of_its_own_unless_it_published_there(published):
    run = published.attempt(books(3), index=True)
    assert (run.outcome, run.published) == ("committed", False)
    assert "area0 solr move --local" in run.cause.en
    with pytest.raises(Area0Error, match=r"set solr\.url"):
        rollback(published.settings)
    revive(published.settings.solr, published.settings.data)
    assert not (published.settings.data / "solr").exists()

    (core := published.settings.data / "solr" / "catalogue-1").mkdir(parents=True)
    (core / "core.properties").touch()
    assert placed(published).confirm(Held(published.store.runs()[0].label, 2, (), "", 1)) == []
    with pytest.raises(Area0Error, match="does not hold it"):
        placed(published).confirm(Held("1-a-trial-long-ago", 2, (), "", 1))


def test_a_missing_connection_does_not_hand_over_to_the_settings_file(published, monkeypatch):
    with monkeypatch.context() as connection:
        connection.setenv("AREA0_SOLR_URL", "http://127.0.0.1:1/solr")
        placed(published, url="http://127.0.0.1:1/solr").remember()
    for in_the_file in ({"url": "http://127.0.0.1:2/solr"}, {"name": "trial"}):
        with pytest.raises(Area0Error, match=r"publishes to .*:1/solr, and without AREA0_SOLR_URL"):
            placed(published, **in_the_file)
    assert placed(published, password=Secret("kept")).solr == SolrSettings(
        url="http://127.0.0.1:1/solr", password=Secret("kept")
    )


def test_a_copy_of_the_store_must_be_told_to_publish_where_the_original_does(published, tmp_path):
    placed(published, url="http://127.0.0.1:1/solr").remember()
    copy = Library(tmp_path / "copy")
    shutil.copytree(published.settings.data, copy.settings.data)
    with pytest.raises(Area0Error, match="copied or moved"):
        placed(copy)
    placed(copy, url="http://127.0.0.1:1/solr").remember()
    assert placed(copy).solr.url


def test_a_local_solr_on_another_port_is_warned_of(published):
    (home := published.settings.data / "solr").mkdir()
    (home / "solr.port").write_text("8983")
    Placement(published.settings, published.store, asked=True).remember()
    assert placed(published).confirm(None) == []
    (home / "solr.port").write_text("40001")
    assert codes(placed(published).confirm(None)) == ["solr-port-changed"]


@pytest.mark.parametrize(("content", "said"), [("{", "is damaged"), ('{"format": 99}', "Upgrade area0")])
def test_a_destination_that_cannot_be_read_is_not_guessed(published, content, said):
    (published.settings.data / destination.FILE).write_text(content)
    with pytest.raises(Area0Error, match=said):
        placed(published)
