"""Whole `area0 run` processes: `python -m benchmarks.run [--size N] [--rounds N] [--data DIR] [FILE...]`.

Solr is already up, and warm. Timed are a first full run on a tenth of the records and on all, two deltas of 1%, and
then the full export again, which differs from the catalogue in 2% of its records.
In each of --rounds, a first run and Solr alone, taking the same documents ready-made, go first by turns.
With --data, the store and its index are left there for the dashboard and search benchmarks.
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import chain, count, islice
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import psutil
from msgspec.structs import replace

from benchmarks.inputs import exports, write_records
from benchmarks.machine import Stolen
from qa.marc.reader import batches
from qa.pipeline.rendering import Render
from qa.pipeline.tasks import in_batches
from qa.pipeline.workers import ordered_map
from qa.solr import configset
from qa.solr.connection import connect, local_solr
from qa.solr.publish import Index
from qa.solr.settings import SolrSettings
from qa.store.store import Store

_WARMING = 30_000  # records, three times over: until then Java is still compiling Solr


class Timed(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float
    summary: dict[str, Any]

    def __str__(self) -> str:
        stages = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in self.summary["seconds"].items())
        return (
            f"{self.summary['read']:>9,} records {self.seconds:7.1f} s, our CPU {self.cpu:6.1f} s, "
            f"{self.megabytes:4.0f} MB ({stages})"
        )

    @property
    def each(self) -> float:
        return self.seconds / int(self.summary["read"])


def timed_run(export: Path, data: Path, solr: SolrSettings, *options: str) -> Timed:
    """Memory is the peak of the resident sizes of the command and its workers, added up."""
    command = [sys.executable, "-m", "qa", "run", str(export), "--data", str(data), "--json", *options]
    environment = os.environ | {"AREA0_SOLR_URL": solr.url, "AREA0_SOLR_NAME": solr.name}
    peak, cpu, started = 0, _children_cpu(), time.perf_counter()
    with psutil.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        for look in count():
            try:
                printed, logged = process.communicate(timeout=0.25)
                break
            except subprocess.TimeoutExpired:
                if look % 4 == 0:  # finding them reads every process's status, on a core that the run wants
                    workers = _workers(process)
                peak = max(peak, sum(map(_resident, [process, *workers])))
        seconds = time.perf_counter() - started
    if process.returncode:
        raise SystemExit(logged)
    return Timed(seconds, _children_cpu() - cpu, peak / 1e6, json.loads(printed))


def _workers(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return process.children(recursive=True)
    return []


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def write_delta(export: Path, first: int, path: Path) -> Path:
    """Every hundredth record, with a letter of its title changed."""
    pieces = chain.from_iterable(batch.pieces for batch in batches(export))
    with path.open("wb") as delta:
        delta.writelines(piece.data.replace(b"\x1fab0", b"\x1fad0", 1) for piece in islice(pieces, first, None, 100))
    return path


def write_documents(data: Path, path: Path) -> None:
    store = Store(data)
    snapshot = store.snapshot()
    assert snapshot
    with path.open("wb") as lines:
        for documents in ordered_map(Render, (store.layout,), in_batches(snapshot.keys()), 0):
            lines.writelines(document + b"\n" for document in documents)
    os.sync()  # or the disk would still be writing them while Solr is timed


def time_solr_alone(documents: Path, size: int, index: Index) -> float:
    """From an empty index to a committed one, with the batch size and threads that a run uses."""
    with documents.open("rb") as lines:
        started = time.perf_counter()
        index.stage("ready-made", size, lambda: lines)
        seconds = time.perf_counter() - started
    index.drop()
    return seconds


def measure(files: list[Path], size: int, rounds: int, data: Path, solr: SolrSettings, scratch: Path) -> None:
    aside = replace(solr, name=f"{solr.name}_aside")
    index_aside = Index(connect(aside, data), aside)

    def run_aside(export: Path) -> Timed:
        index_aside.drop()
        shutil.rmtree(scratch / "aside", ignore_errors=True)
        timed = timed_run(export, scratch / "aside", aside)
        index_aside.drop()
        return timed

    export = write_records(files, size, scratch / "export.mrc")
    warming = write_records(files, min(size, _WARMING), scratch / "warming.mrc", prefix="w")
    for _ in range(3):
        run_aside(warming)
    tenth, stolen = write_records(files, size // 10, scratch / "tenth.mrc"), Stolen()
    small = run_aside(tenth)
    print(f"full run on a tenth {small}, {stolen}", flush=True)
    runs, alone, documents = [], [], scratch / "documents.jsonl"

    def full_run() -> None:
        stolen = Stolen()
        runs.append(run_aside(export) if runs else timed_run(export, data, solr))
        print(f"full run            {runs[-1]}, {stolen}", flush=True)

    def solr_alone() -> None:
        if not alone:
            write_documents(data, documents)
        stolen = Stolen()
        alone.append(time_solr_alone(documents, runs[0].summary["catalogue_size"], index_aside))
        print(f"Solr alone          {size:>9,} records {alone[-1]:7.1f} s, {stolen}", flush=True)

    for number in range(rounds):
        for turn in (solr_alone, full_run) if number % 2 else (full_run, solr_alone):
            turn()
    if not rounds:
        full_run()
    deltas = [timed_run(write_delta(export, n, scratch / "delta.mrc"), data, solr, "--delta") for n in range(2)]
    for delta in deltas:
        assert delta.summary["changes"]["updated"] > size // 200, "the delta changed too little"
        print(f"delta of 1%         {delta}", flush=True)
    again = timed_run(export, data, solr)
    assert again.summary["changes"]["updated"] > size // 60, "the export changed too little"
    print(f"full run, next time {again}", flush=True)
    full = median(run.seconds for run in runs)
    print()
    if ratios := [run.seconds / seconds for run, seconds in zip(runs, alone, strict=False)]:
        print(f"full run / Solr alone, median       {median(ratios):5.2f} ({min(ratios):.2f} to {max(ratios):.2f})")
    print(f"next full run / first               {again.seconds / full:6.1%}")
    print(f"time for a record, all / a tenth    {full / size / small.each:5.2f}")
    print(f"slower delta / full run             {max(delta.seconds for delta in deltas) / full:6.1%}")
    print(f"most memory of our processes        {max(run.megabytes for run in (*runs, *deltas, again)):5.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--size", type=int, default=34_589, help="records; the default repeats none of the GPO's")
    parser.add_argument("--rounds", type=int, default=0, help="how often to set a full run beside Solr alone")
    parser.add_argument("--data", type=Path, help="a new folder in which to keep the store and the index")
    parser.add_argument("--solr", default="", help="use this Solr instead of starting one")
    parser.add_argument("--name", default=SolrSettings().name, help="the index's name")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="area0-benchmark-") as scratch:
        data = arguments.data or Path(scratch) / "data"
        if Store(data).runs():
            raise SystemExit(f"{data} already holds a store. Name a new folder.")
        solr = SolrSettings(url=arguments.solr, name=arguments.name)
        served = replace(solr, url=connect(solr, data).url)
        try:
            if not arguments.solr:  # several stores share it, so they reach it as a library's own server
                shutil.copytree(configset.folder(), local_solr(solr, data).home / "configsets" / "area0")
            measure(exports(arguments.files), arguments.size, arguments.rounds, data, served, Path(scratch))
        finally:
            if not arguments.solr:
                local_solr(solr, data).stop()
            elif not arguments.data:
                Index(connect(solr, data), solr).drop()


if __name__ == "__main__":
    main()
