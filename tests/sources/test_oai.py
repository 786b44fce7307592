"""Against oai_repo, an independent OAI-PMH server. Faults are put into its replies."""

from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qsl, urlsplit

import oai_repo
import pytest
from lxml import etree

from qa.errors import Area0Error
from qa.marc.reader import entries
from qa.marc.record import Deletion
from qa.marc.settings import InputSettings
from qa.sources import oai
from qa.sources.fetch import fetch
from qa.sources.location import Address
from qa.sources.settings import SourceSettings

MARC = "http://www.loc.gov/MARC21/slim"
SINCE = "2001-01-01T00:00:00Z"
LAST_YEAR = datetime.now(UTC) - timedelta(days=365)


class Catalogue(oai_repo.DataInterface):
    limit = 2

    def __init__(self):
        self.changed = {f"oai:library.example:b{number}": LAST_YEAR for number in range(1, 6)}
        self.deleted = set()
        self.granularity = "YYYY-MM-DDThh:mm:ssZ"
        self.requests = []
        self.fault = lambda reply: (200, {}, reply)

    def answer(self, request):
        self.requests.append(dict(parse_qsl(urlsplit(request.path).query)))
        reply = oai_repo.OAIRepository(self).process(dict(self.requests[-1])).root()
        for record in reply.iter("{*}record"):  # the library sends no deleted status by itself
            if record.findtext("{*}header/{*}identifier") in self.deleted:
                record.find("{*}header").set("status", "deleted")
                record.remove(record.find("{*}metadata"))
        return self.fault(etree.tostring(reply))

    def get_identify(self):
        earliest = "2001-01-01T00:00:00Z"[: len(self.granularity)]
        return oai_repo.Identify(
            "Test", "http://127.0.0.1/oai", ["oai@library.example"], earliest, "persistent", self.granularity
        )

    def is_valid_identifier(self, identifier):
        return identifier in self.changed

    def get_metadata_formats(self, identifier=None):
        return [oai_repo.MetadataFormat("marc21", f"{MARC}.xsd", MARC)]

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self.changed[identifier])

    def get_record_metadata(self, identifier, metadataprefix):
        return etree.fromstring(
            f'<record xmlns="{MARC}"><leader>00000nam a2200000 i 4500</leader>'
            f'<controlfield tag="001">{identifier.rpartition(":")[2]}</controlfield>'
            '<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Atlas</subfield></datafield></record>'
        )

    def get_record_abouts(self, identifier):
        return []

    def list_identifiers(self, metadataprefix, filter_from=None, filter_until=None, filter_set=None, cursor=0):
        found = [name for name, day in self.changed.items() if not filter_from or day >= filter_from]
        return found[cursor : cursor + self.limit], len(found), None


@pytest.fixture
def catalogue(http_server):
    catalogue = Catalogue()
    catalogue.url = f"oai+{http_server(catalogue.answer)}/oai"
    return catalogue


@pytest.fixture
def harvest(catalogue, tmp_path):
    return lambda watermark=None, delta=False, query="", **settings: fetch(
        [catalogue.url + query], tmp_path, SourceSettings(**settings), watermark or {}, delta=delta
    )


@pytest.fixture
def night(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)

    def run(mark=None, delta=False, query="", **given):
        settings = SourceSettings(**given)
        return oai.harvest(Address.parse(catalogue.url + query, settings), tmp_path, settings, mark, delta)

    return run


def no_records(said=""):
    return f'<OAI-PMH><error code="noRecordsMatch">{said}</error></OAI-PMH>'.encode()


def harvested(fetched):
    read = entries(fetched.files, InputSettings())
    return ["deletion" if isinstance(entry, Deletion) else entry.control("001") for entry in read]


def test_a_full_harvest_follows_resumption_tokens(catalogue, harvest):
    assert harvested(harvest(query="?set=opac")) == ["b1", "b2", "b3", "b4", "b5"]
    assert catalogue.requests[1] == {"verb": "ListRecords", "metadataPrefix": "marc21", "set": "opac"}
    assert set(catalogue.requests[2]) == {"verb", "resumptionToken"}


@pytest.mark.parametrize("granularity", ["YYYY-MM-DDThh:mm:ssZ", "YYYY-MM-DD"])
def test_a_delta_brings_changes_and_deletions_since_the_watermark(catalogue, harvest, granularity):
    catalogue.granularity = granularity
    watermark = harvest().watermark
    assert harvest(watermark, delta=True).files == [], "noRecordsMatch is an empty delta"
    assert len(catalogue.requests[-1]["from"]) == len(granularity)
    catalogue.changed |= dict.fromkeys(["oai:library.example:b2", "oai:library.example:b4"], datetime.now(UTC))
    catalogue.deleted.add("oai:library.example:b4")
    assert harvested(harvest(watermark, delta=True)) == ["b2", "deletion"]


def test_a_busy_server_and_a_cut_page_cost_no_record(catalogue, harvest):
    def fault(reply):
        trouble = {3: (503, {"Retry-After": "0"}, b""), 4: (200, {}, reply[:-40])}
        return trouble.get(len(catalogue.requests), (200, {}, reply))

    catalogue.fault = fault
    assert harvested(harvest()) == ["b1", "b2", "b3", "b4", "b5"]
    assert len(catalogue.requests) == 6


def test_a_malformed_record_does_not_end_the_harvest(catalogue, harvest):
    catalogue.fault = lambda reply: (200, {}, reply.replace(b"Atlas", b"A & <B", 1))
    assert len(harvest().files) == 3


def test_an_empty_repository_is_no_full_export(catalogue, harvest):
    catalogue.changed.clear()
    with pytest.raises(Area0Error, match="noRecordsMatch"):
        harvest()


