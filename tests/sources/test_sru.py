"""The faults of SRU servers, from a stand-in. A real one is in test_real_servers.py."""

from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

import pytest

from qa.errors import Area0Error
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.marc.settings import DEFAULTS
from qa.sources import sru
from qa.sources.location import Address
from qa.sources.saved_pages import missing_pages
from qa.sources.settings import SourceSettings
from tests.fixtures.exports import book, xml


def diagnostic(number, message="Trouble"):
    return f"<diagnostic><uri>info:srw/diagnostic/1/{number}</uri><message>{message}</message></diagnostic>"


class Server:
    def __init__(self):
        self.numbers = list(range(1, 9))
        self.cap, self.window, self.pack = 3, None, str
        self.withheld, self.diagnostics, self.requests = {}, {}, []
        self.before = lambda asked: None

    def answer(self, request):
        self.requests.append(asked := dict(parse_qsl(urlsplit(request.path).query)))
        self.before(asked)
        start = int(asked["startRecord"])
        trouble = self.diagnostics.get(len(self.requests), "")
        shown = list(enumerate(self.numbers[: self.window], 1))[start - 1 :][: self.cap]
        records = "".join(
            f"<s:record><s:recordData>{self.pack(self.withheld.get(number) or xml(book(number)).decode())}"
            f"</s:recordData><s:recordPosition>{position}</s:recordPosition></s:record>"
            for position, number in (shown if not trouble or "Remark" in trouble else ())
        )
        body = f"<s:numberOfRecords>{len(self.numbers)}</s:numberOfRecords><s:records>{records}</s:records>"
        body += f"<s:diagnostics>{trouble}</s:diagnostics>" * bool(trouble)
        return 200, {}, f'<s:searchRetrieveResponse xmlns:s="s">{body}</s:searchRetrieveResponse>'.encode()


@pytest.fixture
def server():
    return Server()


@pytest.fixture
def harvest(server, http_server, tmp_path, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    url, settings = f"sru+{http_server(server.answer)}/db", SourceSettings(attempts=2)
    return lambda query="", mark=None, delta=False: sru.harvest(
        Address.parse(url + query, settings), tmp_path, settings, mark, delta
    )


def numbers(harvested):
    assert missing_pages(harvested.pages, DEFAULTS) is None
    return [int(entry.control("001")[1:]) if isinstance(entry, Record) else None for entry in entries(harvested.pages)]


@pytest.mark.parametrize("pack", [str, escape])
@pytest.mark.parametrize("cap", [1, 2, 3, 8, 100])
def test_every_record_comes_once_whatever_the_servers_page(server, harvest, cap, pack):
    server.cap, server.pack = cap, pack
    harvested = harvest("?query=dc.title%3D%22a+b%22&recordSchema=marc21&startRecord=5&x-key=1")
    assert (numbers(harvested), harvested.whole, harvested.warnings) == (server.numbers, True, [])
    assert server.requests[-1].items() >= {"query": 'dc.title="a b"', "recordSchema": "marc21", "x-key": "1"}.items()


@pytest.mark.parametrize("later", [[2, 3, 4, 5, 6, 7, 8], [2, 3, 4, 5, 6, 7, 8, 9], [*range(9)], [*range(1, 12)], [1]])
def test_a_result_that_changes_midway_is_harvested_as_it_became(server, harvest, later):
    server.before = lambda _: len(server.requests) == 2 and setattr(server, "numbers", later)
    assert numbers(harvest()) == later


def test_a_result_that_never_stands_still_fails(server, harvest):
    server.before = lambda _: server.numbers.append(server.numbers.pop(0))
    with pytest.raises(Area0Error, match="changed while it was being read"):
        harvest()


def test_a_list_that_ends_early_fails(server, harvest):
    server.window = 5
    with pytest.raises(Area0Error, match="the list ends after 5 of 8 records"):
        harvest()


def test_a_server_that_cannot_page_fails(server, harvest):
    server.before = lambda asked: asked.update(startRecord="1")
    with pytest.raises(Area0Error, match="ignores startRecord"):
        harvest()


@pytest.mark.parametrize("number", [1, 2, 51, 61])
def test_a_passing_diagnostic_costs_no_record(server, harvest, number):
    server.diagnostics = {2: diagnostic(number)}
    assert numbers(harvest()) == server.numbers


def test_a_lasting_diagnostic_is_passed_on_without_the_key(server, harvest):
    server.diagnostics = {1: diagnostic(10, "Query syntax error")}
    with pytest.raises(Area0Error, match=r"query=\(&key=\*\*\*: .*syntax error \(SRU diagnostic 10\)\. Check query"):
        harvest("?query=(&key=secret")


def test_a_remark_and_a_withheld_record_are_warned_of(server, harvest):
    server.diagnostics, server.withheld = {1: diagnostic(80, "Remark")}, {3: diagnostic(69, "Not for you")}
    harvested = harvest()
    assert numbers(harvested) == [1, 2, None, 4, 5, 6, 7, 8]
    assert [warning.code for warning in harvested.warnings] == ["sru-diagnostic", "sru-records-withheld"]
    assert "withheld 1 of its records: Not for you" in harvested.warnings[1].text.en


def test_a_delta_is_whole_only_if_its_search_gave_the_catalogue(server, harvest):
    assert harvest(mark=harvest().mark, delta=True)[2:] == (True, [])
    additions = harvest(delta=True)
    assert (additions.whole, additions.warnings[0].code) == (False, "sru-no-deletions")
    server.numbers = []
    assert harvest(mark=additions.mark, delta=True).pages == []
    with pytest.raises(Area0Error, match="finds no records"):
        harvest()
