"""The site that the benchmarks of the search and the dashboards ask."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from qa.settings.load import to_environment
from qa.settings.model import Settings
from qa.solr.connection import local_solr

AREA0 = (sys.executable, "-m", "qa")


@contextmanager
def solr_left_as_found(settings: Settings) -> Iterator[None]:
    """Stops the data folder's Solr afterwards, unless it ran before."""
    local = local_solr(settings.solr, settings.data)
    ran = local.process()
    try:
        yield
    finally:
        if not ran:
            local.stop()


@contextmanager
def site(settings: Settings) -> Iterator[int]:
    """`area0 serve` on a free port of loopback. Yields the port."""
    with solr_left_as_found(settings), served(AREA0, to_environment(settings)) as port:
        yield port


@contextmanager
def served(area0: Sequence[str], variables: dict[str, str]) -> Iterator[int]:
    """As `site`, for any version of the command."""
    command = [*area0, "serve", "--host", "127.0.0.1", "--port", "0", "--lang", "en"]
    environment = os.environ | variables
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            said = ""
            while not (address := re.search(r"http://127\.0\.0\.1:(\d+).*to stop", said, re.DOTALL)):
                if not (line := server.stderr.readline()):
                    raise SystemExit(f"The site did not start: {said}")
                said += line
            ThreadPoolExecutor(1).submit(sys.stderr.writelines, server.stderr)
            yield int(address[1])
        finally:
            server.terminate()
