"""Local Solr servers among the machine's processes.

A server names its home on its command line, and works in that folder. The name stays when the folder is moved, and the
working folder goes with it, so the two together tell a move from a copy.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

HOME_OPTION = "-Dsolr.solr.home"
PORT_OPTION = "-Djetty.port"
MAIN_CLASS = "org.eclipse.jetty.xml.XmlConfiguration"
STOP_SECONDS = 60


@dataclass(frozen=True)
class Running:
    process: psutil.Process
    home: Path
    port: int
    jars: str
    """The name of their folder, which changes with them."""

    def works_in(self, folder: Path) -> bool:
        try:
            # A folder that was deleted and made again has the same name, so ask for the folder itself.
            return folder.samefile(f"/proc/{self.process.pid}/cwd" if psutil.LINUX else self.process.cwd())
        except (PermissionError, psutil.AccessDenied):  # another user's
            return folder == self.home and folder.is_dir()
        except (OSError, psutil.Error):
            return False

    def serves(self, home: Path) -> bool:
        return self.works_in(home) and not self.displaced

    @property
    def displaced(self) -> bool:
        """Its folder was moved or deleted under it. It goes on answering from the files that it has open."""
        # In a container, it may know the folder by a name that means nothing here.
        inside = Path(f"/proc/{self.process.pid}/root", *self.home.parts[1:])
        return not (self.works_in(self.home) or self.works_in(inside))


def with_pid(pid: int) -> Running | None:
    """A pid counts only while its command line is a server's: pids are reused."""
    with suppress(psutil.Error, KeyError, ValueError):
        process = psutil.Process(pid)
        if MAIN_CLASS in (command := process.cmdline()):
            options = dict(word.split("=", 1) for word in command if "=" in word)
            jars = Path(command[command.index("-cp") + 1]).parent.name
            return Running(process, Path(options[HOME_OPTION]), int(options[PORT_OPTION]), jars)
    return None


def all_running() -> Iterator[Running]:
    return filter(None, map(with_pid, psutil.pids()))


def kill(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        process.kill()
    ended(process)


def ended(process: psutil.Process) -> bool:
    """Wait for the end. A container may have no init to collect the process, so a zombie has ended too."""
    deadline = time.monotonic() + STOP_SECONDS
    while time.monotonic() < deadline:
        try:
            process.wait(0.05)
        except psutil.TimeoutExpired:
            with suppress(psutil.NoSuchProcess):
                if process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1:
                    continue
        return True
    return False
