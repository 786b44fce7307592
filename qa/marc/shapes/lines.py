"""Cutting records out of the shapes that have one field to a line."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator

from qa.language import Text
from qa.marc.batch import Piece, cut_short
from qa.marc.encodings.habit import with_usual_encoding
from qa.marc.refusals import Damaged
from qa.marc.window import Window

BLANK = b" \t\r\n\0\x1a"
_BREAKS_OFF = Text("The last record breaks off in the middle of a line: the export is incomplete.")
_LINE_END = re.compile(rb"\r\n?|\n")

# Is told each line that is not blank, and whether a blank one came before it.
Boundary = Callable[[bytes, bool], bool]
# Is told the last record but one and the last record, when the file lacks a final line end.
Completeness = Callable[[bytes, bytes], bool]


def split_lines(window: Window, starts_record: Boundary, looks_whole: Completeness) -> Iterator[Piece]:
    return with_usual_encoding(_pieces(window, starts_record, looks_whole))


def _pieces(window: Window, starts_record: Boundary, looks_whole: Completeness) -> Iterator[Piece]:
    size = kept = 0  # of the record so far, with and without the blank lines after it
    previous = b""
    while line := _line(window, size):
        if line.strip(BLANK):
            if starts_record(line.removeprefix(BOM_UTF8), kept < size) and kept:
                offset, previous = window.offset, window.take(size)[:kept]
                yield Piece(offset, previous)
                size = 0
            size = kept = size + len(line)
        elif kept:
            size += len(line)
        else:
            window.take(len(line))
    if kept:
        offset, data = window.offset, window.take(size)[:kept]
        whole = data.rstrip(b"\x1a").endswith((b"\n", b"\r")) or looks_whole(previous, data)
        yield Piece(offset, data) if whole else cut_short(offset, data, _BREAKS_OFF)


def _line(window: Window, skip: int) -> bytes:
    while True:
        end = _LINE_END.search(window.data, window.at + skip)
        if end and end.end() < len(window.data):  # at the very end, a CR may yet be followed by LF
            return window.data[window.at + skip : end.end()]
        if not window.more():
            return window.data[window.at + skip :]


def lines_of(data: bytes) -> list[bytes]:
    return [line for line in data.removeprefix(BOM_UTF8).rstrip(b"\x1a").splitlines() if line.strip(BLANK)]


def leader_of(data: bytes) -> str:
    """Editors add and trim blanks at the end of a line, and UNIMARC's leader ends in one."""
    leader = data.decode("latin-1").rstrip()
    return leader.ljust(24) if len(leader) == 23 and leader.endswith("450") else leader


def not_a_record() -> Damaged:
    return Damaged(Text("These lines are not the fields of a record."))
