"""The DAGs and the plugin under `area0 airflow start`: a real scheduler, API server and Solr."""

import json
import os
import subprocess
import sys
import threading
import time
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import quote

import psutil
import pytest
import requests

from qa.airflow.local import USER, LocalAirflow
from qa.demo import catalogue
from qa.demo.orchestrated import LastNight
from qa.pipeline.tasks import BATCH
from qa.solr.connection import client
from qa.solr.ports import free_port
from qa.store.store import Store
from tests.fixtures.solr import index_of
from tests.records import as_file, fixed, record

pytestmark = [pytest.mark.airflow, pytest.mark.solr]

PATIENCE = 600
RECORDS = BATCH + 1  # two chunks
SETTINGS = """
data = "store"
source.locations = ["{library}/export.mrc"]
source.deltas = ["changes*.mrc"]
source.settle_seconds = 0
solr.retry_seconds = 0
web.title = "Biblioteca de prueba"
"""
SOURCE_PASSWORD, SOLR_PASSWORD, WEBHOOK_KEY = "export-pw-7f3a", "solr-pw-91bc", "hook-key-55d0"


def export(count):
    discs = (
        record(f"=001  d{n}", r"=007  sd\fsngnnmmned", fixed(), f"=245  00$aSession {n}", kind="j")
        for n in range(count)
    )
    return as_file(discs, ".mrc")


@contextmanager
def library_server():
    """Gives the export to whoever has the password, once it is `ready`, but fails the first time. Takes notices."""
    library = SimpleNamespace(export=export(RECORDS), notices=[], ready=threading.Event(), asked=0)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            library.ready.wait(PATIENCE)
            library.asked += 1
            known = self.headers["Authorization"] == "Basic " + b64encode(f"ils:{SOURCE_PASSWORD}".encode()).decode()
            self.answer(200, library.export) if known and library.asked > 1 else self.answer(401, b"")

        def do_POST(self):
            library.notices.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.answer(200, b"")

        def answer(self, status, body):
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        library.url = f"http://127.0.0.1:{server.server_port}"
        yield library
        server.shutdown()


@pytest.fixture(scope="module")
def site(tmp_path_factory, new_solr_settings):
    """The one Airflow of all the tests. Its nightly run was due half a day ago."""
    folder, port, solr = tmp_path_factory.mktemp("site"), free_port(), new_solr_settings()
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("AREA0_", "AIRFLOW"))} | {
        "AIRFLOW__AREA0__CHUNK_SIZE": str(BATCH),
        "AIRFLOW__AREA0__RETRY_SECONDS": "0",
        "AIRFLOW__SCHEDULER__SCHEDULER_IDLE_SLEEP_TIME": "0.3",
        "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS": "reader:viewer",
    }
    schedule = f"0 {(time.localtime().tm_hour + 12) % 24} * * *"
    command = [sys.executable, "-m", "qa", "airflow", "start", "--port", str(port), "--schedule", schedule, "--example"]
    with library_server() as library:
        (folder / "area0.toml").write_text(SETTINGS.format(library=library.url))
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout.readline() == f"Airflow is running at http://127.0.0.1:{port}\n"
                airflow = LocalAirflow(folder / "store" / "airflow", port, {})
                site = SimpleNamespace(airflow=airflow, folder=folder, solr=solr, library=library)
                connect(site, "solr", "solr", host=solr.url, schema=solr.name, login="area0", password=SOLR_PASSWORD)
                connect(site, "source", "generic", login="ils", password=SOURCE_PASSWORD)
                connect(site, "webhook", "generic", password=f"{library.url}/{WEBHOOK_KEY}")
                library.ready.set()
                site.services = psutil.Process(process.pid).children(recursive=True)
                yield site
            finally:
                process.terminate()
    assert process.returncode == 0
    assert not [each for each in psutil.wait_procs(site.services, 30)[1] if each.status() != "zombie"]


def connect(site, name, kind, **fields):
    site.airflow.api("POST", "connections", {"connection_id": f"area0_{name}", "conn_type": kind, **fields})


def awaited(site, path):
    """The run's state, and each task's states and tries."""
    state, tasks = site.airflow.wait(path)["state"], {}
    for each in site.airflow.api("GET", f"{path}/taskInstances")["task_instances"]:
        tasks.setdefault(each["task_id"], []).append((each["state"], each["try_number"]))
    return SimpleNamespace(state=state, tasks=tasks, path=path)


def started_by(site, kind):
    deadline = time.monotonic() + PATIENCE
    while not (runs := site.airflow.api("GET", f"dags/area0_nightly/dagRuns?run_type={kind}")["dag_runs"]):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return awaited(site, f"dags/area0_nightly/dagRuns/{quote(runs[0]['dag_run_id'])}")


