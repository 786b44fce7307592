"""What the dashboards say when there is nothing to show, or something has gone wrong."""

import re
import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import msgspec
import pytest

from qa.caution import Caution, PassedOver
from qa.language import Text
from qa.marc.record import Record
from qa.resources import bundled
from qa.rules import registry
from qa.rules.settings import CheckSettings
from qa.store.manifest import Manifest, editing
from qa.store.runs import Figures, Run
from qa.web.dashboard.charts import trend
from qa.web.dashboard.history import baseline
from qa.web.dashboard.wording import Wording
from qa.web.language import Words
from tests.fixtures.dashboards import client, dashboard_settings, document, recording, run_night, write_export
from tests.fixtures.library import book, books
from tests.store.test_released import CATALOGUE

PAGES = ["/", "/patterns", "/records", "/runs", "/waivers", "/breakdown/type", "/set-aside/skipped"]


def notices(site, path="/dashboard/"):
    return " ".join(" ".join(each.text_content().split()) for each in document(site.get(path)).find_class("notice"))


def test_before_the_first_run_every_page_says_how_to_start(tmp_path):
    site = client(dashboard_settings(tmp_path / "none"))
    for path in PAGES:
        assert "area0 run" in document(site.get("/dashboard" + path)).text_content()
    assert site.get("/dashboard/worklist.csv").status_code == site.get("/dashboard/record?id=1").status_code == 404
    assert not (tmp_path / "none").exists()


def test_a_good_recent_run_needs_no_notice(visitor):
    assert notices(visitor) == ""


def test_a_failed_run_is_named_with_its_cause_above_the_older_figures(own_store, tmp_path):
    (export := tmp_path / "export.mrc").write_bytes(b"%PDF-1.7\n")
    run_night(settings := dashboard_settings(own_store), export)
    said = notices(client(settings))
    assert "The last run failed" in said and "PDF" in said and "The figures here are those of" in said


def test_a_refused_run_is_named(own_store, tmp_path):
    run_night(settings := dashboard_settings(own_store), write_export(tmp_path / "small.mrc", [recording("1", "One")]))
    assert "stopped by a safety check" in notices(client(settings), "/dashboard/runs")


def test_a_first_run_that_failed_is_in_the_history(tmp_path):
    run_night(settings := dashboard_settings(tmp_path / "data"), tmp_path / "absent.mrc")
    assert "absent.mrc" in document(client(settings).get("/dashboard/runs")).find(".//tbody").text_content()


@pytest.mark.parametrize(("hours", "overdue"), [(36, True), (50, False), (0, False)])
def test_a_run_is_overdue_after_the_hours_set(tmp_path, hours, overdue):
    settings = dashboard_settings(tmp_path / "data", overdue_hours=hours)
    export = write_export(tmp_path / "one.mrc", [recording("1", "One")])
    run_night(settings, export, date=datetime.now(UTC) - timedelta(hours=48))
    assert ("overdue" in notices(client(settings))) == overdue


def test_stricter_rules_leave_the_trend_whole_and_the_record_page_owns_up(own_store, two_nights):
    settings = dashboard_settings(own_store)
    stricter = msgspec.structs.replace(settings, check=CheckSettings(profile="rda"))
    assert "not those of the run" in notices(client(stricter), "/dashboard/record?id=000123")
    run_night(stricter, two_nights / "second.mrc", force=True)
    page = document(client(stricter).get("/dashboard/"))
    assert len(page.xpath("//g[contains(@class, 'series')]/line")) == 2
    assert "counts as neither new nor fixed" in page.text_content()
    assert [page.xpath(f"string(//p[@data-figure='{name}']/*)") for name in ("new", "fixed")] == ["0", "0"]
    assert notices(client(stricter), "/dashboard/record?id=000123") == ""
    lenient = run_night(settings, two_nights / "second.mrc", force=True).changes
    assert lenient.fixed == 0 < lenient.retired


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/nowhere", 404, "no such page"),
        ("/breakdown/colour", 404, "no such page"),
        ("/record?id=absent", 404, "“absent”"),
        ("/records?run=99", 404, "run 99"),
        ("/records?status=bad", 400, "“status” cannot be “bad”"),
        ("/records?page=0", 400, "“page”"),
        ("/records?page=" + "9" * 30, 400, "“page”"),
        ("/breakdown/year?sort=id", 400, "“sort”"),
        ("/patterns?path=1&selection=2&self=3", 200, "path=1"),
        ("/records?page=999", 200, "No records match"),
        ("/records?source=O'Brien%00&year=x&rule=$run&form={{x}}", 200, "No records match"),
    ],
)
def test_a_wrong_address_gets_a_page_that_explains(visitor, path, status, words):
    response = visitor.get("/dashboard" + path)
    assert (response.status_code, words in response.text) == (status, True)


