"""Run an area0 command from a task.

It is a process that never imports Airflow: a pool of workers cannot be started from a task's own process.
"""

import json
import logging
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from tempfile import TemporaryFile
from typing import Any

from airflow.sdk.exceptions import AirflowFailException

from qa.airflow import options
from qa.errors import Area0Error
from qa.language import Text


def area0(arguments: Sequence[object], variables: Mapping[str, str], log: logging.Logger) -> dict[str, Any]:
    """The JSON object that it prints. A failure that ends the run fails the task for good; any other is retried."""
    last_words = ""
    with TemporaryFile() as output:
        with subprocess.Popen(
            [sys.executable, "-m", "qa", *map(str, arguments)],
            cwd=options.folder(),
            env={**os.environ, **variables},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
        ) as process:
            try:
                for line in process.stderr or ():
                    last_words = line.rstrip() or last_words
                    log.info("%s", line.rstrip())
            except BaseException:  # the task timed out or was stopped
                process.kill()
                raise
        output.seek(0)
        result = _decoded(output.read())
    if process.returncode == 0:
        return result
    if result.get("final"):
        raise AirflowFailException(result["error"])
    if process.returncode < 0:
        raise Area0Error(Text("area0 was killed by signal {returncode}.").format(returncode=-process.returncode))
    raise Area0Error(result.get("error") or last_words)


def log_warnings(result: Mapping[str, Any], log: logging.Logger) -> None:
    for warning in result.get("warnings", ()):
        log.warning("%s [%s]", warning["message"], warning["code"])


def _decoded(output: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(output))
    except ValueError:
        return {}
