"""What tonight brings: which files, whether they are a full export or changes, and which were seen before."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from msgspec.structs import replace

from qa.caution import Caution, PassedOver
from qa.delivery import DAY, Delivery, Origin, Role
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.reader import batches
from qa.marc.settings import DEFAULTS
from qa.pipeline.request import Request
from qa.pipeline.tasks import Input, shown
from qa.sources import packing
from qa.sources.fetch import Taken, is_harvested, lists_ids, required, take
from qa.sources.id_lists import holds_records, read_ids
from qa.sources.location import is_address
from qa.sources.names import read_name
from qa.sources.selection import Wish, matches
from qa.sources.settings import SourceSettings
from qa.store.applied import Applied
from qa.store.runs import Kind

_WEEK = 6.75 * DAY  # so that a run which starts a little early does not put the harvest off by a day
_LONG_BEFORE = 30 * DAY
_BLANK_AT_MOST = 10_000  # bytes, as of a spreadsheet with only its headings
_TABLES = (".csv", ".tsv", ".xlsx")

_TABLE = Text(
    "{name} is a spreadsheet, not a MARC export. If it lists records to delete, give it with --delete, or add its name "
    "to source.deletion_lists. Otherwise move it, or leave it out with source.pattern."
)
_APPLIED = Text("Its content was applied before, as {name}.")
_COPY = Text("It is a copy of {name}.")
OLDER = Text("It is older than the last full export.")


@dataclass
class Intake:
    """`files` holds the files of each delivery. `recognised` are not applied, but are remembered under their new name.

    `repeats` are lists and deltas that came again, and may be meant again.
    """

    watermark: dict[str, Any]
    kind: Kind = "delta"
    deliveries: list[Delivery] = field(default_factory=list)
    files: list[list[Path]] = field(default_factory=list)
    passed_over: list[PassedOver] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    recognised: list[Delivery] = field(default_factory=list)
    repeats: dict[Path, Delivery] = field(default_factory=dict)

    @property
    def parts(self) -> Iterator[Delivery]:
        """The files of the full export, and those inside its archives."""
        for delivery, files in zip(self.deliveries, self.files, strict=True):
            if delivery.role == "full":
                yield delivery
                for name in packing.members(files[0]) if delivery.digest else ():
                    if read_name(name, delivery.modified).marked:
                        yield replace(delivery, name=name)

    @property
    def inputs(self) -> list[Input]:
        """A quiet day's delta may be a file of no bytes."""
        return [
            Input(path, at, delivery.role == "list", may_be_empty=delivery.role != "full")
            for at, delivery in enumerate(self.deliveries)
            for path in self.files[at]
        ]


