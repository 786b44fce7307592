"""The [area0] section of airflow.cfg: what the DAGs need before area0.toml is read."""

import os
from pathlib import Path

from airflow.sdk import Asset, AssetOrTimeSchedule, CronTriggerTimetable
from airflow.sdk.configuration import conf
from airflow.sdk.exceptions import AirflowTimetableInvalid
from pendulum.tz.local_timezone import get_local_timezone

from qa.airflow.provider import NIGHTLY as NIGHTLY
from qa.airflow.provider import OPTIONS
from qa.airflow.provider import REBUILD as REBUILD


def _text(name: str) -> str:
    return str(conf.get("area0", name, fallback=OPTIONS[name][0]))


def folder() -> Path:
    return Path(_text("folder") or os.environ.get("AIRFLOW_HOME", "~/airflow")).expanduser()


def schedule(export: Asset) -> AssetOrTimeSchedule | list[Asset]:
    """By the clock, and whenever another DAG says that a new export is ready."""
    if not (cron := _text("schedule")):
        return [export]
    zone = conf.get("core", "default_timezone")
    # Without run_immediately, a DAG that has never run waits for the next night.
    clock = CronTriggerTimetable(
        cron, timezone=get_local_timezone() if zone == "system" else zone, run_immediately=True
    )
    try:
        clock.validate()  # inside another timetable, a misspelt schedule would load and never run
    except AirflowTimetableInvalid:
        raise ValueError(f'the schedule "{cron}" is not in cron\'s notation, such as "0 2 * * *".') from None
    return AssetOrTimeSchedule(timetable=clock, assets=[export])


def delta() -> bool:
    return bool(conf.getboolean("area0", "delta", fallback=False))


def chunk_size() -> int:
    return int(_text("chunk_size"))


def retry_seconds() -> int:
    return int(_text("retry_seconds"))


def reports() -> Path:
    return (folder() / Path(_text("reports")).expanduser()).absolute()


def report_days() -> int:
    return int(_text("report_days"))
