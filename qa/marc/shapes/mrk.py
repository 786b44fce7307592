r"""MarcEdit's mnemonic text: `=336  \\$atext$btxt$2rdacontent`."""

import re
from collections.abc import Iterator, Sequence

from qa.language import Text
from qa.marc import repairs
from qa.marc.assembly import Assembler
from qa.marc.batch import Piece
from qa.marc.encodings.codec import decode
from qa.marc.encodings.detection import detect
from qa.marc.encodings.habit import encoding_of
from qa.marc.encodings.names import MARC8, UTF8
from qa.marc.lazy import LazyRecord, is_control
from qa.marc.record import Repair
from qa.marc.refusals import Unwritable
from qa.marc.shapes import mnemonics
from qa.marc.shapes.lines import BLANK, leader_of, lines_of, not_a_record, split_lines
from qa.marc.shapes.text import Layout
from qa.marc.window import Window

# Two spaces follow the tag; editors make them one, a tab, or no-break spaces.
_FIELD = re.compile(rb"[ \t]*=(\w{3})(?:(?: |\xc2?\xa0){1,2}|\t|$)(.*)", re.DOTALL)
_PADDED = re.compile(rb"=LDR  \S.{23}([ \t]+)[\r\n]")
_LEADER_TAGS = (b"LDR", b"000")
_TITLE = re.compile(rb"^=2(?:45|00) ", re.MULTILINE)
_CONTROL_CHARACTERS = dict.fromkeys(range(0x1F), " ")


def split(window: Window) -> Iterator[Piece]:
    last, has_leader = b"", False

    def starts_record(line: bytes, after_blank: bool) -> bool:
        nonlocal last, has_leader
        tag = field[1] if (field := _FIELD.match(line.rstrip(b"\r\n"))) else b""
        if tag in _LEADER_TAGS:
            starts = has_leader or after_blank or not last
        else:  # a blank line within a record does not end it, but a record may have lost its leader
            starts = after_blank and (not last or (tag < b"010" <= last and tag in (b"", b"001")))
        has_leader = tag in _LEADER_TAGS or (has_leader and not starts)
        last = b"000" if tag in _LEADER_TAGS else tag or (b"" if starts else last)
        return starts

    return split_lines(window, starts_record, _looks_whole)


def _looks_whole(previous: bytes, last: bytes) -> bool:
    """The format has no end mark. The leader's length tells, where the record before shows that lengths are kept."""
    final = lines_of(last)[-1] if lines_of(last) else b""
    if final.startswith(b"=") and len(final) < 9:
        return False
    shortfall = _shortfall(last)
    if shortfall is not None and shortfall > 0 and _shortfall(previous) == 0:
        return False
    return not previous or bool(_TITLE.search(last)) or not _TITLE.search(previous) or last[11:12] == b"d"


def _shortfall(data: bytes) -> int | None:
    """How many bytes the record lacks of the length in its leader."""
    if not (length := data[6:11]).isdigit():
        return None
    # In ISO 2709 the leader and two terminators take 26 bytes, and a field 13 besides its data. Its line takes 6.
    return int(length) - 26 - sum(len(mnemonics.as_marc8(line)) + 7 for line in lines_of(data)[1:])


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    leader, tags, bodies = "", list[str](), list[bytes]()
    found: list[Repair] = []
    # A space at the end of a line is data, unless the leader's line shows that something padded them all.
    padding = found_padding[1] if (found_padding := _PADDED.match(piece.data)) else b""
    for line in lines_of(piece.data):
        if padding:
            line = line.removesuffix(padding) if line[1:4] in (b"006", b"007", b"008") else line.rstrip()
        if not (field := _FIELD.match(line)):
            if not tags:
                raise not_a_record()
            bodies[-1] += b" " + line.strip(BLANK).replace(b"$", b"\x1f")
            found.append(repairs.at(repairs.LOOSE_LINE, tags[-1]))
        elif field[1] in _LEADER_TAGS:
            leader = leader_of(field[2].replace(b"\\", b" "))
        else:
            tags.append(field[1].decode())
            bodies.append(_body(tags[-1], field[2]))
    encoding = ""
    if b"{" in piece.data:
        bodies, encoding = _spell_out(bodies, piece, assembler)
    record = assembler.record(
        leader, tuple(tags), bodies, found, encoding or encoding_of(piece, assembler, leader, tags, bodies)
    )
    if encoding == MARC8:  # mnemonics are plain ASCII, which no Leader/09 contradicts
        record.repairs = tuple(repair for repair in record.repairs if repair.kind != "encoding-label")
    if not found and piece.data.decode(errors="replace").encode() == piece.data and piece.data[:1] == b"=":
        record.source = piece.data if piece.data.endswith((b"\n", b"\r")) else piece.data + b"\n"
    return record


def _body(tag: str, text: bytes) -> bytes:
    if text[2:3] != b"$" and (tag < "010" or not (tag.isdigit() or b"$" in text)):
        return text.replace(b"\\", b" ")
    indicators, mark, subfields = text.partition(b"$")
    if mark and len(indicators) > 2 and len(indicators.strip()) <= 2:  # spaces typed around the indicators
        indicators = indicators.strip() or b"  "
    return indicators[:2].replace(b"\\", b" ") + indicators[2:] + (mark + subfields).replace(b"$", b"\x1f")


def _spell_out(bodies: list[bytes], piece: Piece, assembler: Assembler) -> tuple[list[bytes], str]:
    """Replace the mnemonics. Also gives the encoding, where that settles it."""
    replaced = [mnemonics.as_marc8(body) for body in bodies]
    before, after = b"".join(bodies), b"".join(replaced)
    if _high_bytes(after) == _high_bytes(before) and b"{esc}" not in piece.data:
        return replaced, ""  # they all stood for ASCII, as {dollar} does
    if piece.data.isascii():
        return replaced, MARC8
    encoding = assembler.override or detect(before, UTF8, "marc21", piece.usual_encoding)
    return [mnemonics.as_unicode(decode(body, encoding)).encode() for body in bodies], UTF8


def _high_bytes(data: bytes) -> int:
    return len(data) - len(data.decode("ascii", "ignore"))


def _line(tag: str, body: bytes) -> str:
    text = mnemonics.escape(body.decode().translate(_CONTROL_CHARACTERS))
    if is_control(tag, body):
        return f"={tag}  " + re.sub("[ \x1f]", r"\\", text)
    indicators = body[:2].decode(errors="replace").replace(" ", "\\")
    return f"={tag}  {indicators}" + "".join(f"${part}" for part in text.split("\x1f")[1:])


def line_end(source: bytes) -> bytes:
    return b"\r\n" if source.endswith(b"\r\n") else b"\n"


def layout(source: bytes) -> Layout | None:
    parts = [line for line in source.splitlines(keepends=True) if line.strip(BLANK)]
    if parts[0][1:4] not in _LEADER_TAGS:
        return None
    end = line_end(source)
    return Layout(
        b"", parts, b"", lambda leader: f"=LDR  {leader}".encode() + end, lambda *field: _line(*field).encode() + end
    )


def write(leader: str, tags: Sequence[str], bodies: Sequence[bytes]) -> bytes:
    if odd := [tag for tag in tags if not re.fullmatch(r"\w{3}", tag, re.ASCII) or tag.encode() in _LEADER_TAGS]:
        raise Unwritable(Text("a .mrk file cannot hold the tag {odd}").format(odd=repr(odd[0])))
    return "\n".join((f"=LDR  {leader}", *map(_line, tags, bodies), "")).encode()
