"""The page and the API that check a file. There is never a store."""

import asyncio
import gzip
import io
import json
import re
import tempfile
from base64 import b64decode
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from fastapi.testclient import TestClient
from openpyxl import load_workbook

from qa.cli.check_output import layout_for
from qa.cli.check_stream import check_exports
from qa.marc.reader import entries
from qa.section import Secret
from qa.settings.model import Settings
from qa.settings.web import WebSettings
from qa.web.app import create_app
from tests.fixtures.exports import raw_iso
from tests.fixtures.library import book, iso2709
from tests.records import as_file

MARKUP = "=1+1 <script>alert(1)</script>"
RECORDS = [
    book("v1"),
    book("v2", "no-source"),
    book("v3", "wrong-media", title=MARKUP),
    book("v1"),
    book("v4", status="d"),
]
VENDOR = iso2709(RECORDS)
PAGE, API = "/dashboard/check", "/api/check"


@pytest.fixture
def settings(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield lambda **web: Settings(data=tmp_path / "data", jobs=1, web=WebSettings(**web))
    assert not list(scratch.glob("area0*")), "nothing is kept"
    assert not (tmp_path / "data").exists()


@pytest.fixture
def site(settings):
    return lambda **web: TestClient(create_app(settings(**web)), "http://127.0.0.1")


def downloads(response):
    found = re.findall(r'href="data:[^,]*,([^"]*)" download="([^"]*)"', response.text)
    return {name: b64decode(data) for data, name in found}


def zipped(*members):
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(str(number), member)
    return file.getvalue()


def test_the_api_gives_what_the_command_gives(site, settings, tmp_path):
    (path := tmp_path / "vendor.mrc").write_bytes(VENDOR)
    check_exports([str(path)], settings(), layout_for("jsonl", "es", "info", False), printed := io.BytesIO(), None)
    expected = list(map(json.loads, printed.getvalue().splitlines()))
    assert "id-duplicate" in [finding["rule"] for finding in expected[3]["findings"]]
    client = site()
    for address, sent in [
        (API, {"content": VENDOR}),
        (API, {"content": gzip.compress(as_file(RECORDS, ".xml"))}),
        (API, {"content": as_file(RECORDS, ".json"), "headers": {"Content-Type": "application/json"}}),
        ("/dashboard" + API, {"files": {"file": ("vendor.mrc", VENDOR)}}),
    ]:
        answer = client.post(address + "?lang=es", **sent).json()
        assert answer["records"] == expected
        assert (sum(answer["counts"].values()), answer["counts"]["deleted"]) == (5, 1)
    lines = client.post(API + "?lang=es", content=VENDOR, headers={"Accept": "application/x-ndjson"})
    assert lines.content == printed.getvalue()


@pytest.mark.parametrize("extension", [".mrc", ".xml", ".mrk", ".json"])
def test_the_page_gives_back_every_record_with_the_safe_fixes_made(site, tmp_path, extension):
    response = site().post(PAGE, files={"file": (f"../vendor{extension}", as_file(RECORDS, extension))})
    files = downloads(response)
    (path := tmp_path / "corrected").write_bytes(files[f"vendor.corrected{extension}"])
    corrected = list(entries(path))
    assert [record.control("001") for record in corrected] == ["v1", "v2", "v3", "v1", "v4"]
    assert corrected[1].first("336").first("2") == "rdacontent"
    assert corrected[0].all_fields() == RECORDS[0].all_fields()
    rows = list(load_workbook(io.BytesIO(files["vendor.findings.xlsx"])).active.values)
    assert {(row[1], row[-1]) for row in rows} >= {("v2", "yes"), ("v1", "no")}
    assert MARKUP in [row[2] for row in rows]
    assert "<script>" not in response.text
    assert response.headers["Cache-Control"] == "no-store"


def test_damage_is_mended_and_a_record_too_long_for_its_format_comes_apart(site):
    long = raw_iso([("001", b"v9"), ("245", b"10\x1faLong"), *[("500", b"  \x1fa" + b"x" * 9000)] * 12])
    response = site().post(PAGE, files={"file": ("vendor.mrc", long + b"00001" + iso2709(RECORDS[:1])[5:])})
    files = downloads(response)
    assert files["vendor.corrected.mrc"] == iso2709(RECORDS[:1])
    assert b">v9<" in files["vendor.corrected.too-long.xml"]
    assert "The structure or encoding of 1 record is put right" in response.text
    rows = load_workbook(io.BytesIO(files["vendor.findings.xlsx"])).active.values
    assert [row[-1] for row in rows if row[1] == "v1"] == ["yes"]


def test_what_is_lost_from_a_cut_file_is_said(site):
    client, cut = site(), VENDOR[:-30]
    page = client.post(PAGE, files={"file": ("vendor.mrc", cut)}).text
    assert "The file is cut short" in page
    assert "1 record cannot be read, and is not in the corrected file" in page
    assert "The corrected file holds 4 records" in page
    last = client.post(API, files={"file": ("vendor.mrc", cut)}).json()["records"][-1]
    assert (last["status"], last["place"]["file"], last["place"]["record"]) == ("unreadable", "vendor.mrc", 5)


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        (b"", 400, "No se ha enviado ningún archivo"),
        (b"%PDF-1.7", 422, "x es un documento PDF, no una exportación MARC"),
        (b'<!DOCTYPE a [<!ENTITY a "a">]><a/>', 422, "No se puede leer el archivo: x declara entidades XML"),
        (VENDOR * 3, 413, "más de 10 registros"),
        (zipped(*[b""] * 11), 413, "más de 10 registros"),
        (VENDOR.ljust((1 << 20) + 1), 413, "supera los 1 MB"),
        (gzip.compress(VENDOR.ljust(2 << 20)), 413, "supera los 1 MB"),
        (zipped(*[VENDOR.ljust(600_000)] * 2), 413, "supera los 1 MB"),
        (gzip.compress(b"PK\x03\x04" + bytes(4 << 20)), 413, "supera los 1 MB"),
    ],
    ids=range(9),
)
def test_a_file_that_cannot_be_taken_is_refused_in_words(site, sent, status, words):
    client = site(max_upload_megabytes=1, max_upload_records=10)
    page, api = (client.post(f"{path}?lang=es", files={"file": ("x", sent)}) for path in (PAGE, API))
    assert (page.status_code, api.status_code) == (status, status)
    assert words in page.text
    assert words in api.json()["error"]


