"""The whole loop in Chromium: decide, download, load, run, and then a vendor's reload."""

from itertools import islice

import pytest
from playwright.sync_api import expect

from qa.demo.catalogue import NIGHTS, export
from qa.web.app import create_app
from tests.fixtures.library_system import Ils, id_of, read

pytestmark = pytest.mark.browser


@pytest.fixture(params=["sample", "real"])
def records(request):
    if request.param == "sample":
        return export(NIGHTS)
    return list(islice(read(request.getfixturevalue("shared") / "cases/catalogues/nyu-video.mrc.gz"), 150))


def test_a_decision_is_loaded_confirmed_and_then_overwritten(new_page, live, tmp_path, records):
    def figure(name):
        return int(page.locator(f"[data-figure={name}] dd").inner_text())

    def download(name):
        with page.expect_download() as started:
            page.get_by_role("link", name=name).click()
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    ils = Ils(tmp_path, records)
    originals = dict(ils.records)
    ils.night()
    page = new_page(java_script_enabled=False)
    page.goto(overview := live(create_app(ils.settings)) + "/dashboard/")
    before = figure("findable")

    page.get_by_role("link", name="Patterns", exact=True).click()
    page.locator(".patterns li", has=page.locator(".remedy code")).locator("a.button").first.click()
    assert page.locator(".examples .after code, .examples .after .field").count()
    page.get_by_label("Make this fix").check()
    page.get_by_label("Your name").fill("Cataloguing")
    page.get_by_role("button", name="Save the decision").click()
    expect(page.get_by_role("status")).to_have_text("Your decision is saved.")
    page.get_by_role("link", name="Make a batch").click()
    page.get_by_role("button", name="Make the batch").click()
    batch = page.url.partition("&")[0]
    load = download("File to load")
    ids = [id_of(each) for each in read(load)]
    assert [id_of(each) for each in read(download("Undo file"))] == ids
    assert "1. Cataloguing" in download("Note of the changes").read_text("utf-8")
    assert (figure("waiting"), figure("mended")) == (len(ids), 0)

    ils.load(load)
    ils.night()
    page.goto(batch)
    expect(page.get_by_role("heading", name="Confirmed")).to_be_visible()
    assert (figure("waiting"), figure("mended")) == (0, len(ids))
    page.goto(overview)
    risen = figure("findable")
    assert risen > before
    expect(page.locator(".hero .movement")).to_contain_text("Up ")

    reloaded = [originals[id] for id in ids if originals[id].fields("040")][:3]
    ils.save(*reloaded)
    ils.night()
    page.reload()
    assert (figure("overwritten"), figure("mended")) == (3, len(ids) - 3) and figure("findable") < risen
    page.goto(batch)
    told = " ".join(page.locator("[data-figure=overwriter]").all_inner_texts())
    assert all(f"from {each.fields('040')[0].first('a')}" in told for each in reloaded)
