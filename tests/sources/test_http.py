import base64
import ssl
import time
from email.utils import formatdate

import pytest
import trustme

from qa.errors import Area0Error
from qa.section import Secret
from qa.sources import http
from qa.sources.fetch import fetch
from qa.sources.location import Address, redacted
from qa.sources.settings import SourceSettings


@pytest.fixture
def take(tmp_path):
    return lambda url, watermark=None, delta=False, **settings: fetch(
        [url], tmp_path, SourceSettings(**settings), watermark or {}, delta=delta
    )


@pytest.fixture
def pauses(monkeypatch):
    asked = []
    monkeypatch.setattr(time, "sleep", asked.append)
    return asked


def test_an_unchanged_delta_is_not_fetched_again_but_a_full_export_is(http_server, take):
    url = http_server(
        lambda request: (304, {}, b"") if request.headers["If-None-Match"] == '"1"' else (200, {"ETag": '"1"'}, b"MARC")
    )
    first = take(f"{url}/export.mrc", delta=True)
    assert [(file.name, file.read_bytes()) for file in first.files] == [("export.mrc", b"MARC")]
    again = take(f"{url}/export.mrc", first.watermark, delta=True)
    assert (again.files, again.watermark) == ([], first.watermark)
    assert len(take(f"{url}/export.mrc", first.watermark).files) == 1


def test_retry_after_is_obeyed_and_a_cut_download_is_repeated(http_server, take, pauses):
    replies = iter(
        [
            (503, {"Retry-After": "7"}, b""),
            (429, {"Retry-After": formatdate(time.time() + 600, usegmt=True)}, b""),
            (200, {"Content-Length": 100}, b"half"),
            (200, {}, b"whole"),
        ]
    )
    assert take(http_server(lambda _: next(replies))).files[0].read_bytes() == b"whole"
    assert pauses == [7, pytest.approx(550, abs=50), 4]


def test_a_pause_longer_than_the_night_fails_at_once(http_server, take):
    with pytest.raises(Area0Error, match="pause of 86400 s"):
        take(http_server(lambda _: (503, {"Retry-After": "86400"}, b"")))


def test_https_is_verified(http_server, take, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    url = http_server(lambda request: (200, {}, request.headers["Authorization"].encode()), context)
    with pytest.raises(Area0Error, match="certificate is not trusted"):
        take(url)
    assert take(url, ca_file=tmp_path / "ca.pem", token=Secret("t0k")).files[0].read_bytes() == b"Bearer t0k"


def test_secrets_reach_the_server_and_nothing_else(http_server, take, closed_port, pauses, caplog):
    expected = "Basic " + base64.b64encode("ils:señ@".encode()).decode()
    url = http_server(
        lambda r: (200 if (r.headers["Authorization"], r.path) == (expected, "/x?key=k3y") else 401, {}, b"")
    )
    shown = [str(take(url.replace("//", "//ils:se%C3%B1%40@") + "/x?key=k3y"))]
    for bad, cause in ((url, "401"), (f"http://127.0.0.1:{closed_port}", "connection refused. Gave up at attempt 5")):
        with pytest.raises(Area0Error, match=cause) as error:
            take(bad.replace("//", "//ils:hunter2@") + "/x?key=k3y")
        shown.append(str(error.value))
    assert "Trying again" in caplog.text
    assert not [secret for secret in ("k3y", "hunter2", "%40", "señ") if secret in "".join(shown) + caplog.text]


@pytest.mark.parametrize(
    ("location", "shown"),
    [
        ("sftp://ils:p/a?s@s@127.0.0.1/out", "sftp://127.0.0.1/out"),
        (
            "oai+https://127.0.0.1:8443/oai?set=a@b&apikey=1&s3cret",
            "oai+https://127.0.0.1:8443/oai?set=a@b&apikey=***&***",
        ),
        ("exports/a@b?.mrc", "exports/a@b?.mrc"),
    ],
)
def test_redacted(location, shown):
    assert redacted(location) == shown


@pytest.mark.parametrize(
    ("disposition", "name"),
    [
        ('attachment; filename="full 2026-03-01.mrc"', "full_2026-03-01.mrc"),
        ("attachment; filename*=UTF-8''cat%C3%A1logo.mrc; filename=catalogo.mrc", "catálogo.mrc"),
        ('attachment; filename="../../up.mrc"', "up.mrc"),
        ('attachment; filename=".."', "latest"),
        ("inline", "latest"),
    ],
)
def test_a_download_has_the_name_and_time_that_the_server_gives(http_server, tmp_path, disposition, name):
    headers = {"Content-Disposition": disposition, "Last-Modified": "Sun, 09 Sep 2001 01:46:40 GMT"}
    address = Address.parse(http_server(lambda _: (200, headers, b"records")) + "/latest", SourceSettings())
    [file], _ = http.take(address, tmp_path, SourceSettings(), {}, delta=False)
    assert (file, file.stat().st_mtime, file.read_bytes()) == (tmp_path / name, 1e9, b"records")