def test_a_form_that_is_not_one_file_is_refused(site):
    client, multipart = site(), {"Content-Type": "multipart/form-data; boundary=b"}
    assert client.post(API, files=[("file", VENDOR), ("file", VENDOR)]).status_code == 400
    assert client.post(API, content=VENDOR, headers=multipart).status_code == 400


@pytest.mark.parametrize(("declared", "most_read"), [([(b"content-length", b"9000000000")], 0), ([], 2)])
@pytest.mark.parametrize("path", [PAGE, API])
def test_a_body_past_the_limit_is_not_read_on(settings, path, declared, most_read):
    read, sent = [], []

    async def receive():
        read.append(1)
        return {"type": "http.request", "body": bytes(1 << 20), "more_body": len(read) < 9}

    async def send(message):
        sent.append(message)

    headers = [(b"host", b"127.0.0.1"), *declared]
    scope = {"type": "http", "method": "POST", "path": path, "query_string": b"", "headers": headers}
    asyncio.run(create_app(settings(max_upload_megabytes=1))(scope, receive, send))
    assert (sent[0]["status"], len(read)) == (413, most_read)


@pytest.mark.parametrize("path", [PAGE, API, "/dashboard" + API])
def test_the_dashboards_guards_stand_before_it(site, path):
    client = site(password=Secret("open"), public_search=True)
    assert client.post(path, content=VENDOR).status_code == 401
    client.auth = ("ana", "open")
    assert client.post(path, content=VENDOR).status_code == 200
    assert client.post(path, content=VENDOR, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


@pytest.mark.browser
def test_a_cataloguer_checks_a_file_and_takes_it_back(new_page, live, accessible, settings):
    page = new_page(locale="es-ES", viewport={"width": 320, "height": 640})
    page.goto(live(create_app(settings())) + PAGE)
    for name, data in ("factura.pdf", b"%PDF-1.7"), ("proveedor.mrc", VENDOR[:-30]):
        page.locator("#file").set_input_files({"name": name, "mimeType": "application/marc", "buffer": data})
        with page.expect_navigation():
            page.get_by_role("button", name="Comprobar el archivo").click()
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320
    assert page.locator("[data-findings=corrected]").get_by_text("Title v2").is_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Descargar el archivo corregido").click()
    assert download.value.suggested_filename == "proveedor.corrected.mrc"
    assert list(entries(download.value.path()))[1].first("336").first("2") == "rdacontent"