def test_a_damaged_store_is_explained(own_store):
    site = client(dashboard_settings(own_store))
    site.get("/dashboard/waivers")
    for table in own_store.glob("runs/*/findings.parquet"):
        table.write_bytes(b"damaged")
    for visitor in (site, client(dashboard_settings(own_store))):
        for path in ("/dashboard/patterns", "/dashboard/worklist.csv"):
            response = visitor.get(path)
            assert response.status_code == 503 and "findings.parquet" in response.text


def test_sample_data_is_labelled(two_nights, visitor):
    assert "Sample data" in client(dashboard_settings(two_nights / "data", sample=True)).get("/dashboard/").text
    assert "Sample data" not in visitor.get("/dashboard/").text


def test_the_templates_ask_only_for_words_that_there_are():
    english = Words(bundled("dashboards") / "words", "en")
    templates = "".join(path.read_text("utf-8") for path in (bundled("dashboards") / "templates").iterdir())
    asked = set(re.findall(r"""\bt\(["']([\w.-]+\w)["'][,)]""", templates))
    assert asked and not {key for key in asked if key not in english}


@pytest.mark.parametrize(("part", "shown"), [(0, "0.0%"), (1, "<0.1%"), (99_999, ">99.9%"), (100_000, "100.0%")])
def test_a_share_is_never_rounded_to_all_or_none(tmp_path, part, shown):
    assert Wording(dashboard_settings(tmp_path), "en").share(part, 100_000) == shown


@pytest.mark.parametrize("misfiled", [(0, 0), (100, 100), (0, 100), (7, 7), (57, 58), (29, 93)])
def test_a_trend_stays_inside_its_axis(misfiled):
    figures = [Figures(size=100, misfiled=n) for n in misfiled]
    now = datetime.now(UTC)
    chart = trend(
        "findable", [Run(number=1, kind="full", started=now, label="", outcome="committed", figures=f) for f in figures]
    )
    assert all(0 <= point.y <= 100 for point in chart.lines["none"])
    assert 3 <= len(chart.grid) <= 5 and all(0 <= share <= 1 for share, _ in chart.grid)


@pytest.mark.parametrize(
    ("days_ago", "rules_changed_in", "since"),
    [([9, 5, 1, 0], 0, 1), ([90, 30, 1, 0], 0, 2), ([9, 5, 1, 0], 2, 2), ([90, 0], 0, 1), ([9, 5, 0], 3, 2)],
)
def test_progress_is_measured_over_a_month_of_the_same_rules(days_ago, rules_changed_in, since):
    now = datetime.now(UTC)
    runs = [
        Run(
            number=n,
            kind="full",
            label="",
            started=now - timedelta(days),
            previous=n - 1 or None,
            rules_changed=n == rules_changed_in,
        )
        for n, days in enumerate(days_ago, 1)
    ]
    assert baseline(runs, runs[-1]).number == since


def test_the_plain_words_for_actions_cover_each_family_and_name_real_rules(tmp_path):
    keys = Wording(dashboard_settings(tmp_path), "en").keys()
    named = {
        kind: {key.split(".")[2] for key in keys if key.startswith(f"action.{kind}.")} for kind in ("family", "rule")
    }
    assert named["family"] >= {family.name for family in registry.families()}
    assert named["rule"] <= set(registry.rules())


def test_a_released_stores_trend_goes_on_without_a_step(library):
    with zipfile.ZipFile(Path(__file__).parents[1] / "store" / "format-1.zip") as archive:
        archive.extractall(library.settings.data)
    run = library.run(CATALOGUE)
    assert [each.figures.findable for each in library.store.runs()][1:] == [41, 41]
    assert (run.rules_changed, run.changes.fixed, run.changes.new) == (True, 0, 0)
    page = document(client(library.settings).get("/dashboard/"))
    assert len(page.xpath("//g[contains(@class, 'series')]/line")) == 2


def test_a_runs_warnings_files_and_faults_of_the_export_are_told_beside_it(library):
    old = book("x", "legacy")
    run = library.run([*books(3), Record(old.leader, old.all_fields()[1:])])
    with editing(library.store.layout, library.store.layout.manifest, Manifest) as manifest:
        manifest.amend(
            run.number,
            warnings=(Caution("stale", Text("The export is a week old.", "")),),
            passed_over=(PassedOver("notes.pdf", "not-marc", Text("It is not MARC.", "")),),
        )
    site = client(library.settings)
    for path in ("/run?number=1", "/report.html"):
        page = document(site.get(f"/dashboard{path}"))
        assert all(words in page.text_content() for words in ("a week old", "notes.pdf", "not MARC", run.files[0]))
        assert "id-missing" in page.xpath("string(//*[@data-figure='export-faults'])")
    assert "id-missing" not in site.get("/dashboard/").text
    assert "has no id" not in site.get("/dashboard/patterns").text


def test_the_pages_say_when_patrons_cannot_search(own_store, monkeypatch):
    for module in ("qa.web.dashboard.visits", "qa.web.report"):
        monkeypatch.setattr(f"{module}.search_is_down", lambda settings: True)
    for path in ("/dashboard/", "/dashboard/report.html"):
        assert "Patrons cannot search" in notices(client(dashboard_settings(own_store)), path)
