"""How fast faceted searches are answered, through the web app, with several patrons at once.

    python -m benchmarks.search --data area0-data

The searches are made from records sampled across the published index, and none is repeated. Each client sends its
next search as soon as the last is answered. Set AREA0_SOLR_URL for a Solr other than the data folder's own,
which is stopped afterwards if it had to be started.
"""

import argparse
import os
import re
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from math import ceil
from pathlib import Path
from queue import SimpleQueue
from random import Random
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks.serving import site, solr_left_as_found
from qa.errors import Area0Error
from qa.settings.load import load_settings
from qa.settings.model import Settings
from qa.solr.connection import client, connect

_SAMPLE = 5000
_FILTERS = (
    ("format",),
    ("format", "subformat"),
    ("access",),
    ("author",),
    ("content_form",),
    ("media_type",),
    ("content_form", "media_type"),
    ("content_form", "qualification", "media_type"),
    ("carrier",),
    ("language",),
    ("year",),
)
_KINDS = {"keyword": 45, "title": 10, "phrase": 10, "author": 10, "browse": 25}


class Timing(NamedTuple):
    kind: str
    milliseconds: float
    problem: str


def sample(settings: Settings) -> tuple[int, list[dict[str, Any]]]:
    """The size of the catalogue, and records from all over it."""
    connect(settings.solr, settings.data)
    solr = client(settings.solr, settings.data)
    size = solr.search("*:*", rows=0).hits
    slices = max(2, size // _SAMPLE)
    fields = ",".join({"title", "author", *(name for names in _FILTERS for name in names)})
    found = solr.search("*:*", fq=f"{{!hash workers={slices} worker=0}}", partitionKeys="id", fl=fields, rows=_SAMPLE)
    return size, found.docs


def searches(records: list[dict[str, Any]], count: int, random: Random) -> list[tuple[str, str]]:
    """Distinct query strings, each with its kind. Words and filters come from one record, so few find nothing."""
    made: dict[str, str] = {}
    for _ in range(count * 20):
        if len(made) == count:
            break
        record = random.choice(records)
        (kind,) = random.choices(list(_KINDS), list(_KINDS.values()))
        if text := _text(kind, record, random):
            filters = _filters(record, random.choice(records), random.randint(kind == "browse", 3), random)
            order = random.choices(["relevance", "newest", "oldest", "title", "author"], [16, 1, 1, 1, 1])[0]
            page = random.choices([1, 2, 3, 10], [16, 2, 1, 1])[0]
            made[urlencode([*text, *sorted(filters), ("sort", order), ("page", page)])] = kind
    return [(kind, query) for query, kind in made.items()]


def _text(kind: str, record: dict[str, Any], random: Random) -> list[tuple[str, str]]:
    words = re.findall(r"\w+", record.get("author" if kind == "author" else "title", ""))
    longer = [word for word in words if len(word) > 3]
    if kind == "browse":
        return [("q", "")]
    if not longer:
        return []
    if kind == "phrase":
        start = random.randrange(len(words))
        return [("q", '"' + " ".join(words[max(0, start - 1) : start + 2]) + '"')]
    return [("q", " ".join(random.sample(longer, min(len(longer), random.randint(1, 3))))), ("field", kind)]


def _filters(record: dict[str, Any], other: dict[str, Any], count: int, random: Random) -> set[tuple[str, str]]:
    filters = set()
    for names in random.sample(_FILTERS, count):
        for source in (record, other) if random.random() < 0.25 else (record,):  # several values at once
            for name in names:
                if name == "year" and name in source:
                    filters.add(("year", f"{source['year'] - random.randint(0, 10)}-{source['year']}"))
                elif name == "author" and name in source:
                    filters.add((name, source[name]))
                elif name in source:
                    filters.add((name, random.choice(source[name])))
    return filters


def measure(port: int, path: str, planned: list[tuple[str, str]], clients: int, seconds: float) -> list[Timing]:
    waiting: SimpleQueue[tuple[str, str] | None] = SimpleQueue()
    for search in (*planned, *[None] * clients):
        waiting.put(search)
    deadline = time.monotonic() + seconds

    def patron(_: int) -> list[Timing]:
        timings = []
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            while time.monotonic() < deadline and (search := waiting.get()):
                started = time.perf_counter()
                connection.request("GET", f"{path}?{search[1]}")
                answer = connection.getresponse()
                answer.read()
                problem = "" if answer.status == 200 else f"HTTP {answer.status} for {search[1]}"
                timings.append(Timing(search[0], (time.perf_counter() - started) * 1000, problem))
        return timings

    with ThreadPoolExecutor(clients) as pool:
        return [timing for timings in pool.map(patron, range(clients)) for timing in timings]


def report(timings: list[Timing]) -> None:
    by_kind = defaultdict(list)
    for timing in timings:
        by_kind[timing.kind].append(timing.milliseconds)
    print(f"{'kind':10}{'searches':>9}{'p50 ms':>9}{'p95 ms':>9}{'p99 ms':>9}")
    for kind, times in (*sorted(by_kind.items()), ("all", [timing.milliseconds for timing in timings])):
        ranks = (sorted(times)[ceil(len(times) * share) - 1] for share in (0.5, 0.95, 0.99))
        print(f"{kind:10}{len(times):9}", *(f"{rank:8.0f}" for rank in ranks))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, help="the data folder of a finished run")
    parser.add_argument("--clients", type=int, default=10)
    parser.add_argument("--searches", type=int, default=3000)
    parser.add_argument("--warm-up", type=int, default=2000, help="other searches made first, and not counted")
    parser.add_argument("--seconds", type=float, default=120, help="the longest that either phase may take")
    parser.add_argument("--api", action="store_true", help="ask /api/search instead of the page")
    options = parser.parse_args()

    settings = load_settings(data=options.data)
    with solr_left_as_found(settings):
        benchmark(settings, options)


def benchmark(settings: Settings, options: argparse.Namespace) -> None:
    size, records = sample(settings)
    planned = searches(records, options.warm_up + options.searches, random := Random(0))
    random.shuffle(planned)  # the common searches are all drawn early
    if len(planned) <= options.warm_up:
        raise Area0Error(f"This catalogue yields only {len(planned)} different searches. Lower --warm-up.")
    path = "/api/search" if options.api else "/"
    with site(settings) as port:
        measure(port, path, planned[: options.warm_up], options.clients, options.seconds)
        started = time.monotonic()
        timings = measure(port, path, planned[options.warm_up :], options.clients, options.seconds)
        rate = len(timings) / (time.monotonic() - started)
    print(
        f"{size:,} records, {options.clients} clients on {path}, {os.cpu_count()} cores: {rate:.0f} searches a second"
    )
    report(timings)
    if problems := [timing.problem for timing in timings if timing.problem]:
        raise Area0Error(f"{len(problems)} searches failed, such as: {problems[0]}")


if __name__ == "__main__":
    try:
        main()
    except Area0Error as error:
        sys.exit(str(error))