class Reception:
    """Takes tonight's files from their locations, and downloads those that are remote below `into`."""

    def __init__(
        self, settings: SourceSettings, applied: Applied, watermark: Mapping[str, Any], into: Path, now: float
    ) -> None:
        self._settings, self._applied, self._into, self._now = settings, applied, into, now
        self._intake = Intake(dict(watermark))
        self._known = {each.digest: each for each in reversed(applied.deliveries) if each.digest}
        self._locations: Sequence[str] = ()
        self._taken = 0
        self._digests: dict[tuple[Path, int, float], str] = {}

    def receive(self, request: Request) -> Intake:
        settings = self._settings
        self._intake.kind = request.kind if request.sources or not settings.deltas or request.rebuild else "delta"
        if request.rebuild or (request.delta and request.deletions and not request.sources):
            pass
        elif request.sources or not settings.deltas:
            self._locations = required(request.sources or settings.locations)
            self._take_as_asked(request)
        else:
            self._locations = [*settings.locations, *settings.deltas]
            full = not request.delta and self._take_new_full(request.force)
            for location in settings.deltas:
                if not (full and is_harvested(location) and location in settings.locations):
                    self._add(self._take(location, Wish("delta", True, self._theirs(location))), "delta")
        for path in request.deletions:
            self._append(self._described(path, path.name, "list", "named"), [path])
        return self._intake

    def _take_as_asked(self, request: Request) -> None:
        had_catalogue = bool(self._applied.full or self._applied.deliveries)
        for location in self._locations:
            taken = self._take(location, Wish("delta" if request.delta else "full"))
            # A repository that was harvested anew is the whole catalogue, unless something else feeds that too.
            anew = taken.whole and len(self._locations) == 1 and (not had_catalogue or self._was_whole(taken))
            self._add(taken, "delta" if request.delta and not anew else "full", named=bool(request.sources))

    def _was_whole(self, taken: Taken) -> bool:
        full = self._applied.full
        if self._applied.layers:  # format 1 does not say where its catalogue came from
            return bool(taken.warnings)
        base = taken.harvest.partition("?")[0]
        return bool(full and [each.name.partition("?")[0] for each in full.files] == [base])

    def _take_new_full(self, force: bool) -> bool:
        """If one location has a new full export, all are read, since together they are the catalogue."""
        full, locations = self._applied.full, self._settings.locations
        taken: dict[str, Taken] = {}
        if full:
            for location in (each for each in locations if not is_harvested(each)):
                taken[location] = self._take(location, Wish("new-full", True, self._theirs(location)))
            due = any(map(is_harvested, locations)) and self._now - full.applied > _WEEK
            if not due and not any(self._is_new(each, force) for each in taken.values()):
                for each in taken.values():
                    self._pass_over(each)
                return False
        for location in locations:
            if not (location in taken and taken[location].files):
                taken[location] = self._take(location, Wish("full", True, self._theirs(location)))
            self._add(taken[location], "full")
        return bool(locations)

    def _is_new(self, taken: Taken, force: bool) -> bool:
        current = {each.digest for each in self._applied.full.files} if self._applied.full else set()
        found = [self._described(path, name, "full", "found") for path, name in taken.files.items()]
        return any(each.digest not in current if force else not self._seen_as(each) for each in found)

    def _pass_over(self, taken: Taken) -> None:
        self._note(taken)
        for path, name in taken.files.items():
            delivery = self._described(path, name, "full", "found")
            self._note_seen(delivery, self._seen_as(delivery) or delivery)

    def _take(self, location: str, wish: Wish) -> Taken:
        self._taken += 1
        into = self._into / str(self._taken)
        return take(location, into, self._settings, self._intake.watermark, wish, self._locations)

    def _theirs(self, location: str) -> Callable[[PurePosixPath], bool]:
        """Full exports and deltas may share a folder. A file belongs to the location that names it most closely."""
        own = _spelt_out(location)
        folder = own.rpartition("/")[0]
        closer = [other for other in map(_spelt_out, self._locations) if len(other) > len(own)]
        return lambda path: any(matches(f"{folder}/{path}", other) for other in closer)

    def _note(self, taken: Taken) -> None:
        intake = self._intake
        intake.watermark = taken.moved(intake.watermark)
        intake.warnings += taken.warnings
        # A file that is not this location's may be another's.
        places = [each.rpartition("/")[::2] for each in map(_spelt_out, self._locations)]
        others = [pattern for _, pattern in places if pattern != "*"]
        if any((folder, "*") in places for folder, pattern in places if pattern != "*"):
            others.append(self._settings.pattern)
        intake.passed_over += (
            replace(note, name=shown(note.name))
            for note in taken.passed_over
            if note.code != "unmatched" or not any(matches(note.name.rpartition("/")[2], other) for other in others)
        )
        if self._applied.layers:  # format 1 knew its files by name, size and time alone
            intake.recognised += (self._described(path, path.name, "delta", "found") for path in taken.unread)
            self._known = {each.digest: each for each in intake.recognised} | self._known

    def _add(self, taken: Taken, role: Role, *, named: bool = False) -> None:
        self._note(taken)
        if taken.harvest:
            harvest = Delivery(name=taken.harvest, role=role, origin="harvested", made=self._now, modified=self._now)
            self._append(harvest, list(taken.files))
            return
        origin: Origin = "named" if named and taken.single else "found"
        for path, name in taken.files.items():
            delivery = self._described(path, name, "list" if lists_ids(path, self._settings) else role, origin)
            if (
                delivery.role != "list"
                and delivery.digest
                and path.suffix.lower() in _TABLES
                and not holds_records(path)
            ):
                raise Area0Error(_TABLE.format(name=delivery.name))
            if origin == "named" or not self._is_passed_over(path, delivery, in_full=role == "full"):
                self._append(delivery, [path])

    def _is_passed_over(self, path: Path, delivery: Delivery, *, in_full: bool) -> bool:
        intake, full = self._intake, self._applied.full
        twin = next((each for each in intake.deliveries if delivery.size and each.digest == delivery.digest), None)
        if twin and (delivery.role != "list" or delivery.made - twin.made < DAY / 2) and not _is_blank(path, delivery):
            intake.passed_over.append(PassedOver(delivery.name, "copy", _COPY.format(name=twin.name)))
        elif in_full:
            return False
        elif (first := self._seen_as(delivery)) and not _says_again(delivery, first) and not _is_blank(path, delivery):
            self._note_seen(delivery, first)
            if self._may_be_meant_again(delivery, first):
                intake.repeats[path] = delivery
        elif full and full.dated and delivery.dated and delivery.made < full.made - _LONG_BEFORE:
            intake.passed_over.append(PassedOver(delivery.name, "older", OLDER))
        else:
            return False
        return True

    def _may_be_meant_again(self, delivery: Delivery, first: Delivery) -> bool:
        """An edit that is undone and made again gives the same bytes, under a later date or over another delta."""
        if delivery.role == "list":
            return not delivery.dated and delivery.modified > first.modified
        namesakes = [each.digest for each in self._applied.deliveries if each.name == delivery.name and each.digest]
        return _is_dated_later(delivery, first) or namesakes[-1:] not in ([], [delivery.digest])

    def _note_seen(self, delivery: Delivery, first: Delivery) -> None:
        self._intake.passed_over.append(PassedOver(delivery.name, "applied", _APPLIED.format(name=first.name)))
        self._intake.recognised.append(delivery)

    def _seen_as(self, delivery: Delivery) -> Delivery | None:
        if not delivery.size:
            return None
        return self._known.get(delivery.digest) or next(self._same_in_format_1(delivery), None)

    def _same_in_format_1(self, delivery: Delivery) -> Iterator[Delivery]:
        """By name, size and time. The latest may have been overwritten since, and does no harm if it comes again."""
        if self._applied.layers:
            name, in_place = delivery.name.rpartition("/")[2], {each.name for each in self._intake.recognised}
            latest = max((each.modified for each in self._applied.deliveries), default=0)
            for each in (each for each in self._applied.deliveries if each.size == delivery.size):
                if each.modified == delivery.modified:
                    if each.name == name or each.name not in in_place:  # it has been renamed
                        yield each
                elif each.name == name and (delivery.dated or (each.modified < latest and delivery.role != "list")):
                    yield each

    def _append(self, delivery: Delivery, files: list[Path]) -> None:
        self._intake.deliveries.append(delivery)
        self._intake.files.append(files)
        if delivery.role == "full":
            self._intake.kind = "full"

    def _described(self, path: Path, name: str, role: Role, origin: Origin) -> Delivery:
        if not path.exists():
            raise Area0Error(Text("{path}: there is no such file.").format(path=path))
        status, name = path.stat(), shown(name)
        modified, digest = min(status.st_mtime, self._now), self._digest(path, status.st_size, status.st_mtime)
        said = read_name(name, status.st_mtime)
        made = said.made(modified)
        # A name that stays while the content changes is no date, whatever it looks like.
        fixed = made < modified - _LONG_BEFORE and any(
            each.name == name and each.digest not in ("", digest) for each in self._applied.deliveries
        )
        return Delivery(
            name=name,
            role=role,
            origin=origin,
            digest=digest,
            size=status.st_size,
            made=modified if fixed else made,
            dated=bool(said.day) and not fixed,
            modified=status.st_mtime,
            arrived=0 if path.is_relative_to(self._into) else status.st_ctime,
        )

    def _digest(self, path: Path, size: int, modified: float) -> str:
        """A pipe can be read only once, so it has none."""
        if (path, size, modified) not in self._digests and path.is_file():
            self._digests[path, size, modified] = packing.digest(path)
        return self._digests.get((path, size, modified), "")


def _says_again(delivery: Delivery, first: Delivery) -> bool:
    """A list of the same ids under a later date is a new list: the records may have been loaded again."""
    return delivery.role == "list" and _is_dated_later(delivery, first)


def _is_dated_later(delivery: Delivery, first: Delivery) -> bool:
    return delivery.dated and first.dated and delivery.made - first.made > DAY / 2


def _is_blank(path: Path, delivery: Delivery) -> bool:
    """One quiet day's file is like another's, and each shows that the ILS still exports."""
    if delivery.size > _BLANK_AT_MOST:
        return False
    pieces = (piece for batch in batches(path, DEFAULTS, 1, allow_empty=True) for piece in batch.pieces)
    with suppress(Area0Error):
        return not any(read_ids(path) if delivery.role == "list" else pieces)
    return False


def _spelt_out(location: str) -> str:
    """A pattern for the whole path of the location's files."""
    if is_address(location):
        named = "." in (last := location.rstrip("/").rpartition("/")[2]) or "*" in last
        return location if named else location.rstrip("/") + "/*"
    path = Path(location).absolute()
    return (path / "*" if path.is_dir() else path).as_posix()
