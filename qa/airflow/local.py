"""Airflow on this machine's loopback. `airflow standalone` would open log servers on every interface."""

import json
import os
import secrets
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

import requests
from filelock import FileLock, Timeout

from qa.errors import Area0Error
from qa.language import Text
from qa.machine import cores
from qa.resources import bundled
from qa.solr.ports import is_free

USER = "admin"
EXAMPLES = bundled("dags") / "examples"
_START_SECONDS = 300
_STOP_SECONDS = 20

_LOGIN = Text("Airflow is running at {url}\nUser: {user}\nPassword: {password}")
_SEE = Text("see {path}")


class LocalAirflow:
    """`variables` are added to the environment of every Airflow process, and override the defaults here.

    `example` also loads the example of a library's own DAG.
    """

    def __init__(self, home: Path, port: int, variables: Mapping[str, str], *, example: bool = False) -> None:
        if not find_spec("airflow"):
            raise Area0Error(Text('Airflow is not installed. In area0\'s folder, run: pip install ".[airflow]"'))
        self.home = home.resolve()
        self.url = f"http://127.0.0.1:{port}"
        self.passwords = self.home / "passwords.json"
        self._port = port
        self._services: dict[str, subprocess.Popen[bytes]] = {}
        self._session = requests.Session()
        self._session.trust_env = False
        self.home.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Another Airflow's variables must not lead this one to that one's database.
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("AIRFLOW__DATABASE__")}
        self._environment = inherited | self._defaults(example) | dict(variables)

    @property
    def password(self) -> str:
        return str(json.loads(self.passwords.read_text())[USER])

    @property
    def login(self) -> Text:
        """For the terminal. A log is told only where the password is."""
        password = self.password if sys.stdout.isatty() else _SEE.format(path=self.passwords)
        return _LOGIN.format(url=self.url, user=USER, password=password)

    @contextmanager
    def running(self) -> Iterator["LocalAirflow"]:
        """Enters once the DAGs are loaded; stops every service on leaving."""
        with ExitStack() as stack:
            try:
                stack.enter_context(FileLock(self.home / "area0.lock", timeout=0))
            except Timeout:
                raise Area0Error(Text("Airflow is already running in {home}.").format(home=self.home)) from None
            if not is_free(self._port):
                raise Area0Error(
                    Text("Airflow cannot start: port {port} is in use. Choose another with --port.").format(
                        port=self._port
                    )
                )
            stack.callback(self._stop)
            began = datetime.now(UTC)
            if not self.passwords.exists():
                self.passwords.write_text(json.dumps({USER: secrets.token_urlsafe(12)}))
            if self._spawn("migrate", "db", "migrate").wait():
                raise Area0Error(
                    Text("Airflow could not set up its database. See {log}.").format(log=self._log("migrate"))
                )
            self.start_service("api-server", "api-server")
            self.start_service("dag-processor", "dag-processor")
            # A task that starts before the API server answers fails at once.
            self._await(lambda: self.api("GET", "monitor/health"), "answer")
            self.start_service("scheduler", "scheduler", "--skip-serve-logs")
            self._await(lambda: self._is_ready(began), Text("load the DAGs"))
            yield self

    def start_service(self, name: str, *arguments: str) -> "subprocess.Popen[bytes]":
        self._services[name] = self._spawn(name, *arguments)
        return self._services[name]

    def check_services(self) -> None:
        for name, process in self._services.items():
            if process.poll() is not None:
                raise Area0Error(
                    Text("Airflow's {name} has stopped. See {log}.").format(name=name, log=self._log(name))
                )

    def api(self, method: str, path: str, body: Any = None) -> Any:
        """Call Airflow's REST API as its administrator."""
        if "Authorization" not in self._session.headers:
            login = self._session.post(
                f"{self.url}/auth/token", json={"username": USER, "password": self.password}, timeout=60
            )
            login.raise_for_status()
            self._session.headers["Authorization"] = f"Bearer {login.json()['access_token']}"
        response = self._session.request(method, f"{self.url}/api/v2/{path}", json=body, timeout=60)
        response.raise_for_status()
        return response.json() if response.content else None

    def trigger(self, dag: str, **parameters: object) -> str:
        """Start a run, and give its path in the REST API."""
        run = self.api("POST", f"dags/{dag}/dagRuns", {"logical_date": None, "conf": parameters})
        return f"dags/{dag}/dagRuns/{quote(run['dag_run_id'])}"

    def wait(self, run: str) -> dict[str, Any]:
        """The run at this path, once it has ended."""
        while (found := self.api("GET", run))["state"] in ("queued", "running"):
            self.check_services()
            time.sleep(0.5)
        return dict(found)

    def _defaults(self, example: bool) -> dict[str, str]:
        others = os.environ.get("AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS")
        configuration = {
            "API__HOST": "127.0.0.1",
            "API__PORT": str(self._port),
            "API__BASE_URL": self.url,
            "API__WORKERS": "1",
            "API_AUTH__JWT_SECRET": secrets.token_urlsafe(64),
            "CORE__EXECUTION_API_SERVER_URL": f"{self.url}/execution/",
            "CORE__EXECUTOR": "LocalExecutor",
            "CORE__PARALLELISM": str(max(2, min(cores(), 8))),
            "CORE__DAGS_FOLDER": str(bundled("dags")),
            "CORE__DAGS_ARE_PAUSED_AT_CREATION": "False",
            "CORE__DEFAULT_TIMEZONE": "system",
            "CORE__LOAD_EXAMPLES": "False",
            "CORE__AUTH_MANAGER": "airflow.api_fastapi.auth.managers.simple.simple_auth_manager.SimpleAuthManager",
            "CORE__SIMPLE_AUTH_MANAGER_USERS": ",".join(filter(None, [f"{USER}:admin", others])),
            "CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(self.passwords),
            "CORE__TEST_CONNECTION": "Enabled",
            "DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "300",
        }
        if example:
            kind = "airflow.dag_processing.bundles.local.LocalDagBundle"
            folders = {"dags-folder": bundled("dags"), "example": EXAMPLES}
            configuration["DAG_PROCESSOR__DAG_BUNDLE_CONFIG_LIST"] = json.dumps(
                [{"name": name, "classpath": kind, "kwargs": {"path": str(path)}} for name, path in folders.items()]
            )
        return {f"AIRFLOW__{name}": value for name, value in configuration.items()} | {
            "AIRFLOW_HOME": str(self.home),
            "AIRFLOW_CONFIG": str(self.home / "airflow.cfg"),
            "no_proxy": ",".join(filter(None, ["127.0.0.1", os.environ.get("no_proxy") or os.environ.get("NO_PROXY")])),
        }

    def _log(self, name: str) -> Path:
        return self.home / f"{name}.log"

    def _spawn(self, name: str, *arguments: str) -> "subprocess.Popen[bytes]":
        with self._log(name).open("wb") as log:
            return subprocess.Popen(
                [sys.executable, "-m", "airflow", *arguments],
                cwd=self.home,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def _is_ready(self, since: datetime) -> bool:
        """The database remembers the DAGs and errors of earlier starts, which do not count."""
        for error in self.api("GET", "importErrors")["import_errors"]:
            if datetime.fromisoformat(error["timestamp"]) >= since:
                raise Area0Error(
                    Text("Airflow cannot load the DAGs: {stack_trace}").format(
                        stack_trace=error["stack_trace"].strip().splitlines()[-1]
                    )
                )
        parsed = (each["last_parsed_time"] for each in self.api("GET", "dags?tags=area0")["dags"])
        healthy = self.api("GET", "monitor/health")["scheduler"]["status"] == "healthy"
        return healthy and any(datetime.fromisoformat(each) >= since for each in parsed if each)

    def _await(self, done: Callable[[], object], what: Text | str) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while time.monotonic() < deadline:
            self.check_services()
            with suppress(requests.RequestException):
                if done():
                    return
            time.sleep(0.3)
        raise Area0Error(
            Text("Airflow did not {what} in {start_seconds} s. Its logs are in {home}.").format(
                what=what, start_seconds=_START_SECONDS, home=self.home
            )
        )

    def _stop(self) -> None:
        # The API server goes last: tasks report their end to it.
        while self._services:
            _, process = self._services.popitem()
            process.terminate()
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(_STOP_SECONDS)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
