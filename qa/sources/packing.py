"""What a file holds, however it is packed."""

from contextlib import suppress
from hashlib import file_digest, sha256
from pathlib import Path

from qa.errors import Area0Error
from qa.marc.containers import BrokenArchive, streams
from qa.marc.settings import DEFAULTS

_WORTH_UNPACKING = 200 << 20  # bytes; more is a full export, which should not be unpacked twice


def digest(path: Path) -> str:
    """It stays the same when a delta is compressed, as old files often are."""
    with suppress(Area0Error, BrokenArchive):  # the reader will say what is wrong
        content = sha256()
        for _, chunks in streams(path, DEFAULTS, most=_WORTH_UNPACKING):
            for chunk in chunks:
                content.update(chunk)
        return content.hexdigest()[:32]
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()[:32]


def members(path: Path) -> list[str]:
    """The names of the files in an archive. One that is damaged has none."""
    with suppress(Area0Error, BrokenArchive):
        return [inside for name, _ in streams(path, DEFAULTS) if (inside := name.partition(f"{path}:")[2])]
    return []
