"""ISO 2709, the exchange format. Terminators are trusted over lengths, which exports often get wrong."""

import re
from collections.abc import Iterator, Sequence

from qa.language import Text, figure
from qa.marc import repairs
from qa.marc.assembly import Assembler
from qa.marc.batch import Piece, cut_short
from qa.marc.encodings.habit import encoding_of, with_usual_encoding
from qa.marc.lazy import LazyRecord
from qa.marc.record import Repair
from qa.marc.refusals import Unwritable
from qa.marc.shapes.directory import LONGEST_FIELD, LONGEST_RECORD, recover, sound_tags
from qa.marc.window import Window

# A leader and its directory, wherever they stand.
RECORD_START = re.compile(rb"\d{5}[A-Za-z ][A-Za-z][^\x1d-\x1f]{3}[2 ]{2}\d{5}[^\x1d-\x1f]{7}(?:[ -~]{3}\d{9})++\x1e")
_FILLER = re.compile(rb"(?:[\0-\x1d\x7f]|\xef\xbb\xbf| (?! {0,4}[a-z]{2}))*+")
_LEADER_SIZE = 24


def split(window: Window) -> Iterator[Piece]:
    return with_usual_encoding(_pieces(window), label=slice(9, 10))


def _pieces(window: Window) -> Iterator[Piece]:
    after_filler = False
    while (size := window.find(b"\x1d") + 1) > 0:
        if window.data.startswith(b"%05d" % size, window.at) and size > _LEADER_SIZE:
            yield Piece(window.offset, window.take(size), after_filler)
            after_filler = False
            yield from _sound_run(window)
        elif _skip_filler(window):
            after_filler = True
        else:
            size = _extent(window, size)
            offset, data = window.offset, window.take(size)
            if size < _LEADER_SIZE and not data[:5].isdigit() and b"\x1e" not in data:
                after_filler = True
            else:
                yield Piece(offset, data, after_filler)
                after_filler = False
    yield from _unterminated(window, after_filler)


def _sound_run(window: Window) -> list[Piece]:
    """The records already in the window whose lengths are right, which is nearly all: one loop is twice as quick."""
    data, at, origin, pieces = window.data, window.at, window.offset - window.at, []
    while _LEADER_SIZE < (size := data.find(b"\x1d", at) + 1 - at) <= LONGEST_RECORD and data.startswith(
        b"%05d" % size, at
    ):
        pieces.append(Piece(origin + at, data[at : at + size]))
        at += size
    window.at = at
    return pieces


def _skip_filler(window: Window) -> bool:
    filler = _FILLER.match(window.data, window.at)
    return bool(filler and window.take(len(filler[0])))


def _extent(window: Window, size: int) -> int:
    """The size of a record whose leader disagrees with the next terminator."""
    # A leader of six-digit length would match from its second digit.
    skip = 2 if size > LONGEST_RECORD else 1
    if following := RECORD_START.search(window.data, window.at + skip, window.at + size):
        return following.start() - window.at
    if (length := window.peek(5)).isdigit() and int(length) > size:
        whole = window.peek(int(length))
        if len(whole) == int(length) and whole.endswith(b"\x1e\x1d") and not whole.endswith(b"\x1e", 0, size - 1):
            return size if RECORD_START.search(whole, size) else len(whole)  # else the terminator was a stray one
    return size


def _unterminated(window: Window, after_filler: bool) -> Iterator[Piece]:
    after_filler |= _skip_filler(window)
    while following := RECORD_START.search(window.data, window.at + 2):
        yield Piece(window.offset, window.take(following.start() - window.at), after_filler)
    offset, rest = window.offset, window.take_rest()
    if rest:
        yield cut_short(offset, rest) if rest[:1].isdigit() or b"\x1e" in rest else Piece(offset, rest)


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    data = piece.data
    found: list[Repair] = [repairs.FILLER] if piece.after_filler else []
    bodies = data.split(b"\x1e")
    head = bodies.pop(0)
    if len(bodies) > 2 and bodies.pop() == b"\x1d" and (tags := sound_tags(head, bodies, len(data))):
        leader, numeric = head[:_LEADER_SIZE].decode("latin-1"), head[_LEADER_SIZE:].isdigit()
        encoding = piece.usual_encoding and encoding_of(piece, assembler, leader, tags, bodies)
        record = assembler.record(leader, tags, bodies, found, encoding, numeric=numeric)
        record.source, record.directory = data, head[_LEADER_SIZE:] if numeric else b""
        return record
    leader, tags, bodies, damage = recover(data)
    record = assembler.record(leader, tags, bodies, found + damage, encoding_of(piece, assembler, leader, tags, bodies))
    record.source = b"" if damage else data
    return record


def write(leader: str, tags: Sequence[str], bodies: Sequence[bytes], known: bytes = b"") -> bytes:
    """`known` are directory entries already made for the first fields."""
    directory, done = [known.decode()], len(known) // 12
    offset = int(known[-9:-5]) + int(known[-5:]) if known else 0
    for tag, body in zip(tags[done:], bodies[done:], strict=True):
        if len(tag) != 3 or not (tag.isascii() and tag.isprintable()):
            raise Unwritable(Text("ISO 2709 has no room for the tag {tag}").format(tag=repr(tag)))
        if len(body) >= LONGEST_FIELD:
            raise Unwritable(
                Text("field {tag} takes {body} bytes, and ISO 2709 allows {longest_field}").format(
                    tag=tag, body=figure(len(body) + 1), longest_field=figure(LONGEST_FIELD)
                )
            )
        directory.append(f"{tag}{len(body) + 1:04}{offset:05}")
        offset += len(body) + 1
    base = _LEADER_SIZE + 12 * len(tags) + 1
    if (size := base + offset + 1) > LONGEST_RECORD:
        raise Unwritable(
            Text("it takes {size} bytes, and ISO 2709 allows {longest_record}").format(
                size=figure(size), longest_record=figure(LONGEST_RECORD)
            )
        )
    head = f"{size:05}{leader[5:12]}{base:05}{leader[17:]}{''.join(directory)}"
    return b"\x1e".join((head.encode(), *bodies, b"\x1d"))