def xcom(site, path, task, key="return_value"):
    return site.airflow.api("GET", f"{path}/taskInstances/{task}/xcomEntries/{key}")["value"]


def events(site):
    return {each["name"]: each["extra"] for each in site.airflow.api("GET", "assets/events")["asset_events"]}


def logs(site):
    lines = (line for path in site.airflow.home.glob("logs/dag_id=*/**/*.log") for line in path.open())
    return "\n".join(entry["event"] for entry in map(json.loads, lines) if entry.get("logger") == "qa.airflow.steps")


def hits(site):
    return client(site.solr, site.folder).search("*:*", fq=["content_form:music", "media_type:audio"]).hits


@pytest.fixture(scope="module")
def first_night(site):
    night = started_by(site, "scheduled")
    assert night.state == "success", logs(site)
    return night


def test_the_missed_night_runs_at_once_checks_in_chunks_and_publishes(site, first_night):
    assert len(first_night.tasks["check"]) > 1
    assert hits(site) == RECORDS
    told = events(site)
    assert (told["area0_catalogue"]["read"], told["area0_catalogue"]["published"]) == (RECORDS, True)
    assert "area0_report" in told
    assert first_night.tasks["warnings"] == [("skipped", 1)]
    assert list(site.folder.glob("store/**/report.html"))


def test_a_task_that_is_retried_is_one_run_and_one_notice(site, first_night):
    assert first_night.tasks["fetch"] == [("success", 2)]
    first = site.library.notices[0]
    assert (first["failure"], first["run"]["run"], first["run"]["catalogue_size"]) == (False, 1, RECORDS)


def test_an_export_asset_starts_a_run_and_a_refused_gate_is_a_red_task_that_is_not_retried(site, first_night):
    told, site.library.export = len(site.library.notices), export(10)
    (asset,) = site.airflow.api("GET", "assets?name_pattern=area0_export")["assets"]
    site.airflow.api("POST", "assets/events", {"asset_id": asset["id"]})
    night = started_by(site, "asset_triggered")
    assert (night.state, night.tasks["gates"]) == ("failed", [("failed", 1)])
    assert night.tasks["publish"] == [("upstream_failed", 0)]
    assert hits(site) == RECORDS
    assert [(each["failure"], each["run"]["outcome"]) for each in site.library.notices[told:]] == [(True, "refused")]


def test_a_step_that_fails_every_try_is_one_failed_run_and_is_told_of_once(site, first_night):
    store, told = Store(site.folder / "store"), len(site.library.notices)
    before = len(store.runs())
    night = LastNight(site.airflow, store.layout.root)  # as the demo runs its night
    run = night(site.folder / "missing.mrc")
    assert (run.outcome, len(store.runs())) == ("failed", before + 1)
    assert [(each["failure"], "missing.mrc" in each["text"]) for each in site.library.notices[told:]] == [(True, True)]
    assert f"{site.airflow.url}/dags/area0_nightly/runs/manual" in night.where_to_look().en


def test_a_delta_is_found_unasked_and_with_solr_away_is_stored_and_reported_but_red(site, first_night):
    site.library.export = export(RECORDS)
    told, connection = len(site.library.notices), "connections/area0_solr?update_mask=host"
    change = {"connection_id": "area0_solr", "conn_type": "solr"}
    site.airflow.api("PATCH", connection, change | {"host": f"127.0.0.1:{free_port()}"})
    (site.folder / "changes.mrc").write_bytes(export(3))
    night = awaited(site, site.airflow.trigger("area0_nightly", sources=[""]))
    assert (night.tasks["index"], night.tasks["publish"]) == ([("success", 3)], [("skipped", 1)])
    assert (night.state, night.tasks["report"]) == ("failed", [("failed", 1)])
    notices = site.library.notices[told:]
    assert [(each["run"]["kind"], "does not answer" in each["text"]) for each in notices] == [("delta", True)]
    assert notices[0]["run"]["files"] == ["changes.mrc"]


def test_without_its_connection_the_rebuild_dag_restores_the_right_index_and_warns(site, first_night):
    index_of(site.solr).drop()
    site.airflow.api("DELETE", "connections/area0_solr")
    night = awaited(site, site.airflow.trigger("area0_rebuild"))
    assert night.state == "success", logs(site)
    assert hits(site) == RECORDS
    assert not (site.folder / "store" / "solr").exists()
    assert [each["code"] for each in xcom(site, night.path, "warnings")] == ["solr-remembered"]
    assert events(site)["area0_warnings"]["warnings"] == xcom(site, night.path, "warnings")


