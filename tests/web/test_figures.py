"""The numbers on the pages are those of `area0 check`, and each leads to exactly its records."""

import re
from collections import Counter
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.fixtures.dashboards import client, dashboard_settings, document, recording, run_night, write_export
from tests.fixtures.library import book
from tests.records import record


def number(element):
    return int(re.search(r"\d[\d,]*", element.text_content())[0].replace(",", ""))


def figure(page, name):
    return number(page.xpath(f"//*[@data-figure='{name}']")[0])


def ids(visitor, worklist):
    return set(visitor.get(worklist.replace("/records", "/worklist.txt")).text.splitlines())


def rows(page):
    return {row.get("data-value"): row.find_class("count") for row in page.xpath("//tr[@data-value]")}


def test_the_overview_counts_what_check_prints(visitor, checked):
    page, lines = document(visitor.get("/dashboard/")), checked[1].values()
    statuses = Counter(line["status"] for line in lines)
    assert len(statuses) == 3
    assert {status: figure(page, status) for status in statuses} == statuses
    assert page.find_class("figure")[0].text_content() == f"{figure(page, 'findable') / len(lines):.1%}"
    assert figure(page, "findable") == len(lines) - len(ids(visitor, "/dashboard/records?misfiled=any"))
    assert figure(page, "open") == sum(len(line["findings"]) for line in lines)


def test_new_and_fixed_are_the_difference_between_two_checks(visitor, checked):
    before, after = ({(id, f["rule"]) for id, line in night.items() for f in line["findings"]} for night in checked)
    new, fixed = {id for id, _ in after - before}, {id for id, _ in before - after if id in checked[1]}
    assert new and fixed
    assert ids(visitor, "/dashboard/records?findings=new") == new
    assert ids(visitor, "/dashboard/records?findings=fixed") == fixed


def test_misfiled_records_are_those_whose_facets_33x_does_not_give(visitor, checked):
    def without_33x(line):
        return line["origin"]["content"] == line["origin"]["media"] == "inferred" and line["content_form"]

    missed, wrong = (ids(visitor, f"/dashboard/records?misfiled={how}") for how in ("missed", "wrong"))
    assert missed >= {id for id, line in checked[1].items() if without_33x(line)} != set()
    assert "000123" in wrong
    as_recorded = {id for id, line in checked[1].items() if set(line["origin"].values()) == {"recorded"}}
    assert not missed & as_recorded
    assert figure(document(visitor.get("/dashboard/")), "misfiled") == len(missed | wrong)


def test_each_rule_has_the_records_that_check_reports(visitor, checked):
    table = rows(document(visitor.get("/dashboard/breakdown/rule")))
    assert set(table) == {finding["rule"] for line in checked[1].values() for finding in line["findings"]}
    for rule, (records, *_) in table.items():
        expected = {id for id, line in checked[1].items() if any(f["rule"] == rule for f in line["findings"])}
        assert number(records) == len(expected)
        assert ids(visitor, records.get("href")) == expected


def test_the_actions_begin_with_errors_and_lead_to_their_records(visitor, checked):
    errors = Counter(
        rule
        for line in checked[1].values()
        for rule in {f["rule"] for f in line["findings"] if f["severity"] == "error"}
    )
    links = document(visitor.get("/dashboard/")).xpath("//ol[@class='actions']/li/p/a")
    assert links[0].get("href").endswith(f"rule={errors.most_common(1)[0][0]}")
    assert [len(ids(visitor, link.get("href"))) for link in links] == [number(link) for link in links]


def test_findings_with_one_cause_and_fix_are_one_pattern(visitor, checked):
    errors = Counter(
        (f["message"], f["fix"]) for line in checked[1].values() for f in line["findings"] if f["severity"] == "error"
    )
    listed = document(visitor.get("/dashboard/patterns?severity=error")).xpath("//ol[@class='patterns']/li")
    assert max(errors.values()) > 1
    assert sorted((row.find(".//strong").text, number(row)) for row in listed) == sorted(
        (message, count) for (message, _), count in errors.items()
    )


def test_the_heat_map_places_records_by_their_facets(visitor, checked):
    simple = {id: line for id, line in checked[1].items() if len(line["content_form"]) == len(line["media_type"]) == 1}
    music = {id for id, line in simple.items() if line["content_form"] + line["media_type"] == ["music", "audio"]}
    cell = document(visitor.get("/dashboard/breakdown/type")).xpath("//a[contains(@href, 'form=music&media=audio')]")[0]
    assert ids(visitor, cell.get("href")) >= music != set()
    assert number(cell) == len(ids(visitor, cell.get("href")))


