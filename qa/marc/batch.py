"""Records cut from a file but not yet parsed, in a form that can be sent to another process."""

from typing import Any, Literal

import msgspec

from qa.language import Text

Shape = Literal["iso2709", "marcxml", "marcjson", "mrk", "aleph", "symphony"]

_ENDS_EARLY = Text("The file ends early: the export is incomplete.")


class Piece(msgspec.Struct, array_like=True, gc=False):
    """The bytes of one entry. `fault` is set where it is already known to be unreadable."""

    offset: int | None
    data: bytes
    after_filler: bool = False
    oai: str = ""
    deleted: bool = False
    declared_encoding: str = ""
    fault: Text | None = None
    truncated: bool = False
    suppressed: bool = False
    usual_encoding: str = ""  # of the file's other records, for one whose own bytes leave it open


def cut_short(offset: int | None, data: bytes = b"", reason: Text = _ENDS_EARLY) -> Piece:
    return Piece(offset, data, fault=reason, truncated=True)


class Batch(msgspec.Struct, array_like=True):
    """Consecutive pieces of one file. `first` is the number of the first, counted from 1."""

    file: str
    shape: Shape
    first: int
    pieces: list[Piece]

    @property
    def truncated(self) -> bool:
        return any(piece.truncated for piece in self.pieces)

    def __reduce__(self) -> tuple[Any, ...]:
        """The pieces go as columns: pickle would reduce and rebuild each by itself."""
        columns = zip(*map(msgspec.structs.astuple, self.pieces), strict=True)
        return _unpickled, (self.file, self.shape, self.first, *columns)


def _unpickled(file: str, shape: Shape, first: int, *columns: tuple[Any, ...]) -> Batch:
    return Batch(file, shape, first, list(map(Piece, *columns)) if columns else [])
