"""From paths to streams of bytes: folders, standard input, gzip, zip and tar. Nothing is unpacked to a named path."""

import io
import math
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, Any

from qa.errors import Area0Error, system_reason
from qa.language import Text, figure
from qa.marc.refusals import EmptyExport, UnpacksTooFar, not_marc
from qa.marc.settings import InputSettings

Paths = str | Path | Iterable[str | Path]
Chunks = Iterator[bytes]

STANDARD_INPUT = "standard input"
_CHUNK = 1 << 18
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DEEPEST = 4
_ALWAYS_ALLOWED = 16 << 20  # small files of like records compress without measure
# What operating systems and transfer tools leave beside the records.
_BYSTANDER = re.compile(
    r"(^|/)(\.[^/.][^/]*|__MACOSX)(/|$)|(^|/)(thumbs\.db|desktop\.ini|(readme|licen[cs]e|leeme)(\.(txt|md))?)$"
    r"|\.(md5|sha1|sha256|sha512)$|(^|/)~\$[^/]*$",  # the last marks a workbook that is open in Excel
    re.IGNORECASE,
)
_OFFICE = {
    "xl/workbook.xml": Text("an Excel spreadsheet"),
    "xl/workbook.bin": Text("an Excel spreadsheet"),
    "word/document.xml": Text("a Word document"),
    "[Content_Types].xml": Text("an Office document or spreadsheet"),
    "META-INF/manifest.xml": Text("an OpenDocument spreadsheet or text"),
}


class BrokenArchive(Exception):
    """Compressed data ends early or fails its checksum, so what follows is lost."""

    reported = False


def is_bystander(name: str) -> bool:
    """Whether a file in a folder or an archive is a checksum, a read-me or the like, and no part of the export."""
    return _BYSTANDER.search(name) is not None


def export_files(paths: Paths) -> list[Path]:
    """The files to read, in order. A folder stands for its files, by name."""
    files = []
    for path in [Path(paths)] if isinstance(paths, str | Path) else map(Path, paths):
        if str(path) != "-" and path.is_dir():
            inside = (file for file in sorted(path.rglob("*")) if file.is_file())
            files += [file for file in inside if not is_bystander(file.relative_to(path).as_posix())]
        elif str(path) == "-" or path.exists():
            files.append(path)
        else:
            raise Area0Error(Text("{path}: no such file or folder.").format(path=path))
    return files


def is_among(path: Path, inputs: Paths) -> bool:
    """Whether writing to this path would destroy an input, under whatever name or link."""
    return path.exists() and any(file.exists() and file.samefile(path) for file in export_files(inputs))


def streams(
    path: Path, settings: InputSettings, progress: Callable[[int], object] | None = None, *, most: float = math.inf
) -> Iterator[tuple[str, Chunks]]:
    """Each plain stream in the file, with its name. Both this and the streams may raise `BrokenArchive`.

    No more than `most` bytes are unpacked, counted at every depth.
    """
    if str(path) == "-":
        yield from _Unpacker(STANDARD_INPUT, settings, progress, most).file(sys.stdin.buffer)
        return
    name = str(path).encode(errors="replace").decode()
    try:
        file = path.open("rb")
    except OSError as error:
        raise Area0Error(Text("{name}: {reason}.").format(name=name, reason=system_reason(error))) from None
    with file:
        yield from _Unpacker(name, settings, progress, most).file(file)


def peek(chunks: Chunks, size: int) -> tuple[bytes, Chunks]:
    """At least `size` bytes if there are as many, and the whole stream again. A break is raised in its turn."""
    head = b""
    try:
        while len(head) < size and (chunk := next(chunks, None)) is not None:
            head += chunk
    except BrokenArchive as error:
        if not head:
            raise
        chunks = _raising(error)
    return head, chain((head,), chunks)


def _raising(error: Exception) -> Chunks:
    yield from ()
    raise error


def _read(file: IO[bytes]) -> Chunks:
    return iter(partial(file.read, _CHUNK), b"")


