"""Publishing, on standalone Solr and on a two-node SolrCloud that allows only the documented permissions."""

import threading
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

import pytest
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.section import Secret
from qa.solr import configset
from qa.solr.publish import NO_CHANGES, Changes
from qa.solr.sending import Sender
from qa.solr.server import Client, Server, SolrRefused
from qa.solr.settings import SolrSettings
from tests.fixtures.solr import authorizing, index_of, solr_at

pytestmark = pytest.mark.solr

LOGIN = {"user": "indexer", "password": Secret("contraseña:@/1")}


@pytest.fixture(scope="module")
def cloud(tmp_path_factory):
    with authorizing("SolrCloud"):
        first = solr_at(tmp_path_factory.mktemp("cloud"), cloud=True, **LOGIN)
    try:
        second = solr_at(tmp_path_factory.mktemp("cloud"), join=first, **LOGIN)
        yield first, second
        second.kill()
    finally:
        first.kill()


@pytest.fixture
def cloud_settings(cloud):
    return SolrSettings(url=cloud[0].url, name=f"test_{token_hex(4)}", shards=2, **LOGIN)


@pytest.fixture(params=["solr_settings", "cloud_settings"], ids=["standalone", "cloud"])
def settings(request):
    return request.getfixturevalue(request.param)


def documents(*ids):
    return [{"id": str(each)} for each in ids]


def searched(settings):
    return {each["id"] for each in Client(Server(settings.url, settings), settings.name).search("*:*", rows=9999)}


def never():
    raise AssertionError("the whole catalogue was asked for")


def publish(index, run, ids):
    staged = index.stage(run, len(ids), lambda: documents(*ids))
    index.switch(run)
    return staged


@contextmanager
def patron(settings):
    """Searches throughout, and gives every distinct catalogue or failure that it saw."""
    seen, done = set(), threading.Event()

    def search():
        while not done.wait(0.02):
            try:
                seen.add(frozenset(searched(settings)))
            except Area0Error as error:
                seen.add(str(error))

    thread = threading.Thread(target=search)
    thread.start()
    try:
        yield seen
    finally:
        done.set()
        thread.join()


def test_a_full_run_a_delta_and_a_rollback(settings):
    index = index_of(settings)
    assert index.live() is None
    publish(index, "monday", "abc")
    with patron(settings) as seen:
        staged = index.stage("tuesday", 3, never, lambda held: Changes(documents("d"), ["a"]))
        assert (staged.method, staged.sent) == ("changes", 1)
        assert searched(settings) == set("abc")
        index.switch("tuesday")
        index.switch("tuesday")
        assert searched(settings) == set("bcd")
        assert index.stage("tuesday", 3, never, lambda held: None).method == "kept"
        assert index.stage("monday", 3, never, lambda held: None).method == "kept"
        index.switch("monday")
    assert searched(settings) == set("abc")
    assert (index.live().run, index.standby().run) == ("monday", "tuesday")
    assert seen <= {frozenset("abc"), frozenset("bcd")}
    assert seen


def test_a_half_written_standby_is_never_published_and_is_replaced_by_a_copy(settings):
    index = index_of(settings)
    publish(index, "monday", "abc")

    def dying():
        yield from documents(*range(4500))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        index.stage("tuesday", 4502, never, lambda held: Changes(dying(), ["a"]))
    assert index.standby() is None
    with pytest.raises(Area0Error, match="no whole index"):
        index.switch("tuesday")
    assert searched(settings) == set("abc")

    assert index.stage("wednesday", 4, never, lambda held: Changes(documents("e"), [])).method == "copy"
    index.switch("wednesday")
    assert searched(settings) == set("abce")


def test_a_rejected_document_is_isolated_and_remembered_until_it_is_mended(settings):
    index = index_of(settings)
    bad = {"id": "bad", "year": "undated"}
    staged = index.stage("monday", 21, lambda: [*documents(*range(10)), bad, *documents(*range(10, 20))])
    index.switch("monday")
    assert staged.count == 20
    assert [(each.id, "undated" in each.reason) for each in staged.rejected] == [("bad", True)]

    staged = index.stage("tuesday", 21, never, lambda held: Changes([bad | {"id": "7"}], []))
    assert ([each.id for each in staged.rejected], staged.count) == (["7", "bad"], 19)
    staged = index.stage("wednesday", 20, never, lambda held: Changes([b'{"id":"bad"}'], ["7"]))
    assert (staged.rejected, staged.count) == ((), 20)


def test_a_catalogue_that_area0_did_not_make_is_left_alone(cloud_settings):
    server = Server(cloud_settings.url, cloud_settings)
    server.ask("admin/configs", action="UPLOAD", name="theirs", body=configset.zipped())
    theirs = {"name": cloud_settings.name, "numShards": 1, "collection.configName": "theirs"}
    server.ask("admin/collections", action="CREATE", **theirs)
    with pytest.raises(Area0Error, match="did not make"):
        publish(index_of(cloud_settings), "monday", "abc")


