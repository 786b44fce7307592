"""A library's own standalone Solr: with the configset and index of area0 0.1, and without ICU."""

import json
import re
import shutil
from pathlib import Path

import pytest

from qa.errors import Area0Error
from qa.settings.model import Settings
from qa.solr import configset
from qa.solr.publish import NO_CHANGES, Index
from qa.solr.sending import Sender
from qa.solr.server import Server
from qa.web.app import create_app
from tests.search.catalogue import RECORDS, book, documents

pytestmark = pytest.mark.solr

FIRST_EDITION = Path(__file__).with_name("first_edition")


@pytest.fixture
def server(solr_settings):
    return Server(solr_settings.url, solr_settings, configset=solr_settings.name)


@pytest.fixture
def installed(server):
    folder = Path(server.ask("admin/info/system")["solr_home"], "configsets", server.configset)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def patron(solr_settings, visit, tmp_path):
    with visit(create_app(Settings(data=tmp_path, solr=solr_settings))) as web:
        yield web


def ids(web, **parameters):
    return [one["id"] for one in web.get("/api/search", params=parameters).json()["records"]]


def publish_first_edition(server, name):
    fields = set(re.findall(r'<field name="(\w+)"', (FIRST_EDITION / "conf/schema.xml").read_text("utf-8")))
    held = [{key: value for key, value in each.items() if key in fields} for each in documents(RECORDS)]
    for each in held:
        values, semicolon, parts = each["combination"].partition(";")
        each["combination"] = "|".join(values.split("|")[:7]) + semicolon + parts
    server.ask("admin/cores", action="CREATE", name=name, instanceDir=name, configSet=server.configset)
    sender = Sender(server, name, 0)
    sender.add(held, lambda sent: None)
    sender.commit_marker(json.dumps({"run": "old", "count": len(held), "rejected": [], "layout": "0.1", "serial": 1}))


def test_the_old_index_is_served_until_the_configset_is_replaced_and_a_run_ends(
    server, solr_settings, installed, patron
):
    shutil.copytree(FIRST_EDITION, installed)
    publish_first_edition(server, solr_settings.name)
    index, indexed = Index(server, solr_settings), documents(RECORDS)

    def old_index_is_served():
        assert ids(patron, q="0307474720") == ids(patron, author="García Márquez, Gabriel") == ["soledad"]
        assert ids(patron, q="guitar", format="audiobook") == ["audiobook"]
        assert ids(patron, access="physical") == []
        assert patron.get("/?q=guitar").status_code == patron.get("/record?id=jazz").status_code == 200

    old_index_is_served()
    with pytest.raises(Area0Error, match=f"Replace configsets/{server.configset} in that server's Solr home"):
        index.stage("new", len(indexed), lambda: indexed, lambda run: NO_CHANGES)
    old_index_is_served()

    shutil.rmtree(installed)
    shutil.copytree(configset.folder(), installed)
    staged = index.stage("new", len(indexed), lambda: indexed, lambda run: NO_CHANGES)
    assert (staged.method, staged.cautions) == ("full", ())
    old_index_is_served()
    index.switch("new")
    assert ids(patron, q="hobbit", access="physical") == ["hobbit"]


def test_without_icu_searches_work_and_the_lack_is_told(server, solr_settings, installed, patron):
    shutil.copytree(configset.folder(), installed)
    schema = installed / "conf" / configset.ICU_SCHEMA
    schema.write_text(schema.read_text("utf-8").replace("icuFolding", "notInstalled"), "utf-8")
    titles = {"quran": "al-Qurʼān", "ежик": "Ёжик", "οδυσσεια": "Ὀδύσσεια", "新華": "新華字典", "الادب": "الأَدَب"}
    indexed = documents([book(number, f"00$a{title}") for number, title in enumerate(titles.values())])
    index = Index(server, solr_settings)
    assert index.stage("one", len(indexed), lambda: indexed).cautions == (configset.WITHOUT_ICU,)
    index.switch("one")
    assert [ids(patron, q=typed) for typed in titles] == [[str(number)] for number in range(len(titles))]
    assert ids(patron, q="新华") == []
    assert index.stage("two", len(indexed), list, lambda run: NO_CHANGES).cautions == (configset.WITHOUT_ICU,)

    shutil.copy(configset.folder() / "conf" / configset.ICU_SCHEMA, schema)
    assert index.stage("three", len(indexed), lambda: indexed).cautions == ()
    index.switch("three")
    assert ids(patron, q="新华") == ["3"]
    assert index.stage("four", len(indexed), lambda: indexed, lambda run: NO_CHANGES).cautions == ()
