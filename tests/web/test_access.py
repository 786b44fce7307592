"""Who is let in, and how the server starts. Nothing here listens anywhere but on 127.0.0.1."""

import signal
import socket
import subprocess
import sys

import httpx
import pytest
from fastapi import Depends, FastAPI, HTTPException, Request
from fastapi.testclient import TestClient

from qa.errors import Area0Error
from qa.section import Secret
from qa.store.store import Store
from qa.web import server
from qa.web.dashboard.app import dashboards
from tests.fixtures.dashboards import client, dashboard_settings, document

PASSWORD = "contraseña: 1"
PRIVATE = ["/dashboard", "/dashboard/", "/dashboard/worklist.csv", "/dashboard/record?id=000123", "/%64ashboard/runs"]


def test_a_password_is_asked_for_everywhere(two_nights):
    site = client(dashboard_settings(two_nights / "data", password=Secret(PASSWORD)), base_url="http://qa.example.org")
    for path in [*PRIVATE, "/", "/api/search"]:
        assert site.get(path).headers["www-authenticate"].startswith("Basic")
    for header in ("Basic !!", "Basic /w==", "Bearer x", "Basic"):
        assert site.get("/dashboard/", headers={"Authorization": header}).status_code == 401
    assert site.get("/dashboard/", auth=("ana", "wrong")).status_code == 401
    assert site.get("/dashboard/", auth=("ana", PASSWORD)).status_code == 200


def test_search_can_be_public_while_the_dashboards_are_not(two_nights):
    site = client(dashboard_settings(two_nights / "data", password=Secret(PASSWORD), public_search=True))
    assert "<form" in site.get("/").text
    assert site.get("/static/base.css").status_code == 200
    assert {site.get(path).status_code for path in PRIVATE} == {site.post("/dashboard/waive").status_code} == {401}


def test_the_name_given_with_the_password_signs_a_waiver(own_store):
    site = client(dashboard_settings(own_store, password=Secret(PASSWORD)))
    site.auth = ("Cataloguing desk", PASSWORD)
    action = document(site.get("/dashboard/record?id=000123")).xpath("//form/@action")[0]
    site.post(action, data={"reason": "Right as it is"})
    assert [waiver.by for waiver, _ in Store(own_store).snapshot().waivers()] == ["Cataloguing desk"]


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:8000", 200), ("[::1]:8000", 200), ("rebound.example", 403), ("127.0.0.1.example", 403), ("[", 403)],
)
def test_without_a_password_only_local_names_are_answered(visitor, host, status):
    assert visitor.get("/dashboard/waivers", headers={"Host": host}).status_code == status


def test_without_a_password_a_client_behind_a_proxy_is_refused(two_nights):
    site = client(dashboard_settings(two_nights / "data"), client=("192.0.2.1", 1))
    assert site.get("/dashboard/").status_code == 403


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "qa.example.org"])
def test_beyond_loopback_the_server_will_not_start_without_a_password(tmp_path, monkeypatch, host):
    monkeypatch.setattr(server, "_listen", lambda *address: pytest.fail(f"would listen on {address}"))
    with pytest.raises(Area0Error, match="AREA0_WEB_PASSWORD"):
        server.serve(dashboard_settings(tmp_path), host)


def test_a_busy_port_is_a_clear_error(area0):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = area0("serve", "--port", port := taken.getsockname()[1])
    assert (done.returncode, f"Port {port} on 127.0.0.1 is in use" in done.stderr) == (2, True)


def test_the_command_serves_until_it_is_interrupted(two_nights):
    command = [sys.executable, "-m", "qa", "serve", "--data", "data", "--port", "0", "--lang", "es"]
    with subprocess.Popen(command, cwd=two_nights, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stderr.readline().split()[-1]
            response = httpx.get(address + "dashboard", follow_redirects=True, timeout=60, trust_env=False)
        finally:
            process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 0
    assert "Calidad del catálogo" in response.text
    assert "default-src 'none'" in response.headers["content-security-policy"]


def test_the_command_warns_of_a_data_folder_without_a_run(tmp_path):
    command = [sys.executable, "-m", "qa", "serve", "--data", "mistyped", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            httpx.get(process.stderr.readline().split()[-1] + "dashboard/", timeout=60, trust_env=False)
        finally:
            process.send_signal(signal.SIGINT)
        assert "mistyped holds no run yet" in process.stderr.read()


def test_under_another_prefix_the_links_follow_and_the_hosts_login_guards_every_route(two_nights):
    def login(request: Request):
        if "x-user" not in request.headers:
            raise HTTPException(401)

    embedded = dashboards(dashboard_settings(two_nights / "data"), dependencies=[Depends(login)], embedded=True)
    host = FastAPI(root_path="/airflow")
    host.mount("/area0", embedded)
    site = TestClient(host)
    for path in ("/", "/worklist.txt", "/report.html", "/record?id=000123"):
        assert site.get("/airflow/area0" + path).status_code == 401
    page = document(site.get("/airflow/area0/breakdown/year", headers={"X-User": "a"}))
    assert all(href.startswith(("/airflow/area0/", "#")) for href in page.xpath("//@href"))
    assert page.xpath("//a[@hreflang]/@href") == [f"/airflow/area0/breakdown/year?lang={to}" for to in ("es", "fr")]
