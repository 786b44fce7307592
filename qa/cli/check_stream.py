"""Checks exports batch by batch, in any number of processes, and writes the results in input order."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import lru_cache, partial
from pathlib import Path
from struct import Struct
from typing import IO, Any, NamedTuple

import msgspec

from qa.cli.check_output import Layout
from qa.cli.check_totals import Tally, Totals
from qa.enrich.checker import Checker
from qa.enrich.result import Result, Verdict
from qa.marc.batch import Batch
from qa.marc.quarantine import Quarantine
from qa.marc.reader import batches, parse
from qa.marc.record import Unreadable
from qa.marc.settings import InputSettings
from qa.pipeline.workers import ordered_map
from qa.rules.profile import Profile, load_profile
from qa.settings.model import Settings

_ACCEPTED = ("ok", "warning", "error")
_BATCH = 1500  # a worker sends each verdict's rows once a batch
_VERDICTS_KEPT = 8192
_eight_bytes = Struct("q").pack


class _Written(NamedTuple):
    """`rows` begins with an empty one, so that joining them with a heading puts it before each."""

    rows: tuple[bytes, ...]
    tally: Tally


class _Variants(dict[bool, _Written]):
    """A verdict's output for the first record with an id (False) and for a duplicate (True), made when first needed.

    Only the process that sees every batch can tell which applies, so a worker sends both.
    """

    def __init__(self, write: Callable[[bool], _Written]) -> None:
        self._write = write
        self._sent = b""

    def __missing__(self, repeated: bool) -> _Written:
        self[repeated] = self._write(repeated)
        return self[repeated]

    def __reduce__(self) -> tuple[Any, ...]:
        self._sent = self._sent or msgspec.msgpack.encode((self[False], self[True]))
        return _received, (self._sent,)


@lru_cache(_VERDICTS_KEPT)
def _received(sent: bytes) -> dict[bool, _Written]:
    first, duplicate = msgspec.msgpack.decode(sent, type=tuple[_Written, _Written])
    return {False: first, True: duplicate}


class _Checked(NamedTuple):
    """For each entry: its heading, its id if it belongs in the catalogue, and its output."""

    headings: list[bytes]
    ids: list[str]
    outputs: list[dict[bool, _Written]]
    unreadable: list[Unreadable]


class _Worker:
    def __init__(self, profile: Profile, settings: InputSettings, layout: Layout) -> None:
        self._checker = Checker(profile, settings, digests=False)
        self._settings = settings
        self._layout = layout
        self._variants = lru_cache(_VERDICTS_KEPT)(lambda verdict: _Variants(partial(self._write, verdict)))

    def __call__(self, batch: Batch) -> _Checked:
        read, readings, unreadable = self._checker.read, [], []
        for entry in parse(batch, self._settings):
            readings.append(read(entry))
            if isinstance(entry, Unreadable):
                unreadable.append(entry)
        results = list(map(self._checker.judge, readings))
        return _Checked(
            list(map(self._layout.heading, results)),
            [result.id if result.verdict.status in _ACCEPTED else "" for result in results],
            [self._variants(result.verdict) for result in results],
            unreadable,
        )

    def _write(self, verdict: Verdict, repeated: bool) -> _Written:
        if repeated:
            verdict = self._checker.duplicate(Result("", "", verdict)).verdict
        return _Written((b"", *self._layout.rows(verdict)), Tally.of(verdict))


class SeenIds:
    """Keeps each id's 64-bit hash in eight bytes, where a set of the ids would take ten times that."""

    def __init__(self) -> None:
        self._rows = [b""] * 0x10000

    def repeats(self, number: str) -> bool:
        code = hash(number)
        digest, row = _eight_bytes(code), self._rows[code & 0xFFFF]
        if row.find(digest) >= 0:
            return True
        self._rows[code & 0xFFFF] = row + digest
        return False


def check_exports(
    files: Sequence[str], settings: Settings, layout: Layout, output: IO[bytes], quarantine: Path | None
) -> Totals:
    profile = load_profile(settings.check.profile, settings.check.packs)
    totals, seen, opening = Totals(), SeenIds(), layout.opening()
    cut = batches(files, settings.input, _BATCH)
    work = ordered_map(_Worker, (profile, settings.input, layout), cut, settings.jobs)
    with ExitStack() as stack:
        kept = stack.enter_context(Quarantine(quarantine)) if quarantine else None
        for checked in stack.enter_context(closing(work)):
            written = [
                variants[number != "" and seen.repeats(number)]
                for number, variants in zip(checked.ids, checked.outputs, strict=True)
            ]
            rows, tallies = zip(*written, strict=True)
            output.write(b"".join([opening, *map(bytes.join, checked.headings, rows)]))
            output.flush()
            opening = b""
            totals.update(tallies)
            if kept:
                for entry in checked.unreadable:
                    kept.add(entry)
    output.write(opening)
    return totals
