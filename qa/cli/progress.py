"""A run's progress on standard error: a bar on a terminal, and a line for each stage in a log."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from qa.language import Text, figure
from qa.pipeline.steps import Progress
from qa.settings.model import Settings
from qa.store.runs import Stage

_DOING: dict[Stage, Text] = {
    "fetch": Text("Fetching"),
    "check": Text("Checking"),
    "merge": Text("Merging"),
    "index": Text("Indexing"),
    "publish": Text("Publishing"),
    "report": Text("Reporting"),
}


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(f"area0: {record.getMessage()}", file=sys.stderr)  # looked up now, since the bar stands in for it


def show_warnings() -> None:
    logging.getLogger("qa").addHandler(_ToStandardError(logging.INFO))
    logging.getLogger("qa").setLevel(logging.INFO)


@contextmanager
def showing_progress(settings: Settings) -> Iterator[Progress]:
    show_warnings()
    if not sys.stderr.isatty():
        stages: set[Stage] = set()

        def log(stage: Stage, records: int, share: float | None) -> None:
            if stage not in stages:
                stages.add(stage)
                print(f"{_DOING[stage].say(settings.lang)}...", file=sys.stderr, flush=True)

        yield log
        return

    from rich import progress
    from rich.console import Console

    columns = "{task.description:<12}", progress.BarColumn(), "{task.fields[count]}", progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None, count="")

        def draw(stage: Stage, records: int, share: float | None) -> None:
            nonlocal task
            if records:
                bar.update(task, total=share and 1, completed=share, count=figure(records).say(settings.lang))
            else:
                bar.remove_task(task)
                task = bar.add_task(_DOING[stage].say(settings.lang), total=None, count="")

        yield draw
