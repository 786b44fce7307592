"""A drop folder on this machine or on mounted storage."""

import os
import time
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from qa.sources.drop import settled
from qa.sources.selection import Listed, Selection, Wish, select
from qa.sources.settings import SourceSettings


def take(folder: Path, settings: SourceSettings, seen: list[str], delta: bool) -> tuple[list[Path], list[str]]:
    selection, _ = select_in(folder, settings, set(seen), Wish("delta" if delta else "full"))
    return [folder / file.path for file in selection.files], selection.seen


def select_in(folder: Path, settings: SourceSettings, seen: set[str], wish: Wish) -> tuple[Selection, list[Path]]:
    """Also returns the files that were `seen` and still lie there."""
    present = settled(
        str(folder), lambda: [file for file in _listing(folder) if not wish.theirs(file.path)], settings, seen
    )
    unread = [folder / file.path for file in present if file.signature in seen]
    return select(str(folder), present, settings, seen, wish), unread


def _listing(folder: Path) -> list[Listed]:
    written = _open_for_writing()
    files = []
    for parent, folders, names in os.walk(folder, onerror=_refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(parent, name) for name in names if not name.startswith(".")):
            with suppress(FileNotFoundError):  # an upload was renamed as we looked
                status, relative = path.stat(), PurePosixPath(path.relative_to(folder).as_posix())
                age = time.time() - status.st_mtime
                files.append(Listed(status.st_mtime, relative, status.st_size, age, str(path.resolve()) in written))
    return files


def _refuse(error: OSError) -> None:
    """A folder that cannot be listed would make a full export look smaller than it is."""
    raise error


def _open_for_writing() -> set[str]:
    """Catches a writer that has stalled, where the system lets us see its files."""
    return {
        file.path
        for process in psutil.process_iter(["open_files"])
        for file in process.info["open_files"] or ()
        if getattr(file, "mode", "r") != "r"
    }
