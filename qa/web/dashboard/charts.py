"""The geometry of the charts. Positions are percentages, so a chart fits any width and its text keeps its size."""

import tomllib
from collections.abc import Sequence
from functools import cache
from math import ceil, floor, log
from typing import Any, NamedTuple

from qa.resources import bundled
from qa.store.runs import Run
from qa.web.dashboard.catalogue import Row
from qa.web.dashboard.selection import NOTHING

_RUNS_DRAWN = 366
_STEPS = (1, 2, 5, 10, 20, 25)
_MOST_GRID_LINES = 4
SHADES = 5


class Point(NamedTuple):
    run: Run
    x: float
    y: float
    records: int
    share: float


class Trend(NamedTuple):
    """`grid` pairs each share that is marked on the axis with its y. `pitch` is the width that one run takes."""

    filter: str
    lines: dict[str, list[Point]]
    grid: list[tuple[float, float]]
    pitch: float


def breaks(name: str, run: Run) -> bool:
    """Whether new rules keep this run from being compared with the one before. They seldom change what is findable."""
    return bool(run.changes.findable_by_rules) if name == "findable" else run.rules_changed


class HeatMap(NamedTuple):
    """`cells` holds the records and the shade of each pair. `unknown` records have no pair."""

    forms: list[str]
    media: list[str]
    cells: dict[tuple[str, str], tuple[int, int]]
    unknown: int


@cache
def _definitions() -> dict[str, Any]:
    return tomllib.loads((bundled("dashboards") / "charts.toml").read_text(encoding="utf-8"))


def trend(name: str, runs: Sequence[Run]) -> Trend | None:
    """None until there are two runs to compare."""
    chart = _definitions()[name]
    drawn = [run for run in runs if run.outcome == "committed" and run.figures.size][-_RUNS_DRAWN:]
    if len(drawn) < 2:
        return None
    counts = {line: [getattr(run.figures, chart["figure"]).get(line, 0) for run in drawn] for line in chart["lines"]}
    if len(counts) > 1:
        counts = {line: values for line, values in counts.items() if any(values)}
    shares = {line: [n / run.figures.size for n, run in zip(counts[line], drawn, strict=True)] for line in counts}
    marks = _axis(min(map(min, shares.values())), max(map(max, shares.values())))
    pitch = 100 / (len(drawn) - 1)

    def y(share: float) -> float:
        return round(100 * (marks[-1] - share) / (marks[-1] - marks[0]), 2)

    lines = {
        line: [
            Point(run, round(n * pitch, 2), y(shares[line][n]), counts[line][n], shares[line][n])
            for n, run in enumerate(drawn)
        ]
        for line in counts
    }
    return Trend(chart["filter"], lines, [(mark, y(mark)) for mark in marks], round(pitch, 2))


def _axis(least: float, most: float) -> list[float]:
    """Round percentages that enclose the values."""
    for step in _STEPS:
        low, high = floor(least * 100 / step), ceil(most * 100 / step)
        if high - low <= _MOST_GRID_LINES:
            break
    if high - low < 2:
        low = max(0, high - 2)
        high = low + 2
    return [mark * step / 100 for mark in range(low, high + 1)]


def heat_map(pairs: Sequence[Row]) -> HeatMap:
    """Shades follow the logarithm, or printed books would leave every other cell pale."""
    known = {(pair["form"], pair["media"]): pair["records"] for pair in pairs}
    unknown = known.pop((NOTHING, NOTHING), 0)
    most = max(known.values(), default=0)

    def by_size(axis: int) -> list[str]:
        names = {pair[axis] for pair in known}
        return sorted(names, key=lambda name: (-sum(n for pair, n in known.items() if pair[axis] == name), name))

    cells = {pair: (n, ceil(SHADES * (log(n + 1) / log(most + 1)))) for pair, n in known.items()}
    return HeatMap(by_size(0), by_size(1), cells, unknown)