@pytest.mark.parametrize("dimension", ["material", "source", "year", "group", "vocabulary"])
def test_a_breakdown_accounts_for_every_record(visitor, checked, dimension):
    table = rows(document(visitor.get(f"/dashboard/breakdown/{dimension}")))
    statuses = Counter(line["status"] for line in checked[1].values())
    assert len(table) > 1
    totals = [sum(number(row[column]) for row in table.values()) for column in range(4)]
    assert totals == [len(checked[1]), statuses["ok"], statuses["warning"], statuses["error"]]


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/runs",
        "/patterns?status=error&material=music-recording",
        "/breakdown/rule?findings=fixed",
        "/breakdown/rule?severity=problem",
        "/breakdown/source?misfiled=wrong",
        "/breakdown/year?q=a%2Fb",
        "/breakdown/group?severity=error",
        "/breakdown/type?form=text&status=error",
        "/breakdown/vocabulary?run=1&status=error",
    ],
)
def test_every_number_leads_to_that_many(visitor, path):
    links = document(visitor.get("/dashboard" + path)).xpath(
        "//a[contains(@class, 'count')][contains(@href, '/records')]"
    )
    assert links
    for href, shown in {link.get("href"): number(link) for link in links}.items():
        counts_findings = "findings" in parse_qs(urlsplit(href).query) and path in ("/", "/runs")
        assert figure(document(visitor.get(href)), "findings" if counts_findings else "records") == shown, href


def test_the_pages_of_a_worklist_show_each_record_once_with_errors_first(visitor, checked):
    shown, following = [], ["/dashboard/records"]
    while following:
        page = document(visitor.get(following[0]))
        shown += [element.text for element in page.xpath("//ol[@class='records']//*[@class='id']")]
        following = page.xpath("//a[@rel='next']/@href")
    assert sorted(shown) == sorted(checked[1])
    statuses = [checked[1][id]["status"] for id in shown]
    assert statuses == sorted(statuses, key=["error", "warning", "ok"].index)


def test_an_earlier_run_keeps_its_own_records(visitor, checked):
    assert ids(visitor, "/dashboard/records?run=1&status=error") == {
        id for id, line in checked[0].items() if line["status"] == "error"
    }


def test_skipped_records_are_listed(visitor):
    link = document(visitor.get("/dashboard/runs")).xpath("//a[contains(@href, 'skipped')]")[0]
    assert number(link) == 1
    assert "h1" in document(visitor.get(link.get("href"))).find(".//tbody").text_content()


def test_a_running_server_shows_a_delta_as_soon_as_it_commits(own_store, tmp_path):
    settings = dashboard_settings(own_store)
    site = client(settings)
    errors = figure(document(site.get("/dashboard/")), "error")
    changes = [recording("000123", "Mended", r"$aaudio$bs"), recording("n1", "One"), recording("n2", "Two")]
    run_night(settings, write_export(tmp_path / "delta.mrc", changes), delta=True, force=True)
    assert figure(document(site.get("/dashboard/")), "error") == errors + 1
    assert ids(site, "/dashboard/records?findings=fixed") == {"000123"}
    first = document(site.get("/dashboard/patterns?findings=new")).xpath("//ol[@class='patterns']/li")
    assert [number(row) for row in first] == [2]


@pytest.mark.parametrize(
    ("text", "found"), [("«ANO», 2", "=1+1"), ("a/b c?d", "a/b c?d=1&e#f%20"), ("Ñ/中", "ñ/中"), ("-2+3", "ñ/中")]
)
def test_text_is_found_in_ids_and_titles_whatever_its_case_and_accents(visitor, text, found):
    assert visitor.get("/dashboard/worklist.txt", params={"q": text}).text.splitlines() == [found]


@pytest.mark.parametrize("facet", ["subformat", "platform", "access"])
def test_records_are_chosen_by_subformat_platform_and_access(visitor, checked, facet):
    values = {value for line in checked[1].values() for value in line[facet]}
    assert values
    for value in sorted(values)[:2]:
        expected = {id for id, line in checked[1].items() if value in line[facet]}
        assert ids(visitor, f"/dashboard/records?{facet}={value}") == expected


def test_a_record_that_says_nothing_of_its_content_is_not_findable(library):
    mute = record("=001  mute", "=245  00$aUntitled", kind=" ")
    assert library.run([mute, book("sound")]).figures.findable == 1
