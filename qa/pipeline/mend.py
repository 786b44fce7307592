"""`area0 enrich`: exports in, corrected records out, with every entry accounted for."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from qa.enrich.changes import Change, Mended, Note
from qa.enrich.mender import Mender, Recipe
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.batch import Batch
from qa.marc.containers import is_among
from qa.marc.description import title
from qa.marc.quarantine import Quarantine, index_of
from qa.marc.reader import batches, parse
from qa.marc.record import Deletion, Entry, Place, Record, Unreadable
from qa.marc.settings import InputSettings
from qa.pipeline.mend_files import Fitted, RecordFile, beside, fitted
from qa.pipeline.workers import ordered_map
from qa.rules.profile import Profile

Fate = Literal["changed", "unchanged", "passed", "deletion", "unreadable"]

_TOO_LONG = Note(
    "held",
    "too-long",
    Text("Not changed, because it would be too long for ISO 2709. Write MARCXML (.xml) to change it."),
)
_TAG_IN_USE = Note(
    "held",
    "facet-field",
    Text("The record has a field of its own with this tag. It was kept, and the OPAC will read it as facets."),
)


@dataclass(frozen=True)
class Job:
    """In a dry run nothing is written, and `output`, which may then be absent, only gives the format."""

    inputs: tuple[str, ...]
    output: Path | None
    recipe: Recipe
    profile: Profile
    settings: InputSettings
    undo: Path | None = None
    only_changed: bool = False
    dry_run: bool = False
    jobs: int = 0


class Handled(NamedTuple):
    """What became of one entry. A `passed` record is deleted, suppressed or not bibliographic, and is left alone."""

    fate: Fate
    place: Place | None
    id: str = ""
    title: str = ""
    changes: tuple[Change, ...] = ()
    notes: tuple[Note, ...] = ()
    output: Fitted | None = None
    original: Fitted | None = None
    unreadable: Unreadable | None = None


class Written(NamedTuple):
    role: Literal["output", "undo", "too-long", "unreadable"]
    path: Path
    records: int
    repaired: int = 0


def today() -> str:
    """As 883 $d wants it."""
    return f"{datetime.now(UTC).astimezone():%Y%m%d}"


def mend_export(job: Job, tell: Callable[[Handled], None]) -> list[Written]:
    """Tell of each entry in the order of the input, and return the files written."""
    with ExitStack() as stack:
        # Made before anything is read, and in a dry run too, so that a wrong name fails at once.
        output = RecordFile(job.output, job.inputs) if job.output else None
        undo = RecordFile(job.undo, job.inputs, optional=True) if job.undo else None
        if job.dry_run or output is None:
            for handled in _handled(job):
                tell(handled)
            return []
        quarantine = Quarantine(beside(output.main.path, "unreadable", ".bin"))
        refuse_overwriting(job.inputs, quarantine.path, index_of(quarantine.path))
        stack.enter_context(output)
        stack.enter_context(quarantine)
        if undo:  # entered last, so that it is in place before the output appears
            stack.enter_context(undo)
        for handled in _handled(job):
            if handled.output:
                output.write(handled.output)
            if handled.original and undo:
                undo.write(handled.original)
            if handled.unreadable:
                quarantine.add(handled.unreadable)
            tell(handled)
    files = [Written("output", output.main.path, output.main.count, output.main.mended)]
    files.append(Written("too-long", output.overflow.path, output.overflow.count))
    files += (Written("undo", writer.path, writer.count) for writer in ((undo.main, undo.overflow) if undo else ()))
    files.append(Written("unreadable", quarantine.path, quarantine.count))
    return [file for file in files if file.records or file.role == "output"]


def refuse_overwriting(inputs: tuple[str, ...], *paths: Path) -> None:
    for path in paths:
        if is_among(path, inputs):
            raise Area0Error(
                Text("{path} is an input, and would be written over. Choose another name for the output.").format(
                    path=path
                )
            )


def _handled(job: Job) -> Iterator[Handled]:
    for batch in ordered_map(_Worker, (job,), batches(job.inputs, job.settings), job.jobs):
        yield from batch


class _Worker:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._mender = Mender(job.profile, job.settings, job.recipe)

    def __call__(self, batch: Batch) -> list[Handled]:
        """Each stage takes the whole batch, which suits the processor's caches."""
        entries = list(parse(batch, self._job.settings))
        mended = {entry: self._mender.mend(entry) for entry in entries if isinstance(entry, Record)}
        return [self._handle(entry, mended) for entry in entries]

    def _handle(self, entry: Entry, mended: dict[Record, Mended]) -> Handled:
        if isinstance(entry, Unreadable):
            return Handled("unreadable", entry.place, unreadable=entry)
        if isinstance(entry, Deletion):
            return Handled("deletion", entry.place, entry.id)
        job, identity = self._job, self._mender.identity
        done, output = self._fitting(entry, mended[entry])
        bibliographic = identity.disposition(entry).status == "bibliographic"
        if bibliographic and job.recipe.facet_tag and done.record.tags.count(job.recipe.facet_tag) > 1:
            done = done._replace(notes=(*done.notes, _TAG_IN_USE))
        fate: Fate = "changed" if done.changes else "unchanged" if bibliographic else "passed"
        if not (done.changes or done.notes):
            return Handled(fate, None, output=output)
        original = fitted(entry, job.undo) if done.changes and job.undo and not job.dry_run else None
        return Handled(fate, entry.place, identity.id(entry), title(entry), done.changes, done.notes, output, original)

    def _fitting(self, record: Record, done: Mended) -> tuple[Mended, Fitted | None]:
        """A record that only its changes make too long for the format is left as it was."""
        job = self._job
        if job.output is None or (not done.changes and (job.only_changed or job.dry_run)):
            return done, None
        output = fitted(done.record, job.output)
        if output.too_long and done.changes and not (unchanged := fitted(record, job.output)).too_long:
            return Mended(record, notes=(_TOO_LONG,)), None if job.only_changed else unchanged
        return done, output