def test_the_repositorys_error_is_passed_on(harvest):
    with pytest.raises(Area0Error, match="cannotDisseminateFormat: The given metadataPrefix"):
        harvest(oai_prefix="unimarc")


@pytest.mark.parametrize("status", [200, 400])
def test_a_token_that_expires_restarts_the_harvest_once(catalogue, harvest, status):
    def withdraw(reply):
        if len(catalogue.requests) in busy:
            catalogue.changed.popitem()
        return status if b"<error" in reply else 200, {}, reply

    catalogue.fault, busy = withdraw, [3]
    assert harvested(harvest()) == ["b1", "b2", "b3", "b4"]
    catalogue.requests, busy = [], [2, 4]
    with pytest.raises(Area0Error, match="badResumptionToken"):
        harvest()


@pytest.mark.parametrize("status", [200, 404])
def test_no_records_in_the_middle_of_a_list_is_tried_again_and_then_fails(catalogue, night, status):
    def fault(reply):
        return (status, {}, no_records()) if len(catalogue.requests) in failing else (200, {}, reply)

    catalogue.fault, failing = fault, [3]
    assert len(night(attempts=2).pages) == 3
    catalogue.requests, failing = [], [3, 4]
    with pytest.raises(Area0Error, match=r"noRecordsMatch \(at page-000002, in the middle.*Gave up at attempt 2"):
        night(SINCE, delta=True, attempts=2)


@pytest.mark.parametrize("status", [200, 404])
def test_no_records_never_moves_the_watermark(catalogue, night, status):
    empty = no_records("There is no any record found matching search criteria")
    catalogue.fault = lambda reply: (status, {}, empty) if b"<ListRecords" in reply else (200, {}, reply)
    quiet = night(SINCE, delta=True)
    assert (quiet.pages, quiet.mark["from"], quiet.whole, quiet.warnings) == ([], SINCE, False, [])


@pytest.mark.parametrize("said", ["java.lang.NullPointerException", "Connection refused: okapi/9130", "Timeout"])
def test_a_failure_in_disguise_is_no_quiet_night(catalogue, night, said):
    catalogue.fault = lambda reply: (200, {}, no_records(said) if b"<ListRecords" in reply else reply)
    with pytest.raises(Area0Error, match="a failure of its own"):
        night(SINCE, delta=True, attempts=1)


def test_a_404_from_anything_else_is_a_wrong_address(catalogue, night):
    catalogue.fault = lambda _: (404, {}, b"<html>Not here</html>")
    with pytest.raises(Area0Error, match="answered 404"):
        night(SINCE, delta=True)


@pytest.mark.parametrize("policy", ["no", "transient"])
def test_a_delta_that_may_hide_deletions_is_warned_of(catalogue, night, policy):
    catalogue.fault = lambda reply: (200, {}, reply.replace(b"persistent", policy.encode()))
    full = night()
    assert full.warnings == []
    assert [warning.code for warning in night(full.mark, delta=True).warnings] == ["oai-no-deletions"]


def test_another_set_is_harvested_whole(catalogue, night):
    changed = night(night(oai_set="opac").mark, delta=True, oai_set="all")
    assert (changed.whole, len(changed.pages)) == (True, 3)
    assert [warning.code for warning in changed.warnings] == ["oai-set-changed"]
    assert 'was "opac" and is now "all"' in changed.warnings[0].text.en
    assert night(changed.mark, delta=True, oai_set="all")[2:] == (False, [])
    other_prefix = night(changed.mark | {"metadataPrefix": "marcxml"}, delta=True, oai_set="all")
    assert (other_prefix.whole, other_prefix.warnings[0].code) == (True, "oai-prefix-changed")


def test_a_mark_follows_its_repository_when_the_address_is_edited():
    settings = SourceSettings()
    old, new = (Address.parse(f"oai+http://127.0.0.1/oai?set={name}", settings) for name in ("opac", "all"))
    marks = {old.key: SINCE}
    assert oai.claim_mark(new, marks, {old.key, new.key}, settings) is None, "a second set, beside the first"
    assert oai.claim_mark(new, marks, {new.key}, settings) == {"metadataPrefix": "marc21", "set": "opac", "from": SINCE}
    assert marks == {}


def test_a_watermark_of_format_1_goes_on(catalogue, night, tmp_path):
    changes = night(SINCE, delta=True, oai_set="opac")
    assert (catalogue.requests[1]["from"], changes.whole, changes.warnings) == (SINCE, False, [])
    settings = SourceSettings()
    pages, since = oai.take(Address.parse(catalogue.url, settings), tmp_path, settings, SINCE, True)
    assert len(pages) == 3
    assert since >= changes.mark["from"] > SINCE


def test_the_watermark_does_not_pass_until(catalogue, night):
    assert night(SINCE, delta=True, query="?until=2002-01-01").mark["from"] == "2002-01-01"
    assert catalogue.requests[1]["from"] == "2001-01-01"
    assert set(catalogue.requests[2]) == {"verb", "resumptionToken"}


def test_a_list_that_loops_is_stopped(catalogue, harvest):
    replies = []
    catalogue.fault = lambda reply: (replies.append(reply), (200, {}, replies[:2][-1]))[1]
    with pytest.raises(Area0Error, match="page 2 repeats an earlier one"):
        harvest()


def test_a_login_page_is_not_taken_for_a_repository(catalogue, harvest):
    catalogue.fault = lambda _: (200, {}, b"<html>Sign in</html>")
    with pytest.raises(Area0Error, match="not OAI-PMH"):
        harvest()
