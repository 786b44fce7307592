"""The runs as the dashboards tell them, and what must be said about the last one."""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from msgspec.structs import replace

from qa.store.runs import Run
from qa.web.dashboard.catalogue import Catalogue
from qa.web.dashboard.selection import NOTHING

_MONTH = timedelta(days=31)


class Notice(NamedTuple):
    """`key` names its words, under [notice]."""

    level: Literal["error", "warning"]
    key: str
    run: Run


def up_to_date(runs: list[Run], catalogue: Catalogue | None) -> list[Run]:
    """The current run with the waivers and practices added since, so that its numbers are those of its worklists."""
    if catalogue is None:
        return runs
    if not (catalogue.run.figures.waived or catalogue.snapshot.waivers() or catalogue.snapshot.decisions.practices):
        return runs
    new = catalogue.new_findings
    return [
        replace(run, figures=catalogue.snapshot.figures(), changes=replace(run.changes, new=new))
        if run.number == catalogue.run.number
        else run
        for run in runs
    ]


def notices(runs: list[Run], current: Run | None, overdue_hours: int, now: datetime) -> list[Notice]:
    found = []
    if last := next((run for run in reversed(runs) if run.outcome != "running"), None):
        if last.outcome != "committed":
            found.append(Notice("warning" if last.outcome == "rolled-back" else "error", last.outcome, last))
        elif last.cause:
            found.append(Notice("warning", "incomplete", last))
    if current and overdue_hours and now - (current.finished or current.started) > timedelta(hours=overdue_hours):
        found.append(Notice("warning", "overdue", current))
    return found


def baseline(runs: list[Run], current: Run) -> Run | None:
    """The run to measure progress from: the earliest of the last month under the same rules, or else the one before."""
    numbered = {run.number: run for run in runs}
    run = numbered.get(current.previous or 0)
    while run and not (run.rules_changed or current.rules_changed):
        earlier = numbered.get(run.previous or 0)
        if earlier is None or current.started - earlier.started > _MONTH:
            break
        run = earlier
    return run


def is_kept(run: Run) -> bool:
    """Whether the store still has the run's records, and not only its summary."""
    return run.outcome != "running" and bool(run.layers)


class Movement(NamedTuple):
    """`points` leaves out whatever new rules did to the figure, which is then `by_rules`."""

    since: Run
    points: float
    by_rules: bool


def last_month(runs: list[Run], current: Run) -> list[Run]:
    """The current run and those that it followed within a month, newest first. There are two at least, if possible."""
    numbered, line = {run.number: run for run in runs}, [current]
    while (run := numbered.get(line[-1].previous or 0)) and (len(line) < 2 or current.started - run.started <= _MONTH):
        line.append(run)
    return line


def movement(runs: list[Run], current: Run) -> Movement | None:
    """How the share of findable records has moved in the last month."""
    *later, first = last_month(runs, current)
    if not (later and first.figures.size and current.figures.size):
        return None
    steps = [run.changes.findable_by_rules / run.figures.size for run in later if run.changes.findable_by_rules]
    moved = current.figures.findable / current.figures.size - first.figures.findable / first.figures.size - sum(steps)
    return Movement(first, round(100 * moved, 1), bool(steps))


class Origin(NamedTuple):
    """A source, group or file, with the records that it gave a new fault in each run, newest first."""

    value: str
    runs: list[tuple[Run, int]]

    @property
    def records(self) -> int:
        return sum(records for _, records in self.runs)


def origins(runs: list[Run], current: Run, dimension: str) -> list[Origin]:
    """Where the last month's new faults came from, the worst first."""
    found: dict[str, Origin] = {}
    for run in last_month(runs, current):
        for value, records in run.origins.get(dimension, {}).items():
            found.setdefault(value, Origin(value or NOTHING, [])).runs.append((run, records))
    return sorted(found.values(), key=lambda origin: -origin.records)
