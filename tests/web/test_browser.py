"""The dashboards in Chromium."""

import pytest
from playwright.sync_api import expect

from qa.pipeline.batching import Bench
from qa.store import patterns
from qa.store.decisions import Ruling, decide, signed
from qa.store.store import Store
from qa.web.app import create_app
from tests.fixtures.dashboards import MARKUP, dashboard_settings, run_night

pytestmark = pytest.mark.browser

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 320, "height": 640}
PAGES = [
    "/",
    "/patterns?severity=error",
    "/breakdown/rule",
    "/breakdown/material",
    "/breakdown/source",
    "/breakdown/year?status=error",
    "/breakdown/group",
    "/breakdown/type",
    "/breakdown/vocabulary",
    "/records?status=error&material=music-recording",
    "/record?id=000123",
    "/record?id=%3D1%2B1&done=waived",
    "/runs",
    "/run?number=2",
    "/origins",
    "/decisions",
    "/decision?number=1",
    "/batches",
    "/batch?number=1&done=made",
    "/set-aside/skipped?run=2",
    "/waivers",
    "/record?id=absent",
]


def test_from_the_overview_to_a_waiver_without_javascript(new_page, live, own_store):
    page = new_page(java_script_enabled=False)
    page.goto(live(create_app(dashboard_settings(own_store))) + "/dashboard")
    errors = page.locator("[data-figure=error] a")
    before = int(errors.inner_text())
    errors.click()
    assert page.locator("[data-figure=records]").inner_text() == f"{before} records"
    with page.expect_download() as download:
        page.get_by_role("link", name="List of ids").click()
    assert len(download.value.path().read_text("utf-8").splitlines()) == before

    page.get_by_role("link", name=MARKUP).click()
    assert page.get_by_role("heading", level=1).inner_text() == MARKUP
    page.get_by_text("Waive this finding").click()
    page.get_by_label("Reason").fill("It is a DVD-Audio")
    page.get_by_role("button", name="Waive").click()
    assert page.get_by_role("status").inner_text().strip() == "The finding is waived."

    page.get_by_role("link", name="Overview").click()
    assert errors.inner_text() == str(before - 1)
    page.get_by_role("link", name="Waivers", exact=True).click()
    assert "It is a DVD-Audio" in page.locator("tbody").inner_text()
    page.get_by_role("button", name="Withdraw").click()
    page.get_by_role("link", name="Overview").click()
    assert errors.inner_text() == str(before)


def test_by_keyboard_in_spanish_with_markup_staying_text(page, live, own_store):
    def reach(locator):
        for _ in range(60):
            page.keyboard.press("Tab")
            if locator.evaluate("element => element === document.activeElement"):
                assert locator.evaluate("element => getComputedStyle(element).outlineStyle") == "solid"
                return
        pytest.fail(f"Tab never reaches {locator}")

    def follow(*keys):
        with page.expect_navigation():
            page.keyboard.type("".join(keys) + "\n")

    page.goto(live(create_app(dashboard_settings(own_store))) + "/dashboard/records")
    reach(page.get_by_role("link", name="Español"))
    follow()
    reach(page.get_by_label("Identificador o título"))
    follow("alert(1)")
    reach(page.get_by_role("link", name=MARKUP))
    assert page.locator("main img, main script").count() == 0
    follow()
    assert page.title().startswith(MARKUP) and page.locator("main img, main script").count() == 0
    reach(page.get_by_text("Dispensar esta incidencia"))
    page.keyboard.press("Enter")
    reach(page.get_by_label("Motivo"))
    follow("Es un DVD-Audio")
    expect(page.get_by_role("status")).to_have_text("La incidencia queda dispensada.")


@pytest.mark.parametrize(("lang", "viewport"), [("en", DESKTOP), ("es", PHONE)])
def test_every_page_is_accessible_and_fits_the_screen(new_page, live, accessible, own_store, tmp_path, lang, viewport):
    settings = dashboard_settings(own_store, sample=True, title="Town library", ils_url="https://ils.example.org/{id}")
    run_night(settings, tmp_path / "absent.mrc")
    store = Store(own_store)
    store.waive("=1+1", store.snapshot().get("=1+1").result.findings[0].rule, "Right as it is")
    key = store.snapshot().query("SELECT pattern FROM findings WHERE id = '000123'")[0]["pattern"]
    rulings, by = {"": Ruling("always"), "000123": Ruling("leave-out")}, signed(MARKUP)
    decide(store.layout, patterns.subject(store.snapshot(), key, []), rulings, by, MARKUP)
    Bench(settings, store, lang).make(by)
    site, empty = live(create_app(settings)), live(create_app(dashboard_settings(tmp_path / "none")))
    page = new_page(locale=lang, viewport=viewport)
    with page.expect_download() as download:
        page.goto(f"{site}/dashboard/")
        page.locator("a[href$='report.html']").click()
    download.value.save_as(report := tmp_path / "report.html")
    paths = [*PAGES, f"/pattern?key={key}"]
    for address in [*(f"{site}/dashboard{path}" for path in paths), f"{empty}/dashboard/", report.as_uri()]:
        page.goto(address)
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.locator("html").get_attribute("lang") == lang
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], address
        accessible(page)


def test_the_audit_can_fail(page, accessible):
    page.set_content('<html lang="en"><title>Pale</title><p style="color: #ccc">Too pale to read</p>')
    with pytest.raises(AssertionError, match="color-contrast"):
        accessible(page)
