"""Harvests from servers that others wrote: Zebra, which is Koha's SRU server, and Catmandu's OAI-PMH provider."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import pytest
import requests

from qa.errors import Area0Error
from qa.marc.reader import entries
from qa.marc.record import Deletion
from qa.marc.settings import DEFAULTS
from qa.sources import oai, sru
from qa.sources.location import Address
from qa.sources.saved_pages import missing_pages
from qa.sources.settings import SourceSettings
from tests.fixtures.exports import book, collection, xml
from tests.services import missing

SERVERS = Path(__file__).parent / "servers"
SETTINGS = SourceSettings(attempts=1)


@contextmanager
def serving(command, folder):
    """`command(port)` starts a server on that port of loopback."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with (folder / "log").open("wb") as log:
        server = subprocess.Popen(command(port), cwd=folder, stdout=log, stderr=log, start_new_session=True)
    try:
        deadline = time.monotonic() + 30
        while not listens(port):
            assert server.poll() is None and time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def harvest(tmp_path_factory):
    def run(protocol, url, mark=None):
        address = Address.parse(f"{protocol.__name__.rpartition('.')[2]}+{url}", SETTINGS)
        return protocol.harvest(address, tmp_path_factory.mktemp("pages"), SETTINGS, mark, delta=mark is not None)

    return run


def ids(harvested):
    assert missing_pages(harvested.pages, DEFAULTS) is None
    return [f"-{each.id}" if isinstance(each, Deletion) else each.control("001") for each in entries(harvested.pages)]


class Zebra:
    def __init__(self, folder):
        self.folder = shutil.copytree(SERVERS / "zebra", folder / "zebra")

    def index(self, action, numbers):
        records = (book(number, "Atlas" if number % 2 else "Canción") for number in numbers)
        (self.folder / "records.xml").write_bytes(collection(map(xml, records)))
        subprocess.run(["zebraidx", action, "records.xml"], cwd=self.folder, check=True, capture_output=True)


@pytest.fixture
def zebra(tmp_path):
    if not shutil.which("zebrasrv"):
        missing("Zebra is not installed (.ci/system-packages)")
    zebra = Zebra(tmp_path)
    zebra.index("update", range(1, 249))
    with serving(lambda port: ["zebrasrv", "-f", "server.xml", f"tcp:127.0.0.1:{port}"], zebra.folder) as url:
        zebra.url = f"{url}/Default"
        yield zebra


def test_zebra_is_harvested_page_by_page(zebra, harvest, tmp_path):
    everything = [f"b{number}" for number in range(1, 249)]
    whole = harvest(sru, zebra.url)
    assert (ids(whole), len(whole.pages), whole.whole, whole.warnings) == (everything, 3, True, [])
    assert list(entries(whole.pages))[-1].all_fields() == book(248, "Canción").all_fields()
    assert ids(harvest(sru, f"{zebra.url}?query=dc.title=Canción&recordPacking=string")) == everything[1::2]
    assert ids(harvest(sru, f"{zebra.url}?version=2.0&maximumRecords=200")) == everything

    asked = {"version": "1.2", "operation": "searchRetrieve", "query": "cql.allRecords=1", "recordSchema": "marcxml"}
    (saved := tmp_path / "saved.xml").write_bytes(requests.get(zebra.url, asked | {"maximumRecords": 100}).content)
    assert missing_pages([saved], DEFAULTS).en == "saved.xml: the saved SRU replies hold 100 of 248 records"

    for wrong, cause in [
        ("?recordSchema=mods", "Check recordSchema"),
        ("?query=dc.colour=red", "Check query"),
        ("?query=dc.title=nothing", "finds no records"),
        ("-not", "404 Not Found"),
    ]:
        with pytest.raises(Area0Error, match=cause):
            harvest(sru, zebra.url + wrong)


def test_zebra_is_edited_during_a_harvest(zebra, harvest, http_server):
    """The count stays the same, and every later record moves up a place."""
    asked = []

    def relay(request):
        asked.append(request.path)
        if len(asked) == 2:
            zebra.index("delete", [7])
            zebra.index("update", [300])
        return 200, {}, requests.get(zebra.url + request.path.removeprefix("/")).content

    assert ids(harvest(sru, http_server(relay) + "/")) == [f"b{n}" for n in (*range(1, 249), 300) if n != 7]


def test_catmandu_gives_the_catalogue_and_then_its_changes(harvest, library, tmp_path):
    if not Path("/usr/share/perl5/Dancer/Plugin/Catmandu/OAI.pm").exists():
        missing("Catmandu's OAI-PMH provider is not installed (.ci/system-packages)")
    catalogue, file = {}, tmp_path / "records.json"

    def edit(numbers, when, set="print", withdrawn=False):
        for number in numbers:
            marc = "" if withdrawn else xml(book(number)).decode()
            catalogue[number] = {"_id": f"b{number}", "changed": when, "set": set, "marc": marc}
        file.write_text(json.dumps(list(catalogue.values())))

    edit(range(1, 8), "2020-01-01T00:00:00Z")
    edit([8], "2020-01-01T00:00:00Z", "online")
    with serving(lambda port: ["perl", SERVERS / "provider.pl", str(port), file], tmp_path) as url:
        full = harvest(oai, f"{url}/oai?set=print")
        assert (ids(full), len(full.pages), full.whole) == ([f"b{number}" for number in range(1, 8)], 3, True)
        assert next(entries(full.pages)).all_fields() == book(1).all_fields()
        assert "next page is missing" in missing_pages(full.pages[::2], DEFAULTS).en
        assert harvest(oai, f"{url}/oai?set=print", full.mark) == ([], full.mark, False, [])

        edit([2, 9], now := f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}")
        edit([4], now, withdrawn=True)
        delta = harvest(oai, f"{url}/oai?set=print", full.mark)
        assert (ids(delta), delta.whole, delta.warnings) == (["b2", "-b4", "b9"], False, [])

        other = harvest(oai, f"{url}/oai?set=online", delta.mark)
        assert (ids(other), other.whole, other.warnings[0].code) == (["b8"], True, "oai-set-changed")

        assert library.run(f"oai+{url}/oai?set=print").figures.size == 7
        run = library.run(f"oai+{url}/oai?set=online", delta=True, force=True)
        assert (run.kind, list(library.titles()), run.warnings[0].code) == ("full", ["b8"], "oai-set-changed")
