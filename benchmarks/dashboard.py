"""How fast each page of the dashboards answers: `python -m benchmarks.dashboard DATA [--downloads]`.

Cold is the first request to a new server, which has opened no file of the store and kept no answer; the operating
system's file cache is left as it is. Warm is the median of the next five. The exit status is 1 if a page takes
more than a second.

It works on a linked copy of the store, in which it first takes decisions and makes batches of the usual size.
"""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from urllib.parse import urlencode

import requests

from benchmarks.serving import site
from qa.pipeline.batching import Bench, NoBatch
from qa.settings.load import load_settings
from qa.solr import destination
from qa.store import patterns
from qa.store.batches import Shelf
from qa.store.decisions import Ruling, decide, history, signed
from qa.store.snapshot import Snapshot
from qa.store.store import Store
from qa.web.dashboard.page import ROWS_A_PAGE

_LIMIT = 1.0
_REPEATS = 5
_DECISIONS, _BATCHES = 20, 3
_COMMONEST = f"""SELECT pattern, min(id) AS id FROM findings WHERE concern <> 'export' AND NOT safe
                 GROUP BY pattern ORDER BY count(*) DESC, pattern LIMIT {_DECISIONS}"""


def _snapshot(data: Path) -> Snapshot:
    if (snapshot := Store(data).snapshot()) is None:
        raise SystemExit(f"{data} holds no run.")
    return snapshot


@contextmanager
def _worked_on(data: Path) -> Iterator[Path]:
    """The store replaces its files and never writes into one, so the original stays as it is."""
    by, snapshot = signed("Benchmark"), _snapshot(data)
    with TemporaryDirectory(dir=data.absolute().parent) as folder:
        left_out = shutil.ignore_patterns("solr", "locks", "work", destination.FILE)
        store = Store(copy := shutil.copytree(data, Path(folder, "data"), copy_function=os.link, ignore=left_out))
        for row in snapshot.query(_COMMONEST):
            subject = patterns.subject(snapshot, row["pattern"], [])
            fixed = {"": Ruling("always"), row["id"]: Ruling("leave-out")}
            decide(store.layout, subject, fixed if subject.remedies else {"": Ruling("practice")}, by)
        with suppress(NoBatch):
            for _ in range(_BATCHES):
                start = perf_counter()
                batch = Bench(load_settings(data=copy), store, "en").make(by, cosmetic=True)
                print(f"A batch of {batch.latest.records:,} records was made in {perf_counter() - start:.1f} s")
        yield copy


@contextmanager
def _server(data: Path) -> Iterator[str]:
    with site(load_settings(data=data)) as port:
        address = f"http://127.0.0.1:{port}/dashboard"
        _fetch(f"{address}/static/icon.svg")  # answered once the server has started
        yield address


def _fetch(address: str) -> tuple[float, int]:
    start = perf_counter()
    with requests.get(address, stream=True, timeout=3600) as response:
        response.raise_for_status()
        size = sum(map(len, response.iter_content(1 << 20)))
    return perf_counter() - start, size


def _addresses(data: Path) -> tuple[int, list[str], list[str]]:
    """The catalogue's size, its pages and its downloads. The filters are those that choose the most records."""
    snapshot, layout = _snapshot(data), Store(data).layout
    size = snapshot.run.figures.size
    (commonest,) = snapshot.query(
        "SELECT mode(rule) AS rule, mode(pattern) AS pattern, max(id) AS id FROM findings WHERE NOT waived"
    )
    rule, pattern, id = (urlencode({name: value}) for name, value in commonest.items())
    breakdowns = ("rule", "material", "source", "year", "group", "type", "vocabulary")
    worklists = (
        "status=ok",
        "misfiled=any",
        "findings=open",
        "findings=new",
        "findings=fixed",
        "form=text",
        "q=histor",
        "access=online",
    )
    pages = [
        "/",
        "/patterns",
        f"/pattern?key={commonest['pattern']}",
        f"/pattern?key={commonest['pattern']}&page={size}",  # the last
        "/decisions",
        *(["/decision?number=1"] if history(layout) else []),
        "/batches",
        *(["/batch?number=1"] if Shelf(layout).all() else []),
        "/origins",
        f"/run?number={snapshot.run.number}",
        "/check",
        *(f"/breakdown/{name}" for name in breakdowns),
        f"/breakdown/source?{rule}",
        "/records",
        f"/records?page={max(1, size // ROWS_A_PAGE)}",
        *(f"/records?{query}" for query in (*worklists, rule, pattern)),
        f"/record?{id}",
        "/runs",
        "/set-aside/skipped",
        "/waivers",
    ]
    return size, pages, ["/report.html", *(f"/worklist.{kind}?findings=open" for kind in ("txt", "csv", "xlsx"))]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of a run store")
    parser.add_argument("--downloads", action="store_true", help="also time the report and the whole worklist")
    arguments = parser.parse_args()
    with _worked_on(arguments.data) as data:
        return _measure(data, with_downloads=arguments.downloads)


def _measure(data: Path, *, with_downloads: bool) -> int:
    size, pages, downloads = _addresses(data)
    print(f"{size:,} records\n\n{'page':<56}{'cold, s':>9}{'warm, s':>9}")
    slowest = 0.0
    for path in pages:
        with _server(data) as dashboards:
            cold, *warm = (_fetch(dashboards + path)[0] for _ in range(1 + _REPEATS))
        slowest = max(slowest, cold, median(warm))
        print(f"{path:<56}{cold:9.3f}{median(warm):9.3f}", flush=True)
    print(f"\nSlowest: {slowest:.3f} s\n")
    for path in downloads if with_downloads else ():
        with _server(data) as dashboards:
            seconds, length = _fetch(dashboards + path)
        print(f"{path:<56}{seconds:9.1f} s {length / 1e6:9.1f} MB", flush=True)
    return int(slowest > _LIMIT)


if __name__ == "__main__":
    sys.exit(main())
