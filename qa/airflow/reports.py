"""Where the reports of Area0CheckOperator are kept, and the address at which the plugin shows each."""

import re
import time
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from airflow.sdk.configuration import conf

from qa.airflow import options
from qa.airflow.provider import PREFIX

_NAME = "[0-9a-f]" * 24 + ".html"
_ROUTE = re.compile(r"/reports/(?!\.\.?/)([\w.-]+)/([0-9a-f]{24}\.html)")


def path_for(dag: str, run: str, task: str, map_index: int | None) -> Path:
    """A run's id may hold any character, so the name is a digest."""
    return options.reports() / dag / f"{sha256(repr((run, task, map_index)).encode()).hexdigest()[:24]}.html"


def address_of(report: Path) -> str:
    airflow = str(conf.get("api", "base_url", fallback="")).rstrip("/")
    return f"{airflow}{PREFIX}/reports/{report.parent.name}/{report.name}"


def named_by(route: str) -> Path | None:
    """Its folder is named after its DAG."""
    found = _ROUTE.fullmatch(route)
    return options.reports().joinpath(*found.groups()) if found else None


def prune(folder: Path) -> None:
    if days := options.report_days():
        for report in folder.glob(_NAME):
            with suppress(FileNotFoundError):  # another task is pruning too
                if report.stat().st_mtime < time.time() - days * 86_400:
                    report.unlink()