def test_a_wrong_password_is_named_but_not_shown(cloud_settings):
    url = cloud_settings.url.replace("//", "//indexer:wr%40ng@")
    with pytest.raises(SolrRefused, match="refused the login") as refusal:
        index_of(SolrSettings(url=url)).live()
    assert "wr@ng" not in str(refusal.value)
    assert "wr%40ng" not in str(refusal.value)


def test_solrcloud_listens_on_loopback_alone(cloud):
    listening = [each.laddr for node in cloud for each in node.process().net_connections() if each.status == "LISTEN"]
    assert [address.ip for address in listening] == ["127.0.0.1"] * 3


def test_counts_that_differ_are_not_published(solr_settings):
    index = index_of(solr_settings)
    publish(index, "monday", "abc")
    with pytest.raises(Area0Error, match=r"holds 2 records .* the store has 3"):
        index.stage("tuesday", 3, lambda: documents("x", "y"))
    assert index.standby() is None
    assert searched(solr_settings) == set("abc")


@pytest.mark.parametrize("changes", [Changes([], []), Changes(documents("d"), []), NO_CHANGES])
def test_changes_that_do_not_add_up_lead_to_a_full_build(solr_settings, changes):
    index = index_of(solr_settings)
    publish(index, "monday", "abc")
    assert index.stage("tuesday", 2, lambda: documents("x", "y"), lambda held: changes).method == "full"
    index.switch("tuesday")
    assert searched(solr_settings) == set("xy")


def test_a_run_that_changes_nothing_costs_one_commit_and_remembers_what_was_rejected(settings, monkeypatch):
    index = index_of(settings)
    index.stage("monday", 3, lambda: [*documents(*"ab"), {"id": "bad", "year": "undated"}])
    index.switch("monday")
    commit, commits = Sender.commit_marker, []
    monkeypatch.setattr(Sender, "commit_marker", lambda *arguments: commits.append(commit(*arguments)))

    staged = index.stage("tuesday", 3, never, lambda held: NO_CHANGES)
    index.switch("tuesday")
    assert (staged.sent, len(commits), searched(settings)) == (0, 1, set("ab"))
    assert [each.id for each in index.live().rejected] == ["bad"]
    assert (index.live().run, index.standby().run) == ("tuesday", "monday")


def test_a_draft_is_completed_by_changes(solr_settings):
    index = index_of(solr_settings)
    index.stage("draft", None, lambda: documents(*"aabc"))
    index.stage("monday", 2, never, {"draft": Changes([], ["c"])}.get)
    index.switch("monday")
    assert searched(solr_settings) == set("ab")


def test_a_rebuilt_index_replaces_the_live_one_of_the_same_run(solr_settings):
    index = index_of(solr_settings)
    publish(index, "monday", "abc")
    publish(index, "monday", "xyz")
    index.switch("monday")
    assert searched(solr_settings) == set("xyz")


def test_a_rebuild_leaves_no_index_behind_under_a_data_home(solr_settings):
    def data_folders():
        cores = Server(solr_settings.url, solr_settings).ask("admin/cores", action="STATUS")["status"]
        return {Path(core["dataDir"]) for name, core in cores.items() if name.startswith(solr_settings.name)}

    index = index_of(solr_settings)
    publish(index, "monday", "abc")
    before = data_folders()
    publish(index, "tuesday", "xyz")
    (replaced,) = before - data_folders()
    assert not replaced.exists()
    assert all(folder.exists() for folder in data_folders())


def test_an_index_that_lost_documents_is_not_trusted(solr_settings):
    index = index_of(solr_settings)
    publish(index, "monday", "abc")
    Client(Server(solr_settings.url, solr_settings), solr_settings.name).delete(id="a", commit=True)
    assert index.live() is None


def test_odd_ids_are_added_and_deleted_exactly(solr_settings):
    index, odd = index_of(solr_settings), ["a\x07b", "*:*", 'ñ "<&', " 007"]
    publish(index, "monday", [*odd, "ab"])
    staged = index.stage("tuesday", 2, never, lambda held: Changes(documents("area0:marker"), odd))
    index.switch("tuesday")
    assert searched(solr_settings) == {"ab"}
    assert [each.id for each in staged.rejected] == ["area0:marker"]


def test_many_rejections_fail_the_run(solr_settings):
    index = index_of(replace(solr_settings, max_rejected=2))
    with pytest.raises(Area0Error, match=r"more than 2 documents.*unknown field"):
        index.stage("monday", 9, lambda: [{"id": str(n), "no_such_field": 1} for n in range(9)])


def test_a_swap_whose_answer_is_lost_is_not_swapped_back(solr_settings, monkeypatch):
    from qa.solr.cores import Cores
    from qa.solr.server import SolrDown

    index, swap = index_of(solr_settings), Cores.switch
    publish(index, "monday", "abc")

    def unanswered(cores):
        swap(cores)
        raise SolrDown("The connection was reset.")

    monkeypatch.setattr(Cores, "switch", unanswered)
    publish(index, "tuesday", "xyz")
    assert searched(solr_settings) == set("xyz")


def test_the_warming_query_suits_the_schema(solr_settings):
    publish(index_of(solr_settings), "monday", "abc")
    assert Server(solr_settings.url, solr_settings).ask(f"{solr_settings.name}/warm")["facets"]["count"] == 3
