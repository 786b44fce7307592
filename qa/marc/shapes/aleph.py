"""Aleph sequential: `000000002 24510 L $$aTitle`, with the system number on every line."""

import re
from collections.abc import Iterator

from qa.marc import repairs
from qa.marc.assembly import Assembler
from qa.marc.batch import Piece
from qa.marc.encodings.habit import encoding_of
from qa.marc.lazy import CODED_TAGS, LazyRecord
from qa.marc.record import Repair
from qa.marc.shapes.lines import leader_of, lines_of, not_a_record, split_lines
from qa.marc.window import Window

_FIELD = re.compile(rb"(\d{9}) ([!-~]{3})(..) [A-Z](?: (.*))?", re.DOTALL)
# Aleph splits a long field: $$9^ goes on with a new subfield, $$9^^ with the same one.
_CONTINUED = re.compile(rb"\$\$9\^(?:\^\$\$.|(?=\$\$))")
_TITLE_OR_DELETION = re.compile(rb"^\d{9} (?:245|200|DEL)", re.MULTILINE)


def split(window: Window) -> Iterator[Piece]:
    number, has_leader = b"", False

    def starts_record(line: bytes, after_blank: bool) -> bool:
        nonlocal number, has_leader
        if not (field := _FIELD.match(line)):
            return False
        starts = field[1] != number or (has_leader and field[2] == b"LDR")
        number, has_leader = field[1], field[2] == b"LDR" or (has_leader and not starts)
        return starts

    return split_lines(window, starts_record, _looks_whole)


def _looks_whole(previous: bytes, last: bytes) -> bool:
    return bool(_TITLE_OR_DELETION.search(last) and _FIELD.match(lines_of(last)[-1]))


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    number, leader, tags, bodies = b"", "", list[str](), list[bytes]()
    found: list[Repair] = []
    for line in lines_of(piece.data):
        if not (field := _FIELD.fullmatch(line)):
            if not tags:
                raise not_a_record()
            bodies[-1] += b" " + line.replace(b"$$", b"\x1f")
            found.append(repairs.at(repairs.LOOSE_LINE, tags[-1]))
            continue
        number, tag, text = field[1], field[2].decode(), field[4] or b""
        if tag == "LDR":
            leader = leader_of(text.replace(b"^", b" "))
        elif tags[-1:] == [tag] and (mark := _CONTINUED.match(text)):
            bodies[-1] += (b" " if b"^^" in mark[0] else b"") + text[mark.end() :].replace(b"$$", b"\x1f")
        else:
            tags.append(tag)
            if text.startswith(b"$$") or (tag.isdigit() and tag >= "010"):
                bodies.append(field[3] + re.sub(rb"\$\$(?!\$)", b"\x1f", text))
            else:
                bodies.append(text.replace(b"^", b" ") if tag in CODED_TAGS or tag == "001" else text)
    if number and "001" not in tags:
        tags.insert(0, "001")
        bodies.insert(0, number)
    return assembler.record(leader, tuple(tags), bodies, found, encoding_of(piece, assembler, leader, tags, bodies))
