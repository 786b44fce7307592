"""Worklists, the file of safe fixes, and `area0 report`."""

import csv
import io
import itertools
import re
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import html
from msgspec.structs import replace
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

import qa
from qa.enrich.settings import EnrichSettings
from qa.errors import Area0Error
from qa.web.dashboard import xlsx
from qa.web.report import write_report
from tests.fixtures.dashboards import (
    AWKWARD_IDS,
    MARKUP,
    TITLES,
    client,
    dashboard_settings,
    document,
    run_night,
    write_export,
)
from tests.records import fixed, record

AWKWARD = {"source": "<b>X</b>"}


def table(content, delimiter=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def test_csv_has_a_row_for_each_finding_that_check_prints(visitor, checked):
    rows = table(visitor.get("/dashboard/worklist.csv?findings=open").content)
    expected = [(f["rule"], f["message"], f["fix"]) for line in checked[1].values() for f in line["findings"]]
    assert sorted((row["Rule"], row["Finding"], row["Fix"]) for row in rows) == sorted(expected)


def test_records_without_findings_are_in_their_worklist_too(visitor, checked):
    rows = table(visitor.get("/dashboard/worklist.csv?status=ok").content)
    assert len({row["Record id"] for row in rows}) == sum(line["status"] == "ok" for line in checked[1].values())


@pytest.mark.parametrize(
    ("lang", "delimiter", "headings"), [("en", ",", "Record id,Title"), ("es", ";", "Identificador;Título")]
)
def test_csv_opens_rightly_in_excel_of_either_language(visitor, lang, delimiter, headings):
    content = visitor.get("/dashboard/worklist.csv", params={**AWKWARD, "lang": lang}).content
    assert content.startswith(b"\xef\xbb\xbf" + headings.encode())
    rows = [list(row.values()) for row in table(content, delimiter)]
    assert [row[0] for row in rows] == ["000123\t", "991012345678903456\t", "a/b c?d=1&e#f%20", "'=1+1", "ñ/中"]
    assert [row[1] for row in rows] == [*TITLES[:2], *(f"'{title}" for title in TITLES[2:])]


def test_the_library_can_choose_the_separator(two_nights):
    site = client(dashboard_settings(two_nights / "data", csv_separator=","))
    assert "Identificador,Título" in site.get("/dashboard/worklist.csv?lang=es&status=error").text


def test_xlsx_keeps_every_cell_as_the_text_it_is(visitor):
    sheet = load_workbook(io.BytesIO(visitor.get("/dashboard/worklist.xlsx", params=AWKWARD).content)).active
    rows = list(sheet.iter_rows(min_row=2))
    assert [(row[0].value, row[1].value) for row in rows] == list(zip(AWKWARD_IDS, TITLES, strict=True))
    assert {cell.data_type for row in rows for cell in row if cell.value} == {"s"}


@pytest.mark.parametrize(("limit", "sheets"), [(3, 3), (6, 1)])
def test_xlsx_goes_on_to_another_sheet_past_the_row_limit(visitor, monkeypatch, limit, sheets):
    monkeypatch.setattr(xlsx, "EXCEL_ROWS", limit)
    book = load_workbook(io.BytesIO(visitor.get("/dashboard/worklist.xlsx", params=AWKWARD).content))
    assert [sheet["A1"].value for sheet in book] == ["Record id"] * sheets
    assert [cell.value for sheet in book for cell in sheet["A"][1:]] == AWKWARD_IDS


def test_xlsx_survives_what_xml_cannot_hold_and_an_empty_list():
    def cells(*rows):
        content = b"".join(xlsx.workbook("A & B", [("Id", 9)], iter(rows)))
        return [unescape(cell.value) for cell in load_workbook(io.BytesIO(content))["A & B"]["A"]]

    assert cells() == ["Id"]
    assert cells(["a\x1b\x00\r\n"], [" b "], ["c" * 40_000]) == ["Id", "a\x1b\x00\r\n", " b ", "c" * 32_767]


def test_xlsx_starts_before_the_rows_end():
    endless = ([str(number)] for number in itertools.count())
    assert next(xlsx.workbook("Endless", [("Id", 9)], endless)).startswith(b"PK")


def test_the_list_of_ids_is_bare(visitor):
    assert visitor.get("/dashboard/worklist.txt", params=AWKWARD).text.splitlines() == AWKWARD_IDS


def test_a_pattern_offers_its_records_mended_and_leaves_out_waived_ones(own_store, tmp_path):
    site = client(dashboard_settings(own_store))
    row = document(site.get("/dashboard/patterns?safe=yes&source=SAMPLE-VENDOR")).xpath("//ol[@class='patterns']/li")[0]
    message, (*_, ids, fixes) = row.find(".//strong").text, row.xpath(".//p[@class='files']/a/@href")
    waived, *others = site.get(ids).text.splitlines()
    page = document(site.get("/dashboard/record", params={"id": waived}))
    site.post(page.xpath("//section[h2/span = $message]//form/@action", message=message)[0], data={"reason": "Keep"})
    (path := tmp_path / "fixes.mrc").write_bytes(site.get(fixes).content)
    mended = [qa.check(each) for each in qa.read(path)]
    assert [result.id for result in mended] == others != []
    assert message not in {finding.message for result in mended for finding in result.findings}


def test_the_report_is_one_file_with_the_figures_of_the_overview(area0, two_nights, visitor, tmp_path):
    assert area0("report", "--data", two_nights / "data", "-o", "report.html").returncode == 0
    report = html.fromstring((tmp_path / "report.html").read_text("utf-8"))
    overview = document(visitor.get("/dashboard/"))
    figures = [[each.text_content() for each in page.xpath("//*[@data-figure]")] for page in (report, overview)]
    assert figures[0] == figures[1] != []
    assert report.xpath("//g[contains(@class, 'series')]/line") and report.find_class("heat")
    assert not report.xpath("//@href | //@src | //script")


def test_the_report_links_to_the_dashboards_if_it_knows_where_they_are(two_nights, tmp_path):
    settings = dashboard_settings(two_nights / "data", dashboard_url="https://qa.example.org/dashboard/", title=MARKUP)
    write_report(settings, path := tmp_path / "report.html")
    report = html.fromstring(path.read_text("utf-8"))
    assert "https://qa.example.org/dashboard/records?status=error" in report.xpath("//@href")
    assert MARKUP in report.find(".//h1").text_content()


def test_the_command_filters_a_worklist_and_speaks_spanish(area0, two_nights, tmp_path):
    filters = ["--source", "<b>X</b>", "--severity", "error", "--form", "music", "--lang", "es"]
    done = area0("report", "--data", two_nights / "data", "-o", "list.CSV", *filters)
    assert (done.returncode, done.stderr) == (0, "Registros incluidos en list.CSV: 5\n")
    assert [row["Estado"] for row in table((tmp_path / "list.CSV").read_bytes(), ";")] == ["Con errores"] * 5


def test_the_command_says_when_a_worklist_is_empty(area0, two_nights):
    done = area0("report", "--data", two_nights / "data", "-o", "ids.txt", "--source", "nobody")
    assert (done.returncode, done.stderr) == (0, "No record passes the filters, so ids.txt lists none.\n")


def test_a_folder_that_takes_no_files_is_reported_by_the_name_that_was_asked_for(two_nights):
    with pytest.raises(Area0Error, match=r"/proc/report\.html cannot be written"):
        write_report(dashboard_settings(two_nights / "data"), Path("/proc/report.html"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["x.csv", "--material", "boook"], 'Did you mean "book"'), (["x.html", "--status", "ok"], "whole catalogue")],
)
def test_the_command_refuses_filters_that_would_mislead(area0, two_nights, arguments, words):
    done = area0("report", "--data", two_nights / "data", "-o", *arguments)
    assert (done.returncode, words in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "words"), [("x.pdf", "must end in"), ("no/x.csv", "no folder"), ("x.html", "no finished run")]
)
def test_a_report_that_cannot_be_made_says_why_and_leaves_nothing(tmp_path, name, words):
    with pytest.raises(Area0Error, match=words):
        write_report(dashboard_settings(tmp_path / "data"), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_records_too_long_for_iso_2709_come_beside_the_file_of_safe_fixes(tmp_path):
    records = [
        record(f"=001  {id}", fixed(), "=245  00$aOne", r"=336  \\$atext$btxt", rf"=500  \\$a{note}")
        for id, note in (("short", "x"), ("long", "x" * 12_000))
    ]
    run_night(settings := dashboard_settings(tmp_path / "data"), write_export(tmp_path / "export.xml", records))
    archive = ZipFile(io.BytesIO(client(settings).get("/dashboard/safe-fixes.mrc").content))
    mended = {name[-3:]: list(qa.read(archive.extract(name, tmp_path))) for name in archive.namelist()}
    assert {kind: [(each["001"].data, each["336"]["2"]) for each in mended[kind]] for kind in mended} == {
        "mrc": [("short", "rdacontent")],
        "xml": [("long", "rdacontent")],
    }


def test_the_nights_file_of_safe_fixes_is_served_until_a_waiver_outdates_it(tmp_path):
    settings = replace(dashboard_settings(tmp_path / "data"), enrich=EnrichSettings(safe_fixes=True, format="mrk"))
    records = [record(f"=001  {id}", fixed(), "=245  00$aOne", r"=336  \\$atext$btxt") for id in ("first", "second")]
    run_night(settings, write_export(tmp_path / "export.mrc", records))
    with (settings.data / "exports" / "safe-fixes.mrk").open("a") as left:
        left.write("left by the run")
    site = client(settings)
    link = document(site.get("/dashboard/records?safe=yes")).xpath("//a[contains(@href, 'safe-fixes')]/@href")[0]
    assert site.get(link).text.endswith("left by the run")
    assert "left by the run" not in site.get(link + "&q=first").text
    for action in document(site.get("/dashboard/record?id=first")).xpath("//form/@action"):
        site.post(action, data={"reason": "Keep"})
    assert re.findall(r"=001  (\w+)", site.get(link).text) == ["second"]


def test_the_safe_fixes_of_new_findings_leave_older_findings_alone(tmp_path):
    settings = dashboard_settings(tmp_path / "data")
    without_source = ["=001  b1", fixed(), "=245  00$aOne", r"=336  \\$atext$btxt"]
    for night, media in enumerate((r"=337  \\$aunmediated$bn$2rdamedia", r"=337  \\$aunmediated$bn$2rdamedia.")):
        run_night(settings, write_export(tmp_path / f"{night}.mrc", [record(*without_source, media)]))
    site = client(settings)

    def sources(query):
        return re.findall(r"\$2(\S+)", site.get(f"/dashboard/safe-fixes.mrk?{query}").text)

    assert sources("findings=open") == ["rdacontent", "rdamedia"]
    assert sources("findings=new") == ["rdamedia"]
    for action in document(site.get("/dashboard/record?id=b1")).xpath("//form/@action[contains(., 'source-missing')]"):
        site.post(action, data={"reason": "Keep"})
    assert (sources("findings=open"), sources("findings=waived")) == (["rdamedia"], [])
