"""SirsiDynix Symphony flat: `.245. 00|aTitle`, wrapped at 80 columns, each record after a boundary line."""

import re
from collections.abc import Iterator

from qa.marc.assembly import Assembler
from qa.marc.batch import Piece
from qa.marc.encodings.habit import encoding_of
from qa.marc.lazy import LazyRecord
from qa.marc.shapes.lines import leader_of, lines_of, not_a_record, split_lines
from qa.marc.window import Window

_BOUNDARY = b"*** DOCUMENT BOUNDARY ***"
_FIELD = re.compile(rb"\.([0-9A-Z]{3,4})\.(?: (.*))?", re.DOTALL)
_WIDTH = 79


def split(window: Window) -> Iterator[Piece]:
    has_leader = False

    def starts_record(line: bytes, after_blank: bool) -> bool:
        nonlocal has_leader
        is_leader = line.startswith(b".000. ")
        starts = line.startswith(_BOUNDARY) or (is_leader and has_leader)
        has_leader = is_leader or (has_leader and not starts)
        return starts

    return split_lines(window, starts_record, lambda _, last: bool(re.search(rb"[\r\n]\.2(?:45|00)\. ", last)))


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    fields: list[list[bytes]] = []
    above = b""
    for line in lines_of(piece.data):
        if field := _FIELD.fullmatch(line):
            fields.append([field[1], field[2] or b""])
        elif fields:
            # Lines break at a space, which is dropped, or before a subfield, or within a word too long for a line.
            joined = line.startswith(b"|") or above.endswith(b" ") or (len(above) >= _WIDTH and b" " not in above[8:])
            fields[-1][1] += line if joined else b" " + line
        elif not line.startswith((_BOUNDARY, b"FORM=")):
            raise not_a_record()
        above = line
    leader, tags, bodies = "", [], []
    for tag, text in fields:
        if tag == b"000":
            leader = _leader(text.removeprefix(b"|a"))
        else:
            tags.append(tag.decode())
            bodies.append(text.removeprefix(b"|a") if tag < b"010" else _body(text))
    return assembler.record(leader, tuple(tags), bodies, [], encoding_of(piece, assembler, leader, tags, bodies))


def _body(text: bytes) -> bytes:
    if text.startswith(b"|"):
        text = b"  " + text
    elif text[2:3] not in b"|":
        text = text[:2] + b"|a" + text[2:]  # Symphony leaves a first $a unwritten
    return text.replace(b"|", b"\x1f")


def _leader(text: bytes) -> str:
    """Symphony keeps eight codes: Leader/06, /07, /17, /18, one of its own, /05, /08 and /09."""
    if len(text.rstrip()) > 12:
        return leader_of(text)
    codes = text.decode("latin-1").ljust(8)
    return f"00000{codes[5]}{codes[:2]}{codes[6:8]}2200000{codes[2:4]} 4500"
