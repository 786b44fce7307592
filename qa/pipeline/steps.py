"""The steps of a run. `nightly` calls them in one process, and `stepwise` one to a process.

Each may be repeated after a failure. The store commits before Solr switches, so the live index always holds a committed
run; an index that is behind the store, for whatever reason, is brought up to it by the next run.
"""

import logging
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Literal

import msgspec
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.quarantine import Quarantine
from qa.pipeline import gates, outputs
from qa.pipeline.checking import BatchCheck, Checked, Receipt
from qa.pipeline.drafting import Draft
from qa.pipeline.indexing import Indexer
from qa.pipeline.tasks import Carry, Delete, Task, in_batches, shown, split
from qa.pipeline.workers import ordered_map
from qa.settings.model import Settings
from qa.sources.fetch import Fetched, fetch
from qa.store.database import plain_errors, with_room
from qa.store.ledger import Ledger
from qa.store.merge import Layer, Merge
from qa.store.runs import Counts, Kind, Run, Stage
from qa.store.store import Store

log = logging.getLogger(__name__)

Progress = Callable[[Stage, int, float | None], None]
"""Told the stage, how many records it has done, and what share of the stage that is, if known."""

_FILES_NAMED = 100  # a harvest has thousands of pages, and the manifest should stay small
_NO_SOLR = Text(
    "The records were checked, but not indexed. {error}", "Los registros se comprobaron, pero no se indexaron. {error}"
)


@dataclass(frozen=True)
class Request:
    """What was asked of a run."""

    sources: Sequence[str] = ()
    deletions: Sequence[Path] = ()
    delta: bool = False
    rebuild: bool = False
    force: bool = False
    index: bool = True

    def __post_init__(self) -> None:
        if self.rebuild and (self.sources or self.deletions or self.delta):
            raise Area0Error("A rebuild reads only the store: it takes no export, --delta or --delete.")

    @property
    def kind(self) -> Kind:
        return "rebuild" if self.rebuild else "delta" if self.delta else "full"


class Plan(msgspec.Struct):
    """What one step leaves for the next. A `base` run writes the whole catalogue, and any other a layer."""

    index: bool
    base: bool = True
    batches: int = 0
    drafted: bool = False
    no_solr: Text | None = None
    chunk: int = 0
    version: Literal[1] = 1


