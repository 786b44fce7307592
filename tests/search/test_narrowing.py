"""Subformats, platforms, what is online, authors and subjects, and titles in their own script."""

import re
from html import unescape

import pytest

from qa.enrich.checker import Checker
from qa.enrich.opac import configuration
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from qa.settings.load import load_settings
from qa.solr.documents import document
from qa.web.app import create_app
from tests.fixtures.solr import publish
from tests.records import fixed, record
from tests.search.catalogue import ON_DISC, TEXT, book

pytestmark = pytest.mark.solr

PROFILE = """
[[formats]]
code = "zine"
label = { en = 'Zine or "chapbook"', es = "Fanzine" }
under = "book"
words = "zine"
"""
CD = ("=007  sd fsngnnmmned", r"=300  \\$a1 audio disc :$bCD audio, digital ;$c4 3/4 in.")
ROE = r'=100  1\$aRoe, Ann "Nan",$eauthor.'
RECORDS = [
    book("music", "00$aTides.", *CD, kind="j", terms=ON_DISC),
    book("spoken", "00$aTales.", *CD, ROE, kind="i", terms=(r"=336  \\$bspw$2rdacontent", *ON_DISC[1:])),
    book("paper", "00$aTales.", ROE, r"=650  \0$aTides$zIreland.", r"=655  \7$aZine.", year="19uu"),
    book("online", "00$aTales.", terms=(TEXT, r"=337  \\$bc$2rdamedia", r"=338  \\$bcr$2rdacarrier")),
    record(
        "=001  game",
        fixed(p23="q", p26="g"),
        "=245  00$aRacer.",
        r"=300  \\$a1 computer disc",
        r"=753  \\$aPlayStation 5",
        kind="m",
    ),
    book(
        "arabic",
        "10$6880-01$aDalīl Linux.",
        r"=100  1\$6880-02$aḤasan, ʻAlī.",
        "=880  10$6245-01/(3/r$a\u200fLinux دليل المستخدم.",
        r"=880  1\$6100-02/(3/r$aحسن، علي.",
    ),
]


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    (path := tmp_path_factory.mktemp("own") / "own.toml").write_text(PROFILE, "utf-8")
    return path


@pytest.fixture(scope="module")
def web(new_solr_settings, profile, visit):
    solr, checker = new_solr_settings(), Checker(load_profile(profile), InputSettings())
    publish(solr, [document(one, checker.check(one)) for one in RECORDS])
    given = {"solr": {"url": solr.url, "name": solr.name}, "check": {"profile": str(profile)}}
    with visit(create_app(load_settings(data=profile.parent, **given))) as client:
        yield client


def ids(web, query):
    return sorted(one["id"] for one in web.get(f"/api/search{query}").json()["records"])


def options(web, query=""):
    """The label, link and count of each filter on the page."""
    pattern = r'class="option[^>]*href="([^"]*)">.*?"label">([^<]*)</span> <span class="count">(\d+)'
    found = re.findall(pattern, web.get(f"/{query}").text)
    return [(unescape(label), unescape(link), int(count)) for link, label, count in found]


def test_a_subformat_stands_under_each_of_its_formats(web):
    assert sorted(ids(web, link) for label, link, _ in options(web) if label == "CD") == [["music"], ["spoken"]]
    assert ids(web, "?subformat=cd") == ["music", "spoken"]


@pytest.mark.parametrize("query", ["", "?q=tales&access=physical", "?media_type=audio"])
def test_each_subformat_gives_its_count(web, query):
    promised = {link: count for _, link, count in options(web, query) if "subformat=" in link}
    assert promised
    assert {link: len(ids(web, link)) for link in promised} == promised


def test_online_platform_author_and_subject(web):
    links = {label: link for label, link, _ in options(web)}
    assert ids(web, links["Available online"]) == ["online"]
    assert ids(web, links["PlayStation 5"]) == ["game"]
    assert ids(web, links['Roe, Ann "Nan"']) == ["paper", "spoken"]
    assert ids(web, links["Tides"]) == ["paper"]
    assert "No device needed" in links


def test_a_century_is_found_only_by_a_span_that_holds_it(web):
    assert [ids(web, f"?year={span}") for span in ("1900-1999", "-2000", "1900-1909")] == [["paper"], ["paper"], []]


def test_the_original_script_stands_beside_the_romanised_title(web):
    (one,) = web.get("/api/search?q=المستخدم").json()["records"]
    assert (one["title"], one["title_direction"]) == ("Dalīl Linux", "ltr")
    assert (one["original_title"], one["original_direction"]) == ("Linux دليل المستخدم", "rtl")
    assert one["original_author"] == "حسن، علي"
    assert '<bdi dir="rtl">Linux دليل المستخدم</bdi>' in web.get("/?q=linux").text


def test_a_librarys_own_subformat_has_its_label_everywhere(web, profile):
    assert ("Fanzine", "?lang=es&format=book&subformat=zine", 1) in options(web, "?lang=es")
    assert web.get("/api/search?format=book&lang=es").json()["facets"]["subformat"][0]["label"] == "Fanzine"
    assert '"zine"' in web.get("/openapi.json").text
    files = {path.name: text for path, text in configuration("blacklight", "987", load_profile(profile)).items()}
    assert r'"zine": "Zine or \"chapbook\""' in files["area0.en.yml"]
