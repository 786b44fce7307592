"""Run a step of the pipeline from a task."""

import logging
from typing import Any

from qa.airflow.command import area0

log = logging.getLogger(__name__)


def step(name: str, *arguments: object) -> dict[str, Any]:
    """The step's result. A refused gate fails the task for good; any other failure may be retried."""
    from qa.airflow.connections import variables  # too heavy for the DAG processor, which imports this often

    alone = {"AREA0_JOBS": "1"} if name == "check" else {}  # Airflow runs the chunks side by side
    return area0(["step", name, *arguments], alone | variables(name), log)
