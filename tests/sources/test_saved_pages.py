import gzip
from zipfile import ZipFile

import pytest

from qa.marc.reader import entries
from qa.marc.settings import DEFAULTS
from qa.sources.saved_pages import missing_pages
from tests.fixtures.exports import book, export, oai_record, xml


def sru_page(first, last, total=6, says="recordPosition", query=""):
    records = "".join(
        f"<record><recordData>{xml(book(number)).decode()}</recordData>"
        + f"<recordPosition>{number}</recordPosition>" * (says == "recordPosition")
        + "</record>"
        for number in range(first, last + 1)
    )
    after = f"<nextRecordPosition>{last + 1}</nextRecordPosition>" * (says == "next" and last < total)
    after += f"<echoedSearchRetrieveRequest><query>{query}</query></echoedSearchRetrieveRequest>" * bool(query)
    body = f"<numberOfRecords>{total}</numberOfRecords><records>{records}</records>{after}"
    return f'<?xml version="1.0"?>\n<searchRetrieveResponse>{body}</searchRetrieveResponse>'.encode()


def oai_page(number, last=3, echo=True):
    request = f'<request resumptionToken="a&amp;{number}"/>' if echo and number > 1 else "<request/>"
    token = f"a&amp;{number + 1}" * (number < last)
    body = (
        f'{oai_record(number, book(number)).decode()}<resumptionToken cursor="{number - 1}">{token}</resumptionToken>'
    )
    return f"<OAI-PMH>{request}<ListRecords>{body}</ListRecords></OAI-PMH>".encode()


@pytest.fixture
def missing(tmp_path_factory):
    def among(*pages):
        folder = tmp_path_factory.mktemp("saved")
        for number, page in enumerate(pages, 1):
            (folder / f"{number}.xml").write_bytes(page)
        return (found := missing_pages([folder], DEFAULTS)) and found.en

    return among


@pytest.mark.parametrize("says", ["recordPosition", "next", "nothing"])
def test_sru_replies_are_whole_only_together(missing, says):
    one, two, three = (sru_page(first, first + 1, says=says) for first in (1, 3, 5))
    assert missing(one) == "1.xml: the saved SRU replies hold 2 of 6 records"
    assert "4 of 6" in missing(one, three, one)
    assert "4 of 6" in missing(two, three)
    assert missing(three, one, two) is missing(one + two + three) is missing(sru_page(1, 6, says=says)) is None


def test_pages_that_overlap_or_belong_to_another_search_fill_no_gap(missing):
    assert "5 of 6" in missing(sru_page(1, 3), sru_page(3, 5))
    assert "3 of 6" in missing(sru_page(1, 3, query="maps"), sru_page(4, 6, query="scores"))
    assert "2 of 6" in missing(sru_page(1, 2), sru_page(1, 2, total=4), sru_page(3, 4, total=4))
    assert missing(sru_page(1, 3), sru_page(4, 7, total=7)) is None, "the result grew"


@pytest.mark.parametrize("echo", [True, False])
def test_oai_pages_are_whole_only_together(missing, echo):
    one, two, three = (oai_page(number, echo=echo) for number in (1, 2, 3))
    assert missing(one) == "1.xml ends in an OAI-PMH resumption token, and the next page is missing"
    assert missing(one, two, b"<OAI-PMH><error code='noRecordsMatch'/></OAI-PMH>").startswith("2.xml ends")
    assert missing(one, three).startswith("1.xml ends")
    assert missing(three, one, two) is missing(oai_page(1, last=1)) is None


def test_a_list_without_its_first_page(missing):
    assert "1.xml continues an OAI-PMH list" in missing(oai_page(2), oai_page(3))


def test_pages_are_found_however_they_were_saved(missing, tmp_path):
    assert "2 of 6" in missing(gzip.compress(sru_page(1, 2)))
    assert "2 of 6" in missing(sru_page(1, 2).decode().encode("utf-16"))
    assert missing(sru_page(1, 900, total=900), export("iso2709", [book(1)]), b"", b"\x1f\x8b") is None
    with ZipFile(path := tmp_path / "pages.zip", "w") as archive:
        archive.writestr("a.xml", sru_page(1, 2))
        archive.writestr("b.xml", sru_page(3, 4))
    assert missing_pages([path], DEFAULTS).en == "pages.zip:a.xml: the saved SRU replies hold 4 of 6 records"
    assert [entry.control("001") for entry in entries(path)] == ["b1", "b2", "b3", "b4"], "they can still be checked"
