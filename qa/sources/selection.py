"""Which files of a drop folder make tonight's export, and which are passed over."""

from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from qa.caution import PassedOver
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.containers import is_bystander
from qa.sources.id_lists import is_id_list
from qa.sources.names import Name, read_name
from qa.sources.settings import SourceSettings

UNFINISHED = (".part", ".partial", ".filepart", ".tmp", ".crdownload")  # what upload clients call a file at first
_LEFT_BY_THE_JOB = (".done", ".log")

_UNMATCHED = Text("It does not match {pattern}.")
_ABANDONED = Text("It is an upload that was never finished.")
_EARLIER = Text("It is older than the export that was taken.")


class Listed(NamedTuple):
    """A file as the folder lists it. `age` is None where the clock that stamped it is not ours."""

    modified: float
    path: PurePosixPath
    size: int
    age: float | None = None
    open_for_writing: bool = False

    @property
    def signature(self) -> str:
        """Without its folder, so that a file moved to `done/` is not applied again."""
        return f"{self.path.name}|{self.size}|{self.modified}"

    @property
    def name(self) -> Name:
        return read_name(self.path, self.modified)


class Wish(NamedTuple):
    """What a run wants of a location: what is new, a full export, or a full export only if it is new.

    A `weekly` full export has deltas that come from elsewhere; `theirs` tells the files that are not this location's.
    """

    what: Literal["delta", "full", "new-full"]
    weekly: bool = False
    theirs: Callable[[PurePosixPath], bool] = lambda path: False


class Selection(NamedTuple):
    """`files` are in the order to apply them. `seen` are the signatures for the watermark."""

    files: list[Listed]
    seen: list[str]
    passed_over: list[PassedOver]


def is_wanted(name: str, settings: SourceSettings) -> bool:
    return not _is_litter(name, settings) and (matches(name, settings.pattern) or is_id_list(name, settings))


def matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name.lower(), pattern.lower())


def _is_litter(name: str, settings: SourceSettings) -> bool:
    endings = filter(None, (*_LEFT_BY_THE_JOB, *UNFINISHED, settings.done_marker.lower()))
    return is_bystander(name) or name.lower().endswith(tuple(endings))


def select(
    folder: str, present: Sequence[Listed], settings: SourceSettings, seen: Collection[str], wish: Wish
) -> Selection:
    exports = [file for file in present if is_wanted(file.path.name, settings)]
    exports.sort(key=_order)
    passed = [note for file in present if (note := _unwanted(file.path, settings))]
    new = [file for file in exports if file.signature not in seen]
    files = new if wish.what == "delta" else _full_export(folder, exports, new, settings, wish)
    if wish.what == "new-full" and not set(files) & set(new):
        files = []
    taken = set(files)
    earlier = (file for file in new if file not in taken and not (wish.weekly and _is_list(file, settings)))
    passed += [PassedOver(str(file.path), "older", _EARLIER) for file in earlier]
    return Selection(files, [file.signature for file in exports], passed)


def _unwanted(path: PurePosixPath, settings: SourceSettings) -> PassedOver | None:
    if path.suffix.lower() in UNFINISHED:
        return PassedOver(str(path), "unfinished", _ABANDONED)
    if _is_litter(path.name, settings) or is_wanted(path.name, settings):
        return None
    return PassedOver(str(path), "unmatched", _UNMATCHED.format(pattern=settings.pattern))


def _is_list(file: Listed, settings: SourceSettings) -> bool:
    return is_id_list(file.path.name, settings)


def _full_export(
    folder: str, exports: list[Listed], new: list[Listed], settings: SourceSettings, wish: Wish
) -> list[Listed]:
    records = [file for file in exports if not _is_list(file, settings)]
    fresh = [file for file in new if not _is_list(file, settings)]
    if settings.full_export == "new":
        sets = {_set_of(file) for file in fresh if file.name.marked}  # a part that comes late brings the others
        taken = {*fresh, *(file for file in records if file.name.marked and _set_of(file) in sets)}
        taken -= _superseded(records)
    elif settings.full_export == "newest":
        taken = _newest(records)
    elif wish.weekly:
        families: dict[object, list[Listed]] = {}
        for file in records:
            families.setdefault(file.name.family if file.name.day else file, []).append(file)
        taken = {file for family in families.values() for file in _newest(family)}
    else:
        taken = set(records)
    if not taken:
        if wish.what == "new-full":
            return []
        none = Text("{folder} holds no export that matches {pattern}.")
        if settings.full_export == "new":
            none = Text("{folder} holds no new export that matches {pattern}.")
        raise Area0Error(none.format(folder=folder, pattern=settings.pattern))
    # A list older than the export is already part of it, and a weekly export's lists come with its deltas.
    later = exports[next(at for at, file in enumerate(exports) if file in taken) :]
    lists = set() if wish.weekly else set(new if settings.full_export == "new" else exports)
    return [file for file in later if file in taken or (file in lists and _is_list(file, settings))]


def _newest(records: list[Listed]) -> set[Listed]:
    """The newest file, with the other parts of its export."""
    if not records:
        return set()
    superseded = _superseded(records)
    last = next(file for file in reversed(records) if file not in superseded)
    name = last.name
    if name.part is None or not (name.marked or name.day):
        return {last}
    return set({file.name.part: file for file in records if _set_of(file) == _set_of(last)}.values())


def _superseded(records: list[Listed]) -> set[Listed]:
    """The files of an export that a later one of its series has overtaken, as when a night was refused or missed."""
    series: dict[str, dict[object, list[Listed]]] = {}
    for file in records:
        if (name := file.name).day or name.parts:
            series.setdefault(name.series, {}).setdefault(_set_of(file), []).append(file)
    superseded = set()
    for exports in series.values():
        # The middle part dates a set, since one part may come late, or be left from last week.
        *earlier, latest = sorted(exports.values(), key=lambda files: _order(files[(len(files) - 1) // 2]))
        parts = {file.name.part for file in latest}
        for files in earlier:
            if any(file.name.parts or file.name.part in parts for file in files):  # or else midnight fell between them
                superseded.update(files)
    return superseded


def _order(file: Listed) -> tuple[float, float, PurePosixPath]:
    return file.name.made(file.modified), file.modified, file.path


def _set_of(file: Listed) -> object:
    name = file.name
    return name.family, name.night, name.parts, name.part is None
