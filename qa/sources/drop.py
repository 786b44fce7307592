"""When a drop folder is ready to be taken from: the same policy on disk and over SFTP."""

import logging
import time
from collections.abc import Callable, Collection
from typing import NamedTuple

from qa.errors import Area0Error
from qa.language import Text, joined, spoken
from qa.sources.selection import UNFINISHED, Wish, is_wanted, select
from qa.sources.selection import Listed as Listed
from qa.sources.settings import SourceSettings

log = logging.getLogger(__name__)


class Choice(NamedTuple):
    files: list[Listed]
    seen: list[str]


def choose(
    folder: str, listing: Callable[[], list[Listed]], settings: SourceSettings, seen: Collection[str], delta: bool
) -> Choice:
    """Wait until nothing in the folder is being written, then name the files to read, oldest first."""
    present = settled(folder, listing, settings, seen)
    files, signatures, _ = select(folder, present, settings, seen, Wish("delta" if delta else "full"))
    return Choice(files, signatures)


def settled(
    folder: str, listing: Callable[[], list[Listed]], settings: SourceSettings, seen: Collection[str]
) -> list[Listed]:
    """The folder's files, once none is being written."""
    started = time.monotonic()
    first_seen: dict[str, float] = {}
    while True:
        present = sorted(listing(), key=lambda file: (file.modified, file.path))
        now = time.monotonic()
        still = {file: max(file.age or 0, now - first_seen.setdefault(file.signature, now)) for file in present}
        waiting = [
            joined(" ", (file.path.name, why)) for file in present if (why := _not_ready(file, still, settings, seen))
        ]
        if not waiting:
            return present
        if now - started > settings.wait_seconds + settings.settle_seconds:
            raise Area0Error(
                Text("{folder}: {waiting} after {seconds:.0f} s. Nothing was taken from the folder.").format(
                    folder=folder, waiting=waiting[0], seconds=now - started
                )
            )
        if now - started < 0.2:
            log.warning(spoken(Text("{folder}: waiting, as {waiting}.").format(folder=folder, waiting=waiting[0])))
        time.sleep(min(max(0.2, (now - started) / 10), 15))


def _not_ready(file: Listed, still: dict[Listed, float], settings: SourceSettings, seen: Collection[str]) -> Text | str:
    if file.path.suffix.lower() in UNFINISHED and is_wanted(file.path.stem, settings):
        # An upload that died long ago must not hold up every later night.
        return Text("is an unfinished upload") if still[file] < settings.wait_seconds else ""
    if not is_wanted(file.path.name, settings) or file.signature in seen:
        return ""
    if file.open_for_writing:
        return Text("is still being written")
    if settings.done_marker:
        marker = file.path.with_name(file.path.name + settings.done_marker)
        done = any(other.path == marker and other.modified >= file.modified for other in still)
        return "" if done else Text("has no {name} as new as itself").format(name=marker.name)
    return Text("may still be being written") if still[file] < settings.settle_seconds else ""
