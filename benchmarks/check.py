"""`area0 check` and `enrich` beside other readers, as whole processes: `python -m benchmarks.check [FILE...]`.

The programs take turns. A machine's speed drifts, so they are compared within each round, and the median is given.
MARC::Lint and mrrc are measured where they are installed.
"""

import argparse
import filecmp
import os
import platform
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.inputs import exports, varied_exports, write_records
from benchmarks.machine import Stolen
from qa.evidence.clues import clues_of
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.marc.writer import Writer

PYMARC = "import pymarc, sys\nfor _ in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"
PYMARC_XML = "import pymarc, sys\npymarc.map_xml(lambda record: None, sys.argv[1])"
MRRC = "import mrrc, sys\nfor _ in mrrc.MARCReader(sys.argv[1], permissive=True): pass"
LINT = (
    "use MARC::File::USMARC; use MARC::Lint; my ($lint, $file) = (MARC::Lint->new, MARC::File::USMARC->in(shift));"
    "while (my $record = $file->next) { $lint->check_record($record); print join(qq(\\n), $lint->warnings) }"
)
PARTS = ("iso2709", "varied", "enrich", "marcxml", "jobs", "one", "growth", "others")


class Timing(NamedTuple):
    wall: float
    cpu: float


class Bench:
    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder, self.rounds = folder, rounds
        # Every program starts from compiled modules, as it does once installed, and with no settings of the user's.
        kept = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE" and not k.startswith("AREA0_")}
        self._environment = kept | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}

    def once(self, command: list[str], output: str = "output") -> Timing:
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        with (self.folder / output).open("wb") as out, (self.folder / "errors").open("wb") as errors:
            done = subprocess.run(
                command, stdout=out, stderr=errors, env=self._environment, cwd=self.folder, check=False
            )
        wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
        for written in self.folder.glob("enriched.*"):  # each run would keep an undo file of its own
            written.unlink()
        if done.returncode:
            raise SystemExit(f"{command} failed:\n{(self.folder / 'errors').read_text(errors='replace')[-2000:]}")
        return Timing(wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)

    def race(self, records: int, commands: dict[str, list[str]], rounds: int = 0) -> None:
        """Print each program's time, and how many times as fast as the first it is."""
        stolen = Stolen()
        laps = [[self.once(command, name) for name, command in commands.items()] for _ in range(rounds or self.rounds)]
        for at, name in enumerate(commands):
            wall, cpu = median(lap[at].wall for lap in laps), median(lap[at].cpu for lap in laps)
            times, by_cpu = [lap[0].wall / lap[at].wall for lap in laps], [lap[0].cpu / lap[at].cpu for lap in laps]
            spread = f" ({min(times):.2f} to {max(times):.2f})" if len(laps) > 1 else ""
            ratios = f"{median(times):.2f}{spread} | {median(by_cpu):.2f}" if at else " | "
            print(f"| {name} | {records:,} | {wall:.2f} | {cpu:.2f} | {records / wall:,.0f} | {ratios} | {stolen} |")
        sys.stdout.flush()


def area0(path: Path, jobs: int = 1) -> list[str]:
    options = ["--jobs", str(jobs), "--format", "jsonl", "--fail-on", "never"]
    return [sys.executable, "-m", "qa", "check", str(path), *options]


def enrich(path: Path) -> list[str]:
    options = ["--jobs", "1", "--facet-field", "987", "--no-safe-fixes", "-o", "enriched.mrc"]
    return [sys.executable, "-m", "qa", "enrich", str(path), *options]


def python(program: str, path: Path) -> list[str]:
    return [sys.executable, "-c", program, str(path)]


def copy(files: list[Path], path: Path) -> int:
    with Writer(path) as writer:
        for entry in entries(files):
            if isinstance(entry, Record):
                writer.write(entry)
    return writer.count