class Steps:
    def __init__(self, settings: Settings, run: Run, plan: Plan, progress: Progress | None = None) -> None:
        self.settings, self.run, self.plan = settings, run, plan
        self.store = Store(settings.data)
        self.layout = self.store.layout
        self.ledger = Ledger(self.layout)
        self._previous = self.ledger.read().runs.get(run.previous or 0)
        self._progress = progress or (lambda stage, records, share: None)
        self._records_done = self._bytes_read = self._bytes = 0
        self._draft: Draft | None = None

    def fetch(self, request: Request) -> Iterator[Task]:
        """Get the export, and return the run's tasks. They are cut as they are asked for."""
        with self.stage("fetch"):
            outputs.check_settings(self.settings)
            check, previous = self._check, self._previous
            fetched = self._fetched(request)
            self._note(
                files=tuple(shown(file.name) for file in fetched.files[:_FILES_NAMED]),
                watermark=fetched.watermark,
                profile=check.profile.name,
                fingerprint=check.fingerprint,
                rules_changed=bool(previous and _rules(previous.fingerprint) != _rules(check.fingerprint)),
            )
            carried: Iterable[Task] = ()
            if previous and self.run.kind != "full":
                catalogue = self.store.snapshot_of(previous)
                self.plan.base = (
                    request.rebuild or previous.fingerprint != check.fingerprint or self._cluttered(previous)
                )
                if self.plan.base:
                    carried = map(Carry, in_batches(catalogue.keys()))
            self._bytes = sum(file.stat().st_size for file in fetched.files)
            # A quiet day's delta may be a file of no bytes.
            return chain(carried, split(fetched, self.settings.input, allow_empty=request.delta, progress=self._read))

    def _read(self, size: int) -> None:
        self._bytes_read += size

    def _fetched(self, request: Request) -> Fetched:
        watermark = self._previous.watermark if self._previous else {}
        if request.rebuild and not self._previous:
            raise Area0Error(f"{self.layout.root} holds no run to rebuild from. Run a full export instead.")
        if request.rebuild or (request.delta and request.deletions and not request.sources):
            files: list[Path] = []
            lists: list[Path] = []
        else:
            into = self.layout.work(self.run.number) / "fetched"
            files, lists, watermark = fetch(request.sources, into, self.settings.source, watermark, delta=request.delta)
        return Fetched([*files, *request.deletions], [*lists, *request.deletions], watermark)

    def _cluttered(self, previous: Run) -> bool:
        """Whether the deltas have become so many or so large that the catalogue should be written anew."""
        runs, deltas = self.ledger.read().runs, previous.layers[1:]
        piled = sum(runs[number].counts.accepted for number in deltas)
        return len(deltas) >= self.settings.store.compact_after or piled > previous.figures.size

    def check_all(self, tasks: Iterable[Task]) -> None:
        """Check every batch here. If the whole index must be built, Solr works on it meanwhile, until `index`."""
        with self.stage("check"):
            indexer = self._indexer
            if indexer and self.plan.base and not indexer.can_update(self.run):
                self._check_and_draft(indexer, self.numbered(tasks))
            else:
                self.check(self.numbered(tasks))

    def _check_and_draft(self, indexer: Indexer, tasks: Iterable[tuple[int, Task]]) -> None:
        self.plan.drafted = True
        self._draft = draft = Draft(partial(indexer.draft, self.run))
        try:
            with closing(self._checked(tasks, indexer.jobs)) as checked:
                for batch in checked:
                    if self.plan.drafted:
                        self._offer(draft, batch.documents)
            if self.plan.drafted:
                draft.end()
        except BaseException:
            draft.close()
            raise

    def _offer(self, draft: Draft, documents: list[bytes]) -> None:
        try:
            draft.add(documents)
        except Area0Error as error:
            if draft.begun:
                raise
            self.plan.drafted = False
            self._do_without_solr(error)  # it answers, but cannot make an index: it may lack the configset

    def close(self) -> None:
        """Stop what is still being sent to Solr."""
        if self._draft:
            self._draft.close()

    def numbered(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Task]]:
        for task in tasks:
            self.plan.batches += 1
            yield self.plan.batches - 1, task
        if not self.plan.batches:  # a merge needs a part to read, if only an empty one
            yield from self.numbered([Delete([], "", 0)])

    def check(self, tasks: Iterable[tuple[int, Task]]) -> int:
        """Check these batches, and return how many entries they have."""
        return sum(batch.entries for batch in self._checked(tasks, self.settings.jobs))

    def _checked(self, tasks: Iterable[tuple[int, Task]], jobs: int) -> Generator[Checked, None, None]:
        if self._check.fingerprint != self.run.fingerprint:
            raise Area0Error(
                f"The rules or settings here differ from those that run {self.run.number} began with. "
                "Every machine needs the same area0, profile and area0.toml."
            )
        arguments = self.settings, self.run.number, self.plan.drafted
        with closing(ordered_map(BatchCheck, arguments, tasks, jobs)) as done:
            for checked in done:
                self._advance(checked.entries)
                yield checked

    def merge(self) -> None:
        """Write the run's tables and figures, and raise Refused if a gate fails."""
        with self.stage("merge"):
            truncated = self._quarantine()
            counts, (layers, changes) = with_room(self._write_layer)
            snapshot = self.store.snapshot_of(replace(self.run, layers=layers))
            figures, new = snapshot.figures(), snapshot.new_findings()
            changes = replace(changes, new=new, still_open=figures.findings - new)
            self._note(layers=layers, counts=counts, changes=changes, figures=figures)
            earlier = [run for run in self.store.runs() if run.outcome == "committed"]
            live = self._indexer.live if not earlier and self._indexer else None
            gates.enforce(self.run, earlier, live.count if live else 0, truncated, self.settings.gates)

    def _write_layer(self, room: int) -> tuple[Counts, Layer]:
        previous, batches, full = self._previous, self.plan.batches, self.run.kind == "full"
        if full and previous and not self.store.intact(previous):
            previous = None  # a full export is also the cure for a store whose files were lost
        with closing(Merge(self.layout, self.run.number, batches, previous, base=self.plan.base, room=room)) as merge:
            counts = merge.settle()
            # In a delta, a second record with an id is a newer version, and no fault.
            for keys in in_batches(merge.survivors() if full else ()):
                self._check((batches, Carry(keys, survivors=True)))
                batches += 1
            rejudged = previous and previous.fingerprint != self.run.fingerprint
            return counts, merge.write(batches, self._check.findings_on if rejudged else None)

    def _quarantine(self) -> str:
        """Keep what could not be read, and return the first place at which the export ends early."""
        truncated = ""
        with Quarantine(self.layout.reports(self.run.number) / outputs.QUARANTINE) as quarantine:
            for entry in chain.from_iterable(receipt.quarantined for receipt in self.receipts()):
                quarantine.add(entry)
                if entry.truncated and not truncated:
                    truncated = str(entry.place)
        return truncated

    def receipts(self) -> Iterator[Receipt]:
        for batch in range(self.plan.batches):
            path = self.layout.receipt(self.run.number, batch)
            if not path.exists():
                raise Area0Error(
                    f"Batch {batch} of run {self.run.number} has not been checked, so it cannot be merged."
                )
            yield msgspec.msgpack.decode(path.read_bytes(), type=Receipt)

    def index(self, meanwhile: Callable[[], object] = lambda: None) -> None:
        """`meanwhile` is called if there is a draft to wait for."""
        with self.stage("index"):
            if indexer := self._indexer:
                if self._draft:
                    meanwhile()
                anew = self.run.kind == "rebuild" and not self.plan.drafted
                staged = indexer.stage(self.run, self._advance, anew=anew, draft=self._draft)
                self._note(rejected=len(staged.rejected))

    def publish(self, *, provide_standby: bool = True) -> None:
        with self.stage("publish"):
            self.run = self.ledger.commit(self.run.number)
            if self.plan.index and not self.plan.no_solr:
                self._solr.switch(self.run, provide_standby=provide_standby)
                self._note(published=True)

    @contextmanager
    def providing_standby(self) -> Iterator[None]:
        """Solr does that by itself, so other work can go on."""
        with ThreadPoolExecutor(1) as thread:
            provided = thread.submit(self._solr.provide_standby) if self.run.published else None
            yield
            if provided:
                provided.result()

    def report(self, write_report: outputs.Report | None) -> None:
        with self.stage("report"):
            self._note(cause=self.plan.no_solr)
            outputs.write(self.settings, self.store, self.run, write_report)
        self._note(ended=True)

    @contextmanager
    def stage(self, stage: Stage) -> Iterator[None]:
        """Record which stage the run is in, for whoever finds it dead, and how long the stage took."""
        self._note(stage=stage, cause=None)
        self._records_done = 0
        self._progress(stage, 0, None)
        started = time.monotonic()
        with plain_errors():
            yield
        self._note(seconds=self.run.seconds | {stage: round(time.monotonic() - started, 3)})

    def _advance(self, records: int) -> None:
        self._records_done += records
        share = None
        if self.run.stage == "index":
            share = self._records_done / max(self.run.figures.size, 1)
        elif self._bytes_read:
            share = self._bytes_read / max(self._bytes, self._bytes_read)
        self._progress(self.run.stage, self._records_done, share)

    def _note(self, **changes: object) -> None:
        self.run = self.ledger.amend(self.run.number, **changes)

    @cached_property
    def _check(self) -> BatchCheck:
        return BatchCheck(self.settings, self.run.number)

    @cached_property
    def _solr(self) -> Indexer:
        return Indexer(self.settings, self.store)

    @property
    def _indexer(self) -> Indexer | None:
        """None if none is wanted, or none can be had."""
        if self.plan.index and not self.plan.no_solr:
            try:
                return self._solr
            except Area0Error as error:
                self._do_without_solr(error)
        return None

    def _do_without_solr(self, error: Area0Error) -> None:
        self.plan.no_solr = _NO_SOLR.format(error=error)
        log.warning("No Solr can be had, so this run will only check and report.")


def _rules(fingerprint: str) -> str:
    return fingerprint.partition("/")[0]
