"""What needs Airflow's code but no scheduler."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from qa.airflow import local
from qa.errors import Area0Error
from tests.fixtures.library import book, books, iso2709
from tests.fixtures.solr import publish

pytestmark = [pytest.mark.airflow, pytest.mark.solr]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("airflow")


@pytest.fixture(scope="module")
def seen(home, new_solr_settings):
    """What in_airflow.py saw. Importing Airflow takes seconds and sets up logging, so one other process does it."""
    solr = new_solr_settings()
    publish(solr, [{"id": "b1"}, {"id": "b2"}])
    connections = {
        "SOLR": {"conn_type": "solr", "host": "127.0.0.1", "port": 8984, "login": "indexer", "password": "one"},
        "SOURCE": {"conn_type": "sftp", "login": "ils", "password": "two", "extra": {"key_file": "/keys/ils"}},
        "SMTP": {"conn_type": "smtp", "host": "127.0.0.1", "port": 587, "login": "qa", "password": "three"},
        "SEARCHED": {"conn_type": "solr", "host": solr.url, "schema": solr.name},
    }
    (home / "area0.toml").write_text("this would not load")
    (home / "theirs.toml").write_text("jobs = 1")
    (home / "export.mrc").write_bytes(iso2709([*books(3), book("odd", "wrong-media")]))
    notes = "".join(f"=500  \\\\$a{'long ' * 1500}\n" for _ in range(15))
    (home / "long.mrk").write_text(f"=LDR  00000nam a2200000 i 4500\n=001  long\n=245  00$aLong\n{notes}")
    (stale := home / "area0-reports" / "theirs" / f"{'0' * 24}.html").parent.mkdir(parents=True)
    stale.touch()
    os.utime(stale, (0, 0))
    variables = {f"AIRFLOW_CONN_AREA0_{name}": json.dumps(fields) for name, fields in connections.items()}
    done = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("in_airflow.py")],
        env=os.environ | variables | {"AIRFLOW_HOME": str(home)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_parsing_the_dags_does_no_work(seen):
    assert seen["dags"] == {
        "area0_nightly": [1, ["delta", "force", "sources"], "AssetOrTimeSchedule"],
        "area0_rebuild": [1, ["force"], "NullTimetable"],
        "area0_example": [1, ["folder", "max_error_percent"], "NullTimetable"],
    }
    assert seen["loaded"] == []


def test_a_misspelt_schedule_does_not_load(seen):
    assert '"every night" is not in cron' in seen["misspelt"]


def test_connections_become_the_settings_of_the_steps_that_need_them(seen):
    given = seen["variables"]
    assert given["begin"] == {
        "AREA0_SOLR_URL": "http://127.0.0.1:8984",
        "AREA0_SOLR_USER": "indexer",
        "AREA0_SOLR_PASSWORD": "one",
        "AREA0_SOURCE_USER": "ils",
        "AREA0_SOURCE_PASSWORD": "two",
        "AREA0_SOURCE_KEY_FILE": "/keys/ils",
        "AREA0_NOTIFY_SMTP_HOST": "127.0.0.1",
        "AREA0_NOTIFY_SMTP_PORT": "587",
        "AREA0_NOTIFY_SMTP_USER": "qa",
        "AREA0_NOTIFY_SMTP_PASSWORD": "three",
    }
    assert given["check"] == {}
    assert given["index"] == {name: value for name, value in given["begin"].items() if "SOURCE" not in name}


def test_the_hook_searches_the_catalogue(seen):
    assert seen["hits"] == 2


def test_a_passed_threshold_fails_for_good_and_leaves_the_counts_and_the_report(seen, home):
    assert seen["breach"] == "Records with errors: 1 of 4 (25%), and max_error_percent is 10."
    assert (seen["pushed"]["records"], seen["pushed"]["return_value"]["by_status"]["error"]) == (4, 1)
    (kept,) = (home / "area0-reports" / "theirs").iterdir()
    assert seen["link"].endswith(f"/area0/reports/theirs/{kept.name}")
    assert kept.read_bytes() == (home / "out" / "report.html").read_bytes()
    assert seen["routes"] == [str(kept), None, None]


def test_records_too_long_for_the_output_do_not_go_missing_quietly(seen):
    assert "opac.too-long.xml: 1" in seen["too long"]


def test_without_the_extra_the_way_to_install_it_is_given(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "find_spec", lambda name: None)
    with pytest.raises(Area0Error, match=r'pip install "\.\[airflow\]"'):
        local.LocalAirflow(tmp_path, 8080, {})


def test_a_busy_port_is_named(area0):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        done = area0("airflow", "start", "--port", busy.getsockname()[1])
    assert (done.returncode, "is in use" in done.stderr) == (2, True)
