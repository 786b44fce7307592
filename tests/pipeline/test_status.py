"""`area0 status`, the health route and the dashboards' question."""

import json
import os
import shutil
from datetime import UTC, datetime, timedelta

import pytest
from fastapi.testclient import TestClient
from typer.testing import CliRunner

from qa.caution import Caution
from qa.cli.status import app
from qa.language import Text
from qa.pipeline import search_state, stepwise
from qa.pipeline.request import Request
from qa.pipeline.status import status
from qa.solr.connection import client
from qa.solr.ports import free_port
from qa.store.ledger import Ledger
from qa.web.app import create_app
from tests.fixtures.library import books, iso2709


def command(library, *flags):
    return CliRunner().invoke(app, ["--data", str(library.settings.data), *flags], catch_exceptions=False)


def problems(library):
    return [(problem.level, problem.code) for problem in status(library.settings).problems]


def site(library):
    return TestClient(create_app(library.settings), base_url="http://127.0.0.1")


def amend(library, **changes):
    with Ledger(library.store.layout).editing() as manifest:
        manifest.amend(manifest.current, **changes)


def test_the_exit_status_follows_the_last_run(library):
    empty = command(library)
    assert (empty.exit_code, "holds no finished run" in empty.stdout) == (2, True)
    assert not library.settings.data.exists()

    library.run(books(40))
    amend(library, as_of=datetime.now(UTC) - timedelta(hours=7))
    well = command(library)
    assert (well.exit_code, well.stdout.splitlines()[0]) == (0, "OK: all is well.")
    assert "7 hours ago" in well.stdout
    assert not search_state.search_is_down(library.settings)

    amend(library, warnings=(Caution("odd-night", Text("An odd night.", "Una noche rara.")),))
    warned = command(library, "--lang", "es")
    assert (warned.exit_code, warned.stdout.splitlines()[0]) == (1, "AVISO: Una noche rara.")

    library.attempt(books(10))
    refused = command(library, "--json")
    found = json.loads(refused.stdout)
    assert (refused.exit_code, found["status"], found["problems"][0]["code"]) == (2, "critical", "run-failed")
    assert (found["last_run"]["outcome"], found["catalogue"]["size"], found["solr"]) == ("refused", 40, None)
    assert (found["catalogue"]["age_hours"], found["disk"]["used"] > 0) == (7, True)
    assert [site(library).get(path).status_code for path in ("/health", "/health?strict")] == [200, 503]


def test_silence_old_data_a_full_disk_and_lost_files_are_noticed(library, monkeypatch):
    library.run(books(2))
    amend(library, as_of=datetime.now(UTC) - timedelta(days=30))
    assert problems(library) == [("warning", "data-old")]
    amend(library, finished=datetime.now(UTC) - timedelta(days=2), as_of=None)
    library.run(rebuild=True)
    assert problems(library) == [("critical", "run-overdue")]

    library.set("web", overdue_hours=0)
    usage = shutil.disk_usage(library.folder)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage._replace(free=1000))
    shutil.rmtree(library.store.layout.run(2))
    assert problems(library) == [("critical", "store-damaged"), ("critical", "disk-low")]


def test_a_scheduled_night_with_nothing_new_succeeds_and_leaves_the_data_as_old_as_it_was(library):
    def arrives(name, records, days_ago):
        (library.folder / name).write_bytes(iso2709(records))
        os.utime(library.folder / name, ((datetime.now(UTC) - timedelta(days=days_ago)).timestamp(),) * 2)

    def night(launch):
        run, chunks = stepwise.begin(library.settings, Request(index=False), launch, 1000)
        for chunk in range(chunks):
            stepwise.check(library.settings, run.number, chunk)
        for step in (stepwise.merge, stepwise.index, stepwise.publish):
            step(library.settings, run.number)
        run = stepwise.report(library.settings, run.number, None)
        return run.kind, run.files, run.figures.size, status(library.settings).age.days, problems(library)

    full, deltas = (str(library.folder / f"{kind}*.mrc") for kind in ("full", "delta"))
    library.set("source", locations=(full,), deltas=(deltas,), settle_seconds=0)
    arrives("full.mrc", books(20), 5)
    assert night("sunday") == ("full", ("full.mrc",), 20, 5, [])
    arrives("delta.mrc", books(1, first=20), 3)
    assert night("monday") == ("delta", ("delta.mrc",), 21, 3, [])
    assert night("tuesday") == ("delta", (), 21, 3, [])
    library.set("source", max_age_days=2)
    assert night("wednesday") == ("delta", (), 21, 3, [("warning", "data-old")])


@pytest.mark.solr
def test_solr_is_asked_as_a_patron_would_ask(indexed_library):
    library = indexed_library
    library.run(books(3))
    assert site(library).get("/health?strict").json() == {"status": "ok", "problems": []}
    assert not search_state.search_is_down(library.settings)
    assert "3 records in" in command(library).stdout

    client(library.settings.solr, library.settings.data).delete(id="b00001", commit=True)
    assert problems(library) == [("critical", "index-damaged")]

    library.set("solr", url=f"http://127.0.0.1:{free_port()}/solr")
    down = site(library).get("/health")
    assert (down.status_code, down.json()["problems"]) == (503, ["solr-elsewhere", "search-down"])
    assert search_state.search_is_down(library.settings)


def test_every_page_answers_head_as_it_answers_get(library):
    library.run(books(2))
    visitor = site(library)
    for path in ("/health", "/openapi.json", "/dashboard/", "/dashboard/record?id=b00001", "/dashboard/absent"):
        got, head = visitor.get(path), visitor.head(path)
        assert (head.status_code, head.headers["content-type"]) == (got.status_code, got.headers["content-type"])
        assert (head.content, head.headers["content-length"]) == (b"", got.headers["content-length"])
