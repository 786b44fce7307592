"""The forms by which cataloguers decide and make batches."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from qa.store import decisions
from tests.fixtures.dashboards import MARKUP, client, document
from tests.fixtures.library import iso2709
from tests.fixtures.library_system import disc
from tests.records import fixed, record


@pytest.fixture
def site(ils):
    return client(ils.settings)


def opened(site, key):
    """A pattern's form, as a function that sends it."""
    (form,) = document(site.get("/dashboard/pattern", params={"key": key})).find_class("deciding")
    hidden = {field.name: field.value for field in form.xpath("input[@type='hidden']")}
    return lambda **fields: site.post(form.action, data=hidden | {"by": "Music"} | fields)


def made(ils):
    return [(each.made.by, each.choice, each.id) for each in decisions.history(ils.store.layout)]


def test_the_error_is_the_first_task_and_tidying_the_last(site):
    tasks = document(site.get("/dashboard/")).xpath("//ol[@class='actions']/li/p/a")
    rules = [task.get("href").partition("rule=")[2] for task in tasks]
    assert rules == ["media-contradicts-007", "field-not-recorded", "stray-punctuation"]


def test_people_deciding_at_once_lose_nothing(ils, site):
    send = opened(site, ils.pattern("d0"))
    forms = [{"by": f"Desk {n}", f"record:d{n}": "out"} for n in range(4)] + [{"choice": "fix"}]
    with ThreadPoolExecutor(len(forms)) as pool:
        assert {answer.status_code for answer in pool.map(lambda form: send(**form), forms)} == {200}
    assert sorted(made(ils)) == [*((f"Desk {n}", "leave-out", f"d{n}") for n in range(4)), ("Music", "fix", "")]


def test_a_colleague_is_never_overruled_unawares(ils, site):
    mine, theirs = opened(site, ils.pattern("d0")), opened(site, ils.pattern("d0"))
    theirs(choice="practice", by=MARKUP)
    refused = mine(choice="fix", note="Checked on the shelf")
    assert refused.status_code == 409 and "decided otherwise" in refused.text and "<script" not in refused.text
    assert "Checked on the shelf" in refused.text and len(made(ils)) == 1
    assert opened(site, ils.pattern("d0"))(choice="fix").status_code == 200
    site.post("/dashboard/undo?number=2", data={"by": "Music"})
    assert ils.store.snapshot().decisions.on(ils.pattern("d0")).choice == "practice"


def test_a_fix_decided_on_an_old_page_does_not_cover_what_a_run_has_brought_since(ils, site):
    send = opened(site, ils.pattern("d0"))
    ils.save(disc("unseen"))
    ils.night()
    assert "1 record has come since" in send(choice="fix").text


def test_a_faulty_form_changes_nothing(ils, site):
    send = opened(site, ils.pattern("d0"))
    for status, form in [
        (422, {}),
        (422, {"choice": "fix", "by": " "}),
        (422, {"choice": "fix", "note": "x" * 1001}),
        (400, {"choice": "delete"}),
        (400, {"choice": "fix", "run": "x"}),
        (409, {"choice": "fix", "side": "7"}),
        (409, {"record:b0": "out"}),
    ]:
        assert send(**form).status_code == status, form
    for path in ("decide", "undo", "batches", "remake", "remake-from-file", "withdraw"):
        answer = site.post(f"/dashboard/{path}?number=1", data={"by": "x"}, headers={"Sec-Fetch-Site": "cross-site"})
        assert answer.status_code == 403, path
    assert site.post("/dashboard/batches", data={"by": "Music", "limit": "0"}).status_code == 422
    for path in ("pattern?key=none", "decision?number=1", "batch?number=1", "run?number=9"):
        assert site.get(f"/dashboard/{path}").status_code == 404, path
    assert made(ils) == []


def test_a_file_that_would_undo_a_later_edit_is_not_offered_until_it_is_made_again(ils, site):
    opened(site, ils.pattern("d0"))(choice="fix")
    site.post("/dashboard/batches", data={"by": "Music"})
    ils.save(edited := disc("d0", r"$avideo$bv", r"=500  \\$aSigned."))
    ils.night()
    assert "File to load" not in site.get("/dashboard/batch?number=1").text
    assert site.get("/dashboard/batch-file?number=1&name=batch-1-load.mrc").status_code == 409
    assert site.get("/dashboard/batch-file?number=1&name=members-1.parquet").status_code == 404

    def upload(data):
        return site.post(
            "/dashboard/remake-from-file?number=1", data={"by": "Music"}, files={"file": ("new.mrc", data)}
        )

    refused = upload(b"not MARC")
    assert refused.status_code in (409, 422) and "new.mrc" in refused.text
    assert "from the records in new.mrc" in upload(iso2709([edited])).text
    assert b"Signed." in site.get("/dashboard/batch-file?number=1&name=batch-1-v2-load.mrc").content


def test_a_finding_is_not_ranked_by_harm_that_another_does(ils, site):
    online = ("=007  cr |||||||||||", r"=300  \\$a1 online resource")
    ils.save(*(record(f"=001  e{n}", fixed(), "=245  00$aOnline", *online) for n in range(45)))
    ils.night()
    tasks = document(site.get("/dashboard/")).xpath("//ol[@class='actions']/li/p/a/@href")
    rules = [task.partition("rule=")[2] for task in tasks]
    assert rules[:3] == ["field-not-recorded", "media-contradicts-007", "online-without-link"]
