"""Bring the export to where it can be read."""

import shutil
import sys
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import unquote

from msgspec.structs import replace

from qa.caution import Caution, PassedOver
from qa.errors import Area0Error
from qa.language import Text
from qa.sources.id_lists import holds_records, is_id_list
from qa.sources.location import Address, is_address
from qa.sources.selection import Wish
from qa.sources.settings import SourceSettings

_HARVESTED = ("oai+http", "oai+https", "sru+http", "sru+https")


class Fetched(NamedTuple):
    """`files` are in the order to apply them, and include `deletion_lists`.

    `watermark` says how far each source has now been read. It is handed to the next fetch only if this run commits.
    """

    files: list[Path]
    deletion_lists: list[Path]
    watermark: dict[str, Any]


class Taken(NamedTuple):
    """What one location gave: each file with its name there, and the location's entries in the watermark.

    `single` is a file that the location itself names. The files of a `harvest` are its pages; it may be `whole` though
    only changes were asked for. `unread` are the local files that the watermark already had, and `former` the keys
    under which it knew this location.
    """

    files: Mapping[Path, str]
    marks: Mapping[str, Any] = {}
    passed_over: Sequence[PassedOver] = ()
    warnings: Sequence[Caution] = ()
    single: bool = False
    harvest: str = ""
    whole: bool = False
    unread: Sequence[Path] = ()
    former: Collection[str] = ()

    def moved(self, watermark: Mapping[str, Any]) -> dict[str, Any]:
        return {key: mark for key, mark in watermark.items() if key not in self.former} | dict(self.marks)


def fetch(
    locations: Sequence[str], into: Path, settings: SourceSettings, watermark: Mapping[str, Any], *, delta: bool
) -> Fetched:
    """Local files are read where they are; the rest are downloaded below `into`."""
    files: list[Path] = []
    marks = dict(watermark)
    locations, wish = required(locations or settings.locations), Wish("delta" if delta else "full")
    for number, location in enumerate(locations, 1):
        taken = take(location, into / str(number), settings, watermark, wish, locations)
        files += taken.files
        marks = taken.moved(marks)
    return Fetched(files, [file for file in files if lists_ids(file, settings)], marks)


def required(locations: Sequence[str]) -> Sequence[str]:
    if not locations:
        raise Area0Error(
            Text("no export was named. Give a file, folder or address, or set source.locations in area0.toml.")
        )
    return locations


def lists_ids(file: Path, settings: SourceSettings) -> bool:
    return is_id_list(file.name, settings) and not holds_records(file)


def is_harvested(location: str) -> bool:
    return location.partition("://")[0].lower() in _HARVESTED


def take(
    location: str, into: Path, settings: SourceSettings, watermark: Mapping[str, Any], wish: Wish, beside: Sequence[str]
) -> Taken:
    """`beside` are all of tonight's locations."""
    if is_harvested(location):
        return _harvest(Address.parse(location, settings), _emptied(into), settings, watermark, wish, beside)
    if is_address(location):
        return _download(Address.parse(location, settings), _emptied(into), settings, watermark, wish)
    if location == "-":
        path = _emptied(into) / "standard-input"
        with path.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)
        return Taken({path: path.name}, single=True)
    path = Path(location).absolute()
    key = str(path.resolve())
    if not path.exists() and _is_pattern(path.name) and path.parent.is_dir():
        path, settings = path.parent, replace(settings, pattern=path.name)
    if path.is_dir():
        from qa.sources import folder

        seen = set(watermark.get(key, ()))
        selection, unread = folder.select_in(path, settings, seen, wish)
        files = {path / file.path: str(file.path) for file in selection.files}
        return Taken(files, {key: selection.seen}, selection.passed_over, unread=unread)
    if not path.exists():
        raise Area0Error(Text("{location}: there is no such file or folder.").format(location=location))
    return Taken({path: path.name}, single=True)


def _download(
    address: Address, into: Path, settings: SourceSettings, watermark: Mapping[str, Any], wish: Wish
) -> Taken:
    key, mark, changes = address.key, watermark.get(address.key), wish.what != "full"
    # Imported here: a run on a local file should not wait for SSH and TLS libraries to load.
    if address.url.scheme == "sftp":
        from qa.sources import sftp

        if _is_pattern((path := PurePosixPath(address.url.path)).name):
            settings = replace(settings, pattern=unquote(path.name))
            address = Address(address.url._replace(path=f"{path.parent}/"), address.user, address.password)
        files, selection = sftp.download(address, into, settings, mark or [], wish)
        return Taken(files, {key: selection.seen}, selection.passed_over)
    if address.url.scheme in ("http", "https"):
        from qa.sources import http

        paths, mark = http.take(address, into, settings, mark or {}, changes)
        return Taken({path: path.name for path in paths}, {key: mark})
    raise Area0Error(
        Text("{address}: area0 fetches from sftp://, http(s)://, oai+http(s):// and sru+http(s):// addresses.").format(
            address=address
        )
    )


def _harvest(
    address: Address,
    into: Path,
    settings: SourceSettings,
    watermark: Mapping[str, Any],
    wish: Wish,
    beside: Sequence[str],
) -> Taken:
    from qa.sources import oai, sru

    others, changes = dict(watermark), wish.what != "full"
    if address.url.scheme.startswith("oai"):
        in_use = [Address.parse(location, settings).key for location in beside if is_harvested(location)]
        harvest = oai.harvest(address, into, settings, oai.claim_mark(address, others, in_use, settings), changes)
    else:
        harvest = sru.harvest(address, into, settings, watermark.get(address.key), changes)
    return Taken(
        {page: page.name for page in harvest.pages},
        {address.key: harvest.mark},
        warnings=harvest.warnings,
        harvest=str(address),
        whole=harvest.whole,
        former=watermark.keys() - others.keys(),
    )


def _is_pattern(name: str) -> bool:
    return "*" in name or "?" in name


def _emptied(folder: Path) -> Path:
    """A retried fetch starts afresh."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
