"""How things stand between runs: what `area0 status` prints and the health route answers."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Literal, NamedTuple

from qa.errors import Area0Error
from qa.language import Text, figure
from qa.pipeline.ending import cause_of
from qa.pipeline.search_state import Searched, has_published, searched
from qa.pipeline.summary import headline_text
from qa.settings.model import Settings
from qa.solr import destination
from qa.solr.destination import Destination
from qa.store.runs import Run
from qa.store.store import Store

Level = Literal["ok", "warning", "critical"]
LEVELS: tuple[Level, ...] = ("ok", "warning", "critical")
"""In the order of their exit statuses, which are those of a Nagios plugin."""

_SOLR_SECONDS = 5
_DISK_FULL = 100 * 10**6

_NO_RUN = Text("{data} holds no finished run.")
_FAILED = Text("{headline}. {cause}")
_REJECTED = Text("Records that Solr rejected, and patrons cannot find: {count}. `area0 solr status` lists them.")
_OVERDUE = Text("No run has brought the catalogue up to date for {hours} hours (web.overdue_hours is {limit}).")
_OLD = Text("The newest data in the catalogue is {days} days old (source.max_age_days is {limit}).")
_DAMAGED = Text("The files of run {number} cannot be read. Restore them from a backup, or run a full export.")
_DOWN = Text("Patrons cannot search. {error}")
_DIFFERS = Text(
    "Patrons search run {live}, but the store's current run is {current}. The next run that indexes brings Solr into "
    "line, and so does `area0 solr rebuild`."
)
_NOT_WHOLE = Text("The index has lost or gained documents since it was published. Run `area0 solr rebuild`.")
_ELSEWHERE = Text("The settings name {named}, but this store publishes to {known}.")
_DISK = Text("The disk has {free} MB free, and a full run may need {needed} MB.")


class Problem(NamedTuple):
    level: Level
    code: str
    text: Text


class Disk(NamedTuple):
    """In bytes. `needed` is about what a full run adds before the old files are pruned."""

    folder: Path
    free: int
    needed: int

    @property
    def used(self) -> int:
        """Counted only when asked for: Airflow's logs may be many files."""
        return _size(self.folder)


@dataclass(frozen=True)
class Status:
    """`last` is the last run that has ended. `index` is None for a store that does not publish."""

    now: datetime
    last: Run | None
    running: Run | None
    current: Run | None
    index: Destination | None
    search: Searched | None
    disk: Disk
    problems: list[Problem]

    @property
    def level(self) -> Level:
        return max((problem.level for problem in self.problems), key=LEVELS.index, default="ok")

    @property
    def search_is_down(self) -> bool:
        return bool(self.index and not self.search)

    @property
    def age(self) -> timedelta | None:
        """Of the newest data in the catalogue. A run of area0 0.1 did not note it."""
        return self.now - self.current.as_of if self.current and self.current.as_of else None

    def to_dict(self) -> dict[str, Any]:
        current, index, search = self.current, self.index, self.search
        return {
            "status": self.level,
            "problems": [{"level": level, "code": code, "message": text.en} for level, code, text in self.problems],
            "last_run": self.last and self.last.to_dict(),
            "running": self.running and {"run": self.running.number, "stage": self.running.stage},
            "catalogue": current
            and {
                "run": current.number,
                "size": current.figures.size,
                "as_of": current.as_of and current.as_of.isoformat(),
                "age_hours": None if self.age is None else hours(self.age),
            },
            "solr": index
            and {
                "url": index.url or None,
                "name": index.name,
                "up": search is not None,
                "records": search and search.records,
                "in_step": bool(search and current and search.whole and search.run == current.label),
            },
            "disk": {"free": self.disk.free, "used": self.disk.used, "needed": self.disk.needed},
        }


def hours(age: timedelta) -> float:
    return round(max(age / timedelta(hours=1), 0), 1)


def megabytes(size: int) -> Text:
    return figure(round(size / 10**6))


