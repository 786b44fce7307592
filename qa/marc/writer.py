"""Writing records to a file whose extension picks the shape. The file appears whole or not at all."""

import gzip
import os
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from secrets import token_hex
from typing import IO, NamedTuple, Self, cast

from qa.errors import Area0Error, system_reason
from qa.language import Text
from qa.marc.containers import Paths, is_among
from qa.marc.record import Record
from qa.marc.refusals import Unwritable
from qa.marc.shapes import marcxml, mrk
from qa.marc.transcription import Writable, needs_mending, transcribe


class _Framing(NamedTuple):
    shape: Writable
    opening: bytes = b""
    between: bytes = b""
    after_each: bytes = b""
    closing: bytes = b""


class Encoded(NamedTuple):
    """A record ready to be written, so that worker processes can do the encoding."""

    data: bytes
    mended: bool


_JSON_LINES = _Framing("marcjson", after_each=b"\n")
_BY_EXTENSION = {
    **dict.fromkeys((".mrc", ".marc", ".iso", ".dat"), _Framing("iso2709")),
    **dict.fromkeys((".xml", ".marcxml"), _Framing("marcxml", marcxml.OPENING, b"", b"\n", marcxml.CLOSING)),
    ".json": _Framing("marcjson", b"[\n", b",\n", b"", b"\n]\n"),
    **dict.fromkeys((".jsonl", ".ndjson"), _JSON_LINES),
    **dict.fromkeys((".mrk", ".mrk8"), _Framing("mrk")),
}


@lru_cache(maxsize=16)
def _framing(name: str) -> _Framing:
    extension = "." + name.lower().removesuffix(".gz").rpartition(".")[2]
    if extension not in _BY_EXTENSION:
        raise Area0Error(
            Text(
                "{name}: the extension does not say which format to write. Use .mrc (ISO 2709), .xml "
                "(MARCXML), .json or .jsonl (MARC-in-JSON) or .mrk (MarcEdit)."
            ).format(name=name)
        )
    return _BY_EXTENSION[extension]


def encoded(record: Record, name: str) -> Encoded:
    """The record as a file of this name or extension holds it. Raises `Unwritable` if it does not fit the format."""
    framing = _framing(name)
    try:
        data = transcribe(record, framing.shape, one_line=framing is _JSON_LINES)
    except Unwritable as error:
        which = (
            record.place.text
            if record.place
            else Text("Record {control}").format(control=record.control("001").strip())
        )
        raise Unwritable(
            Text("{which} cannot be written: {error}. MARCXML (.xml) has no such limit.").format(
                which=which, error=error
            )
        ) from None
    return Encoded(data + (mrk.line_end(data) if framing.shape == "mrk" else framing.after_each), needs_mending(record))


class Writer:
    """`count` is the records written; `mended`, those whose damaged structure or wrong encoding label was put right."""

    def __init__(self, path: str | Path, inputs: Paths = ()) -> None:
        self.path = Path(path)
        self.count = self.mended = 0
        self._framing = _framing(self.path.name)
        if self.path.is_dir():
            raise Area0Error(Text("{path} is a folder. Name a file to write.").format(path=self.path))
        if is_among(self.path, inputs):
            raise Area0Error(
                Text("{path} is also an input, and area0 never writes over one. Choose another name.").format(
                    path=self.path
                )
            )
        # The leading dot hides it from a reader of the same folder.
        self._draft = self.path.with_name(f".{self.path.name[:100]}.{token_hex(4)}.part")
        self._open = ExitStack()

    def __enter__(self) -> Self:
        try:
            self._file = self._open.enter_context(self._draft.open("xb", buffering=1 << 20))
        except OSError as error:
            raise Area0Error(
                Text("{path} cannot be written: {reason}.").format(path=self.path, reason=system_reason(error))
            ) from None
        self._open.callback(self._draft.unlink, missing_ok=True)
        self._out: IO[bytes] = self._file
        if self.path.suffix.lower() == ".gz":
            self._out = cast(IO[bytes], self._open.enter_context(gzip.GzipFile("", "wb", 6, self._file, mtime=0)))
        self._out.write(self._framing.opening)
        return self

    def write(self, record: Record | Encoded) -> None:
        """Raises `Unwritable`, having written nothing, if the record does not fit the format."""
        data, mended = record if isinstance(record, Encoded) else encoded(record, self.path.name)
        self._out.write(self._framing.between + data if self.count else data)
        self.count += 1
        self.mended += mended

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._open:
            if failure is None:
                self._out.write(self._framing.closing)
                if self._out is not self._file:
                    self._out.close()
                self._file.flush()
                os.fsync(self._file.fileno())
                self._out.close()
                self._draft.replace(self.path)
