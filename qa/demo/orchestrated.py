"""The demo's last night, under the real nightly DAG."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from qa.airflow.local import LocalAirflow
from qa.airflow.provider import NIGHTLY
from qa.errors import Area0Error
from qa.language import Text
from qa.settings.load import to_environment
from qa.settings.model import Settings
from qa.solr.ports import free_port, is_free
from qa.store.runs import Run
from qa.store.store import Store

_USUAL_PORT = 8080

_STARTING = Text("Starting Airflow, which will run the last night. That takes about a minute.")
_WHERE = Text(
    "\n{login}\nThe last night: {url}/{run}\nIts menu's Quality shows the dashboards, and the DAG area0_example shows "
    "area0 in a library's own pipeline.\n"
)


class LastNight:
    """Called with an export, it puts that through the DAG."""

    def __init__(self, airflow: LocalAirflow, data: Path) -> None:
        self._airflow, self._store = airflow, Store(data)
        self._path = ""

    def __call__(self, export: Path) -> Run:
        self._path = self._airflow.trigger(NIGHTLY, sources=[str(export)])
        launch = f"{NIGHTLY}/{self._airflow.wait(self._path)['dag_run_id']}"
        for run in self._store.runs():
            if run.launch == launch:
                return run
        raise Area0Error(
            Text("Airflow could not begin the run. Its logs are in {home}.").format(home=self._airflow.home / "logs")
        )

    def where_to_look(self) -> Text:
        page = self._path.replace("/dagRuns/", "/runs/")
        return _WHERE.format(login=self._airflow.login, url=self._airflow.url, run=page)


@contextmanager
def last_night(settings: Settings) -> Iterator[LastNight]:
    """Airflow runs meanwhile, with no schedule."""
    # The library's own connections could send sample records to its real Solr.
    for name in [name for name in os.environ if name.startswith("AIRFLOW")]:
        del os.environ[name]
    options = {"FOLDER": str(settings.data), "SCHEDULE": "", "RETRY_SECONDS": "5"}
    # So that Airflow's Trigger button works with its form left empty.
    source = replace(settings.source, locations=("exports/night-*.mrc",), full_export="newest")
    variables = to_environment(replace(settings, source=source))
    variables |= {f"AIRFLOW__AREA0__{name}": value for name, value in options.items()}
    port = _USUAL_PORT if is_free(_USUAL_PORT) else free_port()
    airflow = LocalAirflow(settings.data / "airflow", port, variables, example=True)
    print(_STARTING.say(settings.lang), file=sys.stderr)
    with airflow.running():
        yield LastNight(airflow, settings.data)