class _ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Chunks) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(filter(None, self._chunks), b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


class _Unpacker:
    def __init__(
        self, name: str, settings: InputSettings, progress: Callable[[int], object] | None, most: float
    ) -> None:
        self._name = name
        self._settings = settings
        self._progress = progress
        self._most = most
        self._packed = self._unpacked = 0

    def file(self, file: IO[bytes]) -> Iterator[tuple[str, Chunks]]:
        if file.seekable() and file.tell() == 0:
            is_zip = file.read(4) in _ZIP
            file.seek(0)
            if is_zip:
                yield from self._zip(self._name, file, 0, on_disk=True)
                return
        yield from self._open(self._name, map(self._count, _read(file)), 0)

    def _count(self, chunk: bytes) -> bytes:
        self._advance(len(chunk))
        return chunk

    def _advance(self, size: int) -> None:
        self._packed += size
        if self._progress:
            self._progress(size)

    def _limit(self, chunk: bytes) -> bytes:
        self._unpacked += len(chunk)
        if self._unpacked > self._most:
            raise UnpacksTooFar(
                Text("{name} unpacks to more than {most} bytes.").format(
                    name=self._name, most=figure(round(self._most))
                )
            )
        if self._unpacked > max(_ALWAYS_ALLOWED, self._packed * self._settings.max_expansion):
            raise UnpacksTooFar(
                Text(
                    "{name} unpacks to more than {max_expansion} times its size, as no real export does. If "
                    "this one is real, raise max_expansion under [input]."
                ).format(name=self._name, max_expansion=self._settings.max_expansion)
            )
        return chunk

    def _open(self, name: str, chunks: Chunks, depth: int) -> Iterator[tuple[str, Chunks]]:
        if depth > _DEEPEST:
            raise Area0Error(
                Text("{name} has archives within archives more than {deepest} deep. Unpack it first.").format(
                    name=name, deepest=_DEEPEST
                )
            )
        head, chunks = peek(chunks, 512)
        if head.startswith(b"\x1f\x8b") or head == b"\x1f":
            yield from self._open(name, map(self._limit, _gunzip(chunks)), depth + 1)
        elif head.startswith(_ZIP):
            from tempfile import TemporaryFile

            with TemporaryFile() as spool:  # a zip's index is at its end
                spool.writelines(chunks)
                yield from self._zip(name, spool, depth, on_disk=False)
        elif head[257:262] == b"ustar" and b"\0" in head[:157]:
            yield from self._tar(name, chunks, depth)
        else:
            yield name, chunks

    def _zip(self, name: str, file: IO[bytes], depth: int, on_disk: bool) -> Iterator[tuple[str, Chunks]]:
        from zipfile import BadZipFile, ZipFile, ZipInfo

        def unpack(member: ZipInfo) -> Chunks:
            if member.flag_bits & 1:
                raise Area0Error(Text("{name} is protected by a password. Unpack it first.").format(name=name))
            if member.compress_type not in (0, 8):  # the others cannot be unpacked a little at a time
                raise Area0Error(
                    Text("{name} uses a compression method other than Deflate. Unpack it first.").format(name=name)
                )
            try:
                with archive.open(member) as stream:
                    for chunk in _read(stream):
                        if on_disk:
                            self._advance(max(file.tell() - self._packed, 0))
                        yield self._limit(chunk)
            except broken as error:
                raise BrokenArchive from error

        broken = (BadZipFile, EOFError, zlib.error, NotImplementedError, ValueError, OverflowError, OSError)
        try:
            archive = ZipFile(file)
        except broken as error:
            raise BrokenArchive from error
        names = set(archive.namelist())
        if kind := next((kind for part, kind in _OFFICE.items() if part in names), None):
            raise not_marc(name, kind)
        members = [m for m in archive.infolist() if not m.filename.endswith("/") and not is_bystander(m.filename)]
        if not members:
            raise EmptyExport(Text("{name} is an empty archive.").format(name=name))
        for member in members:
            yield from self._open(_inside(name, member.filename), unpack(member), depth + 1)
        if on_disk:
            self._advance(max(file.seek(0, io.SEEK_END) - self._packed, 0))

    def _tar(self, name: str, chunks: Chunks, depth: int) -> Iterator[tuple[str, Chunks]]:
        import tarfile

        class Header(tarfile.TarInfo):
            @classmethod
            def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Any:
                # tarfile takes a missing or damaged header for the end of the archive.
                if bytes(buf) == bytes(tarfile.BLOCKSIZE):
                    return super().frombuf(buf, encoding, errors)
                try:
                    header = super().frombuf(buf, encoding, errors)
                except tarfile.HeaderError as error:
                    raise BrokenArchive from error
                if header.size < 0 or header.issparse() or (header.size > _CHUNK and not header.isfile()):
                    raise BrokenArchive
                return header

        def unpack(stream: IO[bytes]) -> Chunks:
            try:
                yield from iter(partial(stream.read, io.DEFAULT_BUFFER_SIZE), b"")
            except tarfile.TarError as error:
                raise BrokenArchive from error

        empty = True
        try:
            with tarfile.open(fileobj=_ChunkFile(chunks), mode="r|", tarinfo=Header) as archive:
                while member := archive.next():
                    archive.members.clear()  # type: ignore[attr-defined]
                    if member.isfile() and not is_bystander(member.name) and (file := archive.extractfile(member)):
                        empty = False
                        yield from self._open(_inside(name, member.name), map(self._limit, unpack(file)), depth + 1)
        except (tarfile.TarError, ValueError, RecursionError) as error:
            raise BrokenArchive from error
        for _ in chunks:  # gzip's checksum comes after the end of the tar
            pass
        if empty:
            raise EmptyExport(Text("{name} is an empty archive.").format(name=name))


def _inside(archive: str, member: str) -> str:
    return f"{archive}:{''.join(character if character.isprintable() else '?' for character in member)}"


def _gunzip(chunks: Chunks) -> Chunks:
    """Unlike the gzip module, this gives up every byte before a cut."""
    inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        for packed in chunks:
            while packed:
                if inflater.eof:  # files may be joined end to end, or padded
                    if not (packed := packed.lstrip(b"\0\r\n")):
                        break
                    inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
                yield inflater.decompress(packed, _CHUNK)
                packed = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        yield inflater.flush()
    except zlib.error as error:
        raise BrokenArchive from error
    if not inflater.eof:
        raise BrokenArchive