def test_the_operators_stand_between_a_librarys_own_export_and_indexer(site):
    night = awaited(site, site.airflow.trigger("area0_example", folder=str(site.folder / "their own")))
    assert night.state == "success", night.tasks
    assert site.airflow.api("GET", "dags/area0_example")["bundle_name"] == "example", "it loads only when asked for"
    size = len(catalogue.export(catalogue.NIGHTS))
    assert xcom(site, night.path, "check", "records") == xcom(site, night.path, "index") == size
    assert xcom(site, night.path, "enrich", "path") == str(site.folder / "their own" / "for-the-opac.mrc")

    link = site.airflow.api("GET", f"{night.path}/taskInstances/check/links")["extra_links"]["Quality report"]
    assert requests.get(link).status_code == 401
    assert "Biblioteca de prueba" in requests.get(link, headers=reader(site)).text
    assert requests.get(link[:-29] + "0" * 24 + ".html", headers=reader(site)).status_code == 404


def test_secrets_reach_no_log_database_or_store(site, first_night):
    files = [path for path in site.folder.rglob("*") if path.is_file()]
    assert {"airflow.db", "attempt=1.log"} <= {path.name for path in files}
    for secret in (SOURCE_PASSWORD, SOLR_PASSWORD, WEBHOOK_KEY):
        assert [path for path in files if secret.encode() in path.read_bytes()] == []


def test_airflow_listens_on_loopback_alone(site):
    running = [each for each in site.services if each.is_running()]
    assert {c.laddr.ip for each in running for c in each.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}


def test_the_solr_connection_type_can_be_tested(site):
    def tested(**fields):
        return site.airflow.api("POST", "connections/test", {"connection_id": "trial", "conn_type": "solr", **fields})

    assert tested(host=site.solr.url) == {"status": True, "message": "Solr 9.10.1 answers."}
    assert "does not answer" in tested(host="127.0.0.1", port=free_port())["message"]


@pytest.mark.parametrize("path", ["/", "/record?id=d1", "/static/base.css"])
def test_the_dashboards_refuse_whoever_has_not_logged_in(site, path):
    url = f"{site.airflow.url}/area0{path}"
    assert requests.get(url).status_code == 401
    assert requests.get(url, headers={"Authorization": "Bearer expired"}).status_code == 401
    assert "/auth/login" in requests.get(url, headers={"Accept": "text/html"}).url


def reader(site):
    login = {"username": "reader", "password": json.loads(site.airflow.passwords.read_text())["reader"]}
    token = requests.post(f"{site.airflow.url}/auth/token", json=login).json()["access_token"]
    return {"Authorization": f"Bearer {token}"}


def test_a_viewer_may_read_the_dashboards_but_not_waive(site, first_night):
    viewer = reader(site)
    assert "Session 1" in requests.get(f"{site.airflow.url}/area0/record?id=d1", headers=viewer).text
    assert requests.head(f"{site.airflow.url}/area0/", headers=viewer).status_code == 200
    refused = requests.post(f"{site.airflow.url}/area0/waive", headers=viewer)
    assert (refused.status_code, refused.text) == (403, "This needs permission to edit area0_nightly.")


@pytest.mark.browser
def test_the_dashboards_show_and_make_a_batch_inside_airflow(site, first_night, browser):
    page = browser.new_page(locale="en-GB")
    page.set_default_timeout(120_000)
    page.goto(site.airflow.url)
    page.locator("input[name=username]").fill(USER)
    page.locator("input[name=password]").fill(site.airflow.password)
    page.locator("button[type=submit]").click()
    page.get_by_role("link", name="Quality").click()
    frame = page.frame_locator("iframe")
    frame.get_by_text("Biblioteca de prueba").first.wait_for()
    assert f"{RECORDS:,}" in frame.locator("main").inner_text()

    frame.get_by_role("link", name="Patterns", exact=True).click()
    frame.get_by_role("link", name="Review").first.click()
    frame.get_by_label("Make it from now on").check()
    frame.get_by_role("button", name="Save the decision").click()
    assert USER in frame.locator(".decided").first.inner_text()
    frame.get_by_role("link", name="Make a batch").click()
    frame.get_by_label("Most records").fill("2")
    frame.get_by_role("button", name="Make the batch").click()
    with page.expect_download() as download:
        frame.get_by_role("link", name="Undo file").click()
    frame.get_by_label("Fresh export").set_input_files(download.value.path())
    frame.get_by_role("button", name="Upload and make again").click()
    frame.get_by_text("Made again by").wait_for()
    with page.expect_download() as download:
        frame.get_by_role("link", name="File to load").click()
    assert download.value.path().read_bytes().count(b"rdacontent") == 2