def status(settings: Settings, store: Store | None = None) -> Status:
    """It changes nothing and starts nothing. Raises Area0Error if the store's own records cannot be read."""
    store, now = store or Store(settings.data), datetime.now(UTC)
    runs = store.runs()
    last = next((run for run in reversed(runs) if run.ended), None)
    running = next((run for run in runs if not run.ended), None)
    committed = [run for run in runs if run.outcome == "committed"]
    current = committed[-1] if committed else None
    problems = [*_of_last_run(last), *_of_catalogue(settings, store, committed, now)]
    index = search = None
    if has_published(settings.data):
        index = Destination.named_by(destination.completed(settings.solr, settings.data))
        if (known := destination.recall(settings.data)) and known.place != index.place:
            text = _ELSEWHERE.format(named=index.in_words, known=known.in_words)
            problems.append(Problem("warning", "solr-elsewhere", text))
        try:
            search = searched(settings.solr, settings.data, _SOLR_SECONDS)
        except Area0Error as error:
            problems.append(Problem("critical", "search-down", _DOWN.format(error=cause_of(error))))
        if search and current and current.ended:  # a run commits before it switches
            problems += _of_index(search, current)
    disk = _disk(store, current)
    if disk.free < max(disk.needed, _DISK_FULL):
        text = _DISK.format(free=megabytes(disk.free), needed=megabytes(max(disk.needed, _DISK_FULL)))
        problems.append(Problem("critical" if disk.free < _DISK_FULL else "warning", "disk-low", text))
    return Status(now, last, running, current, index, search, disk, problems)


def _of_last_run(run: Run | None) -> Iterator[Problem]:
    if run is None or run.outcome == "rolled-back":
        return
    if run.cause:
        told = headline_text(run)
        yield Problem("critical", "run-failed", _FAILED.format(headline=told, cause=run.cause))
    if run.rejected:
        yield Problem("warning", "records-rejected", _REJECTED.format(count=figure(run.rejected)))
    for caution in run.warnings:
        if caution.code != "export-old":  # data-old says the same, as of now
            yield Problem("warning", caution.code, caution.text)


def _of_catalogue(settings: Settings, store: Store, committed: list[Run], now: datetime) -> Iterator[Problem]:
    if not committed:
        yield Problem("critical", "no-catalogue", _NO_RUN.format(data=settings.data))
        return
    if not store.intact(committed[-1]):
        yield Problem("critical", "store-damaged", _DAMAGED.format(number=committed[-1].number))
    fed = next((run for run in reversed(committed) if run.kind != "rebuild"), committed[-1])
    waited, limit = hours(now - (fed.finished or fed.started)), settings.web.overdue_hours
    if limit and waited > limit:
        yield Problem("critical", "run-overdue", _OVERDUE.format(hours=figure(round(waited)), limit=limit))
    days, most = (now - (fed.as_of or fed.started)) / timedelta(days=1), settings.source.max_age_days
    if most and days > most:
        yield Problem("warning", "data-old", _OLD.format(days=figure(round(days, 1)), limit=figure(most)))


def _of_index(search: Searched, current: Run) -> Iterator[Problem]:
    if not (search.run and search.whole):
        yield Problem("critical", "index-damaged", _NOT_WHOLE)
    elif search.run != current.label:
        yield Problem("warning", "index-differs", _DIFFERS.format(live=search.run, current=current.label))


def _disk(store: Store, current: Run | None) -> Disk:
    root = store.layout.root
    catalogue = sum(_size(store.layout.run(layer)) for layer in (current.layers if current else ()))
    nearest = next(folder for folder in (root, *root.parents) if folder.exists())
    # A run holds the records twice, as parts and merged. The local Solr has two indexes, and makes a third in passing.
    return Disk(root, shutil.disk_usage(nearest).free, 2 * catalogue + _size(root / "solr") // 2)


def _size(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # a run may be pruning
                total += Path(parent, name).lstat().st_size
    return total
