"""Reading exports as a stream. Every record becomes an entry: a `Record`, an `Unreadable` or a `Deletion`."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.assembly import Assembler
from qa.marc.batch import Batch, Piece, Shape, cut_short
from qa.marc.containers import STANDARD_INPUT, BrokenArchive, Chunks, Paths, export_files, peek, streams
from qa.marc.holdings import MOST_HOLDINGS, is_holdings, with_holdings
from qa.marc.identity import Identity
from qa.marc.lazy import LazyRecord
from qa.marc.recognition import HEAD, as_utf8, shape_of, wide_encoding
from qa.marc.record import Deletion, Entry, Place, Unreadable
from qa.marc.refusals import Damaged, EmptyExport
from qa.marc.settings import DEFAULTS, InputSettings
from qa.marc.window import Window

_BATCH_BYTES = 4 << 20
_MOST_BYTES = 64 << 20  # of a batch that runs on for the holdings of its last record
_BROKEN_ARCHIVE = Text("The compressed file is cut short or damaged: the export is incomplete.")


class _ShapeModule(Protocol):
    def split(self, window: Window) -> Iterator[Piece]: ...
    def parse(self, piece: Piece, assembler: Assembler) -> LazyRecord: ...


def _module(shape: Shape) -> _ShapeModule:
    return cast(_ShapeModule, import_module(f"qa.marc.shapes.{shape}"))


def entries(paths: Paths, settings: InputSettings = DEFAULTS, *, allow_empty: bool = False) -> Iterator[Entry]:
    """The entries of files, folders, or `-` for standard input, in order."""
    for batch in batches(paths, settings, 100, allow_empty=allow_empty):
        yield from parse(batch, settings)


def batches(
    paths: Paths,
    settings: InputSettings = DEFAULTS,
    size: int = 500,
    *,
    allow_empty: bool = False,
    progress: Callable[[int], object] | None = None,
) -> Iterator[Batch]:
    """Cut the exports into batches of `size` entries, and more only to keep a record with the holdings that follow it.

    `progress` is told each number of bytes read from disk. An empty file or folder is refused unless `allow_empty`.
    """
    given = [paths] if isinstance(paths, str | Path) else list(paths)
    for path, files in [(path, export_files(path)) for path in given]:
        if not files and not allow_empty:
            raise EmptyExport(Text("{path} is an empty folder.").format(path=path))
        for file in files:
            try:
                for name, chunks in streams(file, settings, progress):
                    yield from _Stream(name, settings).batches(chunks, size, allow_empty)
            except BrokenArchive as broken:
                if not broken.reported:
                    name = STANDARD_INPUT if str(file) == "-" else str(file)
                    yield Batch(name, "iso2709", 1, [cut_short(None, reason=_BROKEN_ARCHIVE)])
            except EmptyExport:
                if not allow_empty:
                    raise


def parse(batch: Batch, settings: InputSettings = DEFAULTS) -> Iterator[Entry]:
    """One entry for each piece of the batch."""
    return with_holdings(_parsed(batch, settings), settings)


def _parsed(batch: Batch, settings: InputSettings) -> Iterator[Entry]:
    parse_piece, assembler = _module(batch.shape).parse, Assembler(settings, batch.shape)
    for number, piece in enumerate(batch.pieces, batch.first):
        place = Place(batch.file, number, piece.offset)
        if piece.fault:
            yield Unreadable(place, piece.fault, piece.data, piece.truncated)
        elif piece.deleted:
            yield Deletion(place, Identity(settings).from_oai(piece.oai), piece.oai)
        else:
            try:
                record = parse_piece(piece, assembler)
            except Damaged as damage:
                yield Unreadable(place, damage.reason, piece.data)
            else:
                record.place, record.oai = place, piece.oai
                yield record


class _Stream:
    """One plain file, or one member of an archive."""

    def __init__(self, name: str, settings: InputSettings) -> None:
        self._name = name
        self._settings = settings
        self._broken: BrokenArchive | None = None

    def batches(self, chunks: Chunks, size: int, allow_empty: bool) -> Iterator[Batch]:
        head, chunks = peek(self._until_broken(chunks), HEAD)
        if wide := wide_encoding(head):
            head, chunks = peek(as_utf8(chunks, wide), HEAD)
        try:
            shape = shape_of(self._name, head)
        except Area0Error as refusal:
            if self._broken:
                raise self._broken from None
            if allow_empty and isinstance(refusal, EmptyExport):
                return
            raise
        window = Window(self._name, chunks, self._settings)
        if window.peek(len(BOM_UTF8)) == BOM_UTF8:
            window.take(len(BOM_UTF8))
        first, held, beyond, piece = 1, 0, 0, None
        pieces: list[Piece] = []
        for piece in _module(shape).split(window):
            if len(pieces) >= size or held > _BATCH_BYTES:
                if beyond < MOST_HOLDINGS and held < _MOST_BYTES and self._is_holdings(shape, piece):
                    beyond += 1
                else:
                    yield self._batch(shape, first, pieces, wide)
                    first, held, beyond, pieces = first + len(pieces), 0, 0, []
            pieces.append(piece)
            held += len(piece.data)
        if self._broken and not (piece and piece.truncated):
            pieces.append(cut_short(window.offset, reason=_BROKEN_ARCHIVE))
        if pieces:
            yield self._batch(shape, first, pieces, wide)
        if self._broken:
            self._broken.reported = True
            raise self._broken

    def _is_holdings(self, shape: Shape, piece: Piece) -> bool:
        return any(map(is_holdings, _parsed(Batch(self._name, shape, 1, [piece]), self._settings)))

    def _until_broken(self, chunks: Chunks) -> Chunks:
        try:
            yield from chunks
        except BrokenArchive as broken:
            self._broken = broken

    def _batch(self, shape: Shape, first: int, pieces: list[Piece], wide: str) -> Batch:
        for piece in pieces if wide else ():
            piece.offset = None  # it would count the bytes of another encoding
        return Batch(self._name, shape, first, pieces)
