"""Keeping what could not be read, byte for byte, with an index of reasons and places."""

from pathlib import Path
from typing import IO, Self

import msgspec

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.record import Unreadable

_VERSION = 1


class _Line(msgspec.Struct):
    """`file`, `record` and `offset` are the place in the export; `start` and `length`, in the quarantine file."""

    version: int
    file: str
    record: int
    offset: int | None
    reason: str
    reason_es: str
    truncated: bool
    start: int
    length: int


def index_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.jsonl")


def _is_index(path: Path) -> bool:
    try:
        with path.open("rb") as index:
            return bool(msgspec.json.decode(index.readline(), type=_Line))
    except (FileNotFoundError, msgspec.DecodeError):
        return False


class Quarantine:
    """Writes `path` and its index. An earlier quarantine there is replaced; without entries, neither file is left."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.count = 0
        self._paths = path, index_of(path)
        self._drafts: list[IO[bytes]] = []

    def __enter__(self) -> Self:
        taken = [path for path in self._paths if path.exists() and path.stat().st_size]
        if taken and not _is_index(index_of(self.path)):
            raise Area0Error(
                Text("{taken} exists and is not a quarantine file. Choose another name.").format(taken=taken[0])
            )
        return self

    def add(self, entry: Unreadable) -> None:
        if not self._drafts:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._drafts = [path.with_name(f".{path.name}.part").open("wb") for path in self._paths]
        data, index = self._drafts
        line = _Line(_VERSION, *entry.place, *entry.reason, entry.truncated, data.tell(), len(entry.data))
        data.write(entry.data)
        index.write(msgspec.json.encode(line) + b"\n")
        self.count += 1

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        for draft, path in zip(self._drafts, self._paths, strict=False):
            draft.close()
            Path(draft.name).replace(path)
        if not self._drafts and failure is None and _is_index(index_of(self.path)):
            for path in self._paths:
                path.unlink(missing_ok=True)