def growth(bench: Bench, files: list[Path], size: int) -> None:
    """The time for a record at one size and at ten times that. Both should outgrow the cache of verdicts."""
    print("\n| growing variety: records | sets of clues | CPU microseconds a record | against the first |")
    print("| ---: | ---: | ---: | ---: |")
    sizes = size, 10 * size
    paths = [write_records(files, count, bench.folder / f"growing-{count}.mrc", growing=True) for count in sizes]
    laps = [[bench.once(area0(path)).cpu for path in paths] for _ in range(min(bench.rounds, 3))]
    for at, (count, path) in enumerate(zip(sizes, paths, strict=True)):
        distinct = {hash(clues_of(entry).condensed()) for entry in entries([path]) if isinstance(entry, Record)}
        each, ratio = median(lap[at] / count for lap in laps), median(lap[at] / count * size / lap[0] for lap in laps)
        print(f"| {count:,} | {len(distinct):,} | {each * 1e6:.0f} | {ratio:.2f} |")


def measure(bench: Bench, files: list[Path], varied: list[Path], parts: list[str], times: int, size: int) -> None:
    iso, xml, one, large = (bench.folder / name for name in ("all.mrc", "all.xml", "one.mrc", "large.mrc"))
    count = copy(files, iso)
    write_records([iso], 1, one)
    for command in (area0(one), enrich(one), python(PYMARC, one)):
        bench.once(command)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| program | records | seconds | CPU seconds | records a second | times as fast | by CPU | host |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    if "iso2709" in parts:
        bench.race(count, {"pymarc, reading ISO 2709": python(PYMARC, iso), "area0 check, ISO 2709": area0(iso)})
    if "varied" in parts:
        mixed = bench.folder / "varied.mrc"
        commands = {"pymarc, reading varied records": python(PYMARC, mixed), "area0 check, varied": area0(mixed)}
        bench.race(copy(varied_exports(varied), mixed), commands)
    if "enrich" in parts:
        bench.race(count, {"pymarc, reading": python(PYMARC, iso), "area0 enrich, facet field only": enrich(iso)})
    if "marcxml" in parts:
        copy([iso], xml)
        bench.race(count, {"pymarc, reading MARCXML": python(PYMARC_XML, xml), "area0 check, MARCXML": area0(xml)})
    if "jobs" in parts:
        write_records([iso], count * times, large)
        commands = {f"area0 check --jobs {jobs}": area0(large, jobs) for jobs in (1, 2)}
        bench.race(count * times, commands)
        if not filecmp.cmp(*(bench.folder / name for name in commands), shallow=False):
            raise SystemExit("--jobs 2 gave other output than --jobs 1.")
    if "one" in parts:
        bench.race(1, {"area0 check, one record": area0(one)}, rounds=max(bench.rounds, 5))
    if "others" in parts:
        others = {"pymarc, reading": python(PYMARC, iso), "area0 check": area0(iso)}
        if find_spec("mrrc"):
            others["mrrc, reading"] = python(MRRC, iso)
        if shutil.which("perl") and not subprocess.run(["perl", "-MMARC::Lint", "-e1"], check=False).returncode:
            others["MARC::Lint, checking"] = ["perl", "-e", LINT, str(iso)]
        bench.race(count, others, rounds=1)
    if "growth" in parts:
        growth(bench, varied_exports(varied), size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--only", choices=PARTS, action="append", help="measure just this; repeatable")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--times", type=int, default=10, help="how many times the input --jobs is measured on")
    parser.add_argument("--varied", type=Path, action="append", help="an export for varied and growth; repeatable")
    parser.add_argument("--size", type=int, default=40_000, help="the smaller number of records for growth")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="area0-check-") as folder:
        bench = Bench(Path(folder), arguments.rounds)
        parts = arguments.only or list(PARTS)
        measure(bench, exports(arguments.files), arguments.varied or [], parts, arguments.times, arguments.size)


if __name__ == "__main__":
    main()
