"""The one file that says what the store holds. Renaming a new one into place commits a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from filelock import FileLock, Timeout

from qa.errors import Area0Error
from qa.language import Text
from qa.locale.keeping import json_of, with_wording, wording_of
from qa.store.layout import Layout, replacing
from qa.store.runs import Run

FORMAT = 2
_LOCK_SECONDS = 120


class Versioned(msgspec.Struct, kw_only=True):
    format: int = FORMAT


class _Worded(msgspec.Struct):
    wording: dict[str, Any] = {}


Document = TypeVar("Document", bound=Versioned)
Kept = TypeVar("Kept", bound=msgspec.Struct)


class Manifest(Versioned, kw_only=True):
    """`runs` holds the recent attempts by number; older ones have moved to the history folder."""

    current: int | None = None
    latest: int = 0
    runs: dict[int, Run] = {}

    @property
    def head(self) -> Run | None:
        """The run whose catalogue is the current one."""
        return None if self.current is None else self.runs[self.current]

    def amend(self, number: int, **changes: object) -> Run:
        self.runs[number] = msgspec.structs.replace(self.runs[number], **changes)
        return self.runs[number]

    def ancestry(self) -> Iterator[Run]:
        """The current run and those that it followed, newest first, as far as the manifest reaches."""
        run = self.head
        while run:
            yield run
            run = self.runs.get(run.previous or 0)


def read(path: Path, kind: type[Document]) -> Document:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        return kind()
    try:
        if (found := msgspec.json.decode(data, type=Versioned).format) > FORMAT:
            raise Area0Error(
                Text(
                    "{path} is in store format {found}, and this area0 reads up to format {format}. Upgrade area0."
                ).format(path=path, found=found, format=FORMAT)
            )
        return decoded(data, kind)
    except msgspec.DecodeError as error:
        raise Area0Error(
            Text("{path} is damaged ({error}). Restore it from a backup.").format(path=path, error=error)
        ) from None


def encoded(document: msgspec.Struct) -> bytes:
    """With the wording of its texts, if it has any."""
    whole = msgspec.json.encode(document)
    wording = wording_of(document)
    return b'%b,"wording":%b}' % (whole[:-1], json_of(wording)) if wording else whole


def decoded(data: bytes, kind: type[Kept]) -> Kept:
    return with_wording(msgspec.json.decode(data, type=kind), msgspec.json.decode(data, type=_Worded).wording)


def write(path: Path, document: msgspec.Struct) -> None:
    with replacing(path) as draft:
        draft.write_bytes(msgspec.json.format(encoded(document), indent=1))


@contextmanager
def editing(layout: Layout, path: Path, kind: type[Document]) -> Iterator[Document]:
    """Read, change and write back a document, one writer at a time. Readers need no lock."""
    layout.locks.mkdir(parents=True, exist_ok=True)
    lock = FileLock(layout.locks / f"{path.stem}.lock", timeout=_LOCK_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise Area0Error(
            Text("Another process has held {lock_file} for {lock_seconds} seconds.").format(
                lock_file=lock.lock_file, lock_seconds=_LOCK_SECONDS
            )
        ) from None
    try:
        document = read(path, kind)
        before = msgspec.json.encode(document)
        yield document
        if msgspec.json.encode(document) != before:
            document.format = FORMAT
            write(path, document)
    finally:
        lock.release()
