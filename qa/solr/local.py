"""The managed Solr: one Java process on loopback for each data folder."""

import json
import logging
import os
import shutil
import subprocess
import time
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from shlex import quote

import psutil
from filelock import FileLock

from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.resources import bundled
from qa.solr import configset, processes, runtime
from qa.solr.ports import free_port, is_free
from qa.solr.server import Server, SolrDown, SolrRefused
from qa.solr.settings import SolrSettings

log = logging.getLogger(__name__)

USUAL_PORT = 8983
_START_SECONDS = 240
_SECURE_SECONDS = 60


class _PortTaken(Area0Error):
    pass


class LocalSolr:
    """`cloud` runs SolrCloud with a ZooKeeper inside; `join` makes this another node of such a one.

    With a user in `settings`, the server asks for basic authentication.
    """

    def __init__(
        self, home: Path, settings: SolrSettings, *, cloud: bool = False, join: "LocalSolr | None" = None
    ) -> None:
        self.home = home.resolve()
        self.log = self.home / "logs" / "solr.log"
        self._console = self.log.with_name("console.log")
        self._settings = settings
        self._cloud = cloud
        self._join = join

    @property
    def url(self) -> str:
        """Where it listens, or last did."""
        return f"http://127.0.0.1:{self.port}/solr"

    @property
    def port(self) -> int:
        return self._recall("port")

    @property
    def has_index(self) -> bool:
        return any(self.home.glob("*/core.properties"))

    def process(self) -> psutil.Process | None:
        """The server that runs on this folder."""
        running = processes.with_pid(self._recall("pid"))
        return running.process if running and running.serves(self.home) else None

    def server(self) -> Server:
        return Server(self.url, self._settings, configset.versioned_name())

    def start(self) -> Server:
        """Start it unless it runs, and wait until it can be searched."""
        self.log.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.home / "start.lock"):
            self._install_configset()
            if (self.process() or self._adopt()) and not self._stop_outdated():
                self._await_answer(self.process)
            else:
                self._stop_displaced()
                self._refuse_a_copy()
                self._launch_on_a_free_port()
            self._await_cores()
        return self.server()

    def stop(self) -> bool:
        """Whether there was a server to stop."""
        if not self.home.is_dir():
            return self._stop_displaced()
        with FileLock(self.home / "start.lock"):
            if not (process := self.process() or self._adopt()):
                return self._stop_displaced()
            _end(process)
            return True

    def kill(self) -> None:
        if process := self.process():
            processes.kill(process)

    def part_from_original(self) -> None:
        """Let a copied folder have a server of its own."""
        if self._original():
            (self.home / "solr.pid").unlink()

    def _recall(self, what: str) -> int:
        try:
            return max(int((self.home / f"solr.{what}").read_text()), 0)
        except (FileNotFoundError, ValueError):
            return 0

    def _remember(self, what: str, number: int) -> None:
        (self.home / f"solr.{what}").write_text(f"{number}\n")

    def _adopt(self) -> psutil.Process | None:
        """Find a server whose pid file was lost, or never written."""
        for running in processes.all_running():
            if running.serves(self.home):
                self._remember("port", running.port)
                self._remember("pid", running.process.pid)
                return running.process
        return None

    def _was_started_here(self, running: processes.Running) -> bool:
        return (running.process.pid, running.port) == (self._recall("pid"), self.port)

    def _stop_outdated(self) -> bool:
        """A server that another version of area0 started may lack what this one's configset needs."""
        running = processes.with_pid(self._recall("pid"))
        if not running or running.jars == runtime.jars().name:
            return False
        runtime.java()  # a server that could not be started again is better left running
        log.warning(spoken(Text("Restarting the local Solr, which another version of area0 started.")))
        _end(running.process)
        return True

    def _stop_displaced(self) -> bool:
        """A server left behind by a move would hold the port, and give patrons its last catalogue for ever."""
        left = [
            running
            for running in processes.all_running()
            if running.home == self.home or running.works_in(self.home) or self._was_started_here(running)
            if running.displaced
        ]
        for running in left:
            log.warning(
                spoken(
                    Text("Stopping the Solr that was started in {home}, since that folder has moved.").format(
                        home=running.home
                    )
                )
            )
            try:
                processes.kill(running.process)  # asked politely, it would write to the old place
            except psutil.AccessDenied:
                raise _not_ours(running.process) from None
        return bool(left)

    def _original(self) -> Path | None:
        """The home that this one was copied from, while the server that it had then still runs."""
        running = processes.with_pid(self._recall("pid"))
        if running and self._was_started_here(running) and not (running.displaced or running.works_in(self.home)):
            return running.home
        return None

    def _refuse_a_copy(self) -> None:
        if original := self._original():
            raise Area0Error(
                Text(
                    "{folder} is a copy of {original}, whose Solr still serves at {url}. If the copy replaces "
                    "it, run `area0 solr stop --data {original_argument}`. To keep both, run `area0 solr move --local "
                    "--data {own_argument}`."
                ).format(
                    folder=self.home.parent,
                    original=original.parent,
                    url=self.url,
                    original_argument=quote(str(original.parent)),
                    own_argument=quote(str(self.home.parent)),
                )
            )

    def _names(self) -> set[Path]:
        """Through a link or a second mount, the server may know this folder by another name."""
        running = processes.with_pid(self._recall("pid"))
        return {self.home, running.home} if running else {self.home}

    def _install_configset(self) -> None:
        target = self.home / "configsets" / configset.versioned_name()
        if not target.is_dir():
            partial = target.with_suffix(".partial")
            for name, content in configset.files().items():
                (partial / "conf" / name).parent.mkdir(parents=True, exist_ok=True)
                (partial / "conf" / name).write_bytes(content)
            partial.rename(target)

    def _launch_on_a_free_port(self) -> None:
        port = self._settings.port or self.port or USUAL_PORT
        while True:
            try:
                return self._launch(port)
            except _PortTaken:
                if self._settings.port:
                    raise
                port = free_port()

    def _launch(self, port: int) -> None:
        taken = _PortTaken(
            Text("The local Solr cannot start: port {port} is in use. Change solr.port, or set it to 0.").format(
                port=port
            )
        )
        if not is_free(port):
            raise taken
        java = [str(runtime.java()), "-cp", str(runtime.jars() / "*")]
        files = bundled("solr_config") / "server"
        shutil.copyfile(files / "solr.xml", self.home / "solr.xml")
        self._write_security()
        options = [*self._options(port), *self._cloud_options(), f"-Dlog4j2.configurationFile={files / 'log4j2.xml'}"]
        self._remember("port", port)
        with self._console.open("wb") as console:
            child = subprocess.Popen(
                [*java, *options, processes.MAIN_CLASS, str(files / "jetty.xml")],
                cwd=self.home,
                env={name: value for name, value in os.environ.items() if not name.startswith(("AREA0_", "AIRFLOW"))},
                stdin=subprocess.DEVNULL,
                stdout=console,
                stderr=console,
                start_new_session=True,
            )
        self._remember("pid", child.pid)
        try:
            # Not self.process: a command line is blank for a moment while Java starts.
            self._await_answer(lambda: child.poll() is None)
            if self._cloud and self._settings.user:
                self._secure_cloud(java)
        except Area0Error:
            child.kill()
            child.wait()
            if "BindException" in self._console.read_text(errors="replace"):
                raise taken from None
            raise

    def _options(self, port: int) -> list[str]:
        return [
            f"-Xmx{self._settings.heap}",
            "-XX:+UseParallelGC",
            "-XX:+ExitOnOutOfMemoryError",
            "-Duser.timezone=UTC",
            "-Djava.net.preferIPv4Stack=true",
            f"{processes.HOME_OPTION}={self.home}",
            f"-Dsolr.install.dir={self.home}",
            f"-Dsolr.log.dir={self.log.parent}",
            f"{processes.PORT_OPTION}={port}",
            # Any local program can reach the port, so nothing but area0's own files may configure a core.
            "-Ddisable.configEdit=true",
            "-Ddisable.v2.api=true",
        ]

    def _cloud_options(self) -> list[str]:
        if self._join:
            return [f"-DzkHost={self._join._zookeeper}"]
        if not self._cloud:
            return []
        self._remember("zookeeper", self._recall("zookeeper") or free_port())
        common = (bundled("solr_config") / "server" / "zoo.cfg").read_text()
        (self.home / "zoo.cfg").write_text(f"{common}clientPort={self._recall('zookeeper')}\n")
        return ["-DzkRun", "-Dzookeeper.admin.enableServer=false"]

    @property
    def _zookeeper(self) -> str:
        return f"127.0.0.1:{self._recall('zookeeper')}"

    def _write_security(self) -> None:
        path = self.home / "security.json"
        path.unlink(missing_ok=True)
        if not self._settings.user:
            return
        salt = os.urandom(32)
        digest = sha256(sha256(salt + self._settings.password.reveal().encode()).digest()).digest()
        credentials = {self._settings.user: f"{b64encode(digest).decode()} {b64encode(salt).decode()}"}
        plugin = {"class": "solr.BasicAuthPlugin", "blockUnknown": True, "credentials": credentials}
        path.touch(mode=0o600)
        path.write_text(json.dumps({"authentication": plugin}))

    def _secure_cloud(self, java: list[str]) -> None:
        """SolrCloud reads security.json from ZooKeeper only, and takes a moment to notice it."""
        put = ["-zkhost", self._zookeeper, "-cmd", "putfile", "/security.json", str(self.home / "security.json")]
        subprocess.run([*java, "org.apache.solr.cloud.ZkCLI", *put], capture_output=True, check=False)
        deadline = time.monotonic() + _SECURE_SECONDS
        while "authenticationPlugin" not in self.server().about().get("security", {}):
            if time.monotonic() > deadline:
                raise Area0Error(
                    Text("The local SolrCloud did not turn authentication on. See {log}.").format(log=self.log)
                )
            time.sleep(0.1)

    def _await_answer(self, alive: Callable[[], object]) -> None:
        server = self.server()
        deadline = time.monotonic() + _START_SECONDS
        while alive():
            try:
                if Path(server.about(timeout=5).get("solr_home", "")) in self._names():
                    return
            except SolrRefused as error:
                if error.status == 401:
                    raise Area0Error(
                        Text("{error} After changing them, run `area0 solr stop`.").format(error=error)
                    ) from None
                # Solr only logs a failed start, and Jetty goes on answering 404.
                break
            except SolrDown as error:
                if time.monotonic() > deadline or "CoreContainer is either not initialized" in str(error):
                    break
            time.sleep(0.1)
        raise Area0Error(
            Text("The local Solr did not start{last_words}. Its logs are in {folder}.").format(
                last_words=self._last_words(), folder=self.log.parent
            )
        )

    def _await_cores(self) -> None:
        """Solr answers before it has opened its indexes, and lists each only once it is open or has failed."""
        deadline = time.monotonic() + _START_SECONDS
        while time.monotonic() < deadline:
            cores = self.server().ask("admin/cores", action="STATUS", indexInfo="false")
            if len({*cores["status"], *cores["initFailures"]}) >= len(list(self.home.glob("*/core.properties"))):
                return
            time.sleep(0.1)

    def _last_words(self) -> str:
        for path in (self._console, self.log):
            lines = path.read_text(errors="replace").splitlines() if path.exists() else []
            if faults := [line for line in lines if "Error" in line or "Exception" in line if line[0] != "\t"]:
                return f": {faults[-1][:300].rstrip('.')}"
        return ""


def _end(process: psutil.Process) -> None:
    try:
        process.terminate()
    except psutil.NoSuchProcess:
        return
    except psutil.AccessDenied:
        raise _not_ours(process) from None
    if not processes.ended(process):
        processes.kill(process)


def _not_ours(process: psutil.Process) -> Area0Error:
    return Area0Error(
        Text("The local Solr (process {pid}) belongs to {username}, who must stop it.").format(
            pid=process.pid, username=process.username()
        )
    )
