"""A run as it goes: what it has noted in the ledger, and what one step leaves for the next."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Literal

import msgspec

from qa.caution import Caution
from qa.delivery import Delivery
from qa.language import Text
from qa.pipeline import memory
from qa.settings.model import Settings
from qa.store.applied import Applied
from qa.store.database import plain_errors
from qa.store.ledger import Ledger
from qa.store.runs import Run, Stage
from qa.store.store import Store

Progress = Callable[[Stage, int, float | None], None]
"""Told the stage, how many records it has done, and what share of the stage that is, if known."""


class Plan(msgspec.Struct):
    """What one step leaves for the next. A `base` run writes the whole catalogue, and any other a layer.

    `incomplete` says, for a role of delivery, where saved pages of a harvest are missing.
    """

    index: bool
    base: bool = True
    batches: int = 0
    drafted: bool = False
    no_solr: Text | None = None
    chunk: int = 0
    version: Literal[1] = 1
    deliveries: list[Delivery] = []
    recognised: list[Delivery] = []
    incomplete: dict[str, Text] = {}


class Journal:
    def __init__(self, settings: Settings, run: Run, plan: Plan, progress: Progress | None = None) -> None:
        self.settings, self.run, self.plan = settings, run, plan
        self.store = Store(settings.data)
        self.layout = self.store.layout
        self.ledger = Ledger(self.layout)
        self.previous = self.ledger.read().runs.get(run.previous or 0)
        self.bytes_to_read = 0
        self._progress = progress or (lambda stage, records, share: None)
        self._records_done = self._bytes_read = 0

    @cached_property
    def intact(self) -> Run | None:
        """The previous run, unless its files have been lost."""
        return self.previous if self.previous and self.store.intact(self.previous) else None

    @cached_property
    def applied(self) -> Applied:
        return memory.recalled(self.store, self.intact)

    def note(self, **changes: object) -> None:
        self.run = self.ledger.amend(self.run.number, **changes)

    def warn(self, cautions: Iterable[Caution]) -> None:
        """A step that is tried again warns once."""
        if new := [each for each in dict.fromkeys(cautions) if each not in self.run.warnings]:
            self.note(warnings=(*self.run.warnings, *new))

    @contextmanager
    def stage(self, stage: Stage) -> Iterator[None]:
        """Record which stage the run is in, for whoever finds it dead, and how long the stage took."""
        self.note(stage=stage, cause=None)
        self._records_done = 0
        self._progress(stage, 0, None)
        started = time.monotonic()
        with plain_errors():
            yield
        self.note(seconds=self.run.seconds | {stage: round(time.monotonic() - started, 3)})

    def has_read(self, size: int) -> None:
        self._bytes_read += size

    def has_done(self, records: int) -> None:
        self._records_done += records
        share = None
        if self.run.stage == "index":
            share = self._records_done / max(self.run.figures.size, 1)
        elif self._bytes_read:
            share = self._bytes_read / max(self.bytes_to_read, self._bytes_read)
        self._progress(self.run.stage, self._records_done, share)
