"""The record that readers yield: fields stay bytes until they are asked for."""

import re
from collections.abc import Callable, Container, Sequence
from functools import lru_cache
from unicodedata import is_normalized, normalize

from qa.marc.batch import Shape
from qa.marc.encodings.codec import decode
from qa.marc.encodings.names import UTF8
from qa.marc.record import Field, Format, Record, Repair, subfields_in
from qa.marc.record import body_of as body_of

BLANK_MARKS = "#^\\"
BLANKS = str.maketrans(BLANK_MARKS, "   ")
CODED_TAGS = ("006", "007", "008")

_CONTROLS = dict.fromkeys((*range(0x1F), 0x7F), " ")
_tag_set: Callable[[tuple[str, ...]], frozenset[str]] = lru_cache(maxsize=512)(frozenset)


def is_control(tag: str, body: bytes) -> bool:
    if tag.isdigit():
        return tag < "010" and body[2:3] != b"\x1f"
    return b"\x1f" not in body


def decode_field(tag: str, body: bytes, encoding: str, format: Format) -> Field:
    """Makes a well-formed field of any bytes."""
    text = decode(body, encoding).translate(_CONTROLS)
    if is_control(tag, body):
        text = normalize("NFC", text.replace("\x1f", " "))
        return Field(tag, data=text.translate(BLANKS) if tag in CODED_TAGS else text)
    indicators = text.partition("\x1f")[0]
    subfields = subfields_in(text)
    if len(indicators) > 2:
        start = 2 if re.match(r"[\d #^\\]{2}", indicators) else 0
        if loose := indicators[start:].strip():
            subfields.insert(0, ("a", loose))
        indicators = indicators[:start]
    if format == "unimarc" and tag.startswith("1"):
        subfields = [(code, value.replace("#", " ")) for code, value in subfields]
    # Each value is normalised alone, or a stray diacritic would join the subfield code.
    values = tuple((code, normalize("NFC", value)) for code, value in subfields)
    return Field(tag, indicators.translate(BLANKS).ljust(2), values)


class LazyRecord(Record):
    """Every shape is read into this: tags, and each field's bytes as ISO 2709 lays them out.

    `regular` promises that the ASCII fields need no mending. `written_leader` still has any marks for blanks.
    `source` is the record as it stood in the export, where that was sound enough to write out again.
    `directory` has the ISO 2709 entries of its first fields, as far as they are known to be right.
    """

    __slots__ = ("bodies", "directory", "encoding", "regular", "shape", "source", "written_leader")

    def __init__(
        self,
        written_leader: str,
        leader: str,
        tags: tuple[str, ...],
        bodies: Sequence[bytes],
        encoding: str,
        format: Format,
        shape: Shape | None,
        regular: bool,
        repairs: tuple[Repair, ...],
    ) -> None:
        self.written_leader = written_leader
        self.leader = leader
        self.tags = tags
        self.bodies = bodies
        self.encoding = encoding
        self.format = format
        self.shape = shape
        self.regular = regular
        self.repairs = repairs
        self.source = self.directory = b""
        self.oai = ""
        self.suppressed = False
        self.place = self.original = None
        self._fields = self.holdings = ()

    def with_body(self, at: int, tag: str, body: bytes) -> "LazyRecord":
        """An edited copy with one more field, well formed and in this record's encoding. Nothing is decoded."""
        tags, bodies = list(self.tags), list(self.bodies)
        tags.insert(at, tag)
        bodies.insert(at, body)
        leaders = self.written_leader, self.leader
        copy = LazyRecord(*leaders, tuple(tags), bodies, self.encoding, self.format, None, self.regular, self.repairs)
        copy.oai, copy.holdings, copy.original = self.oai, self.holdings, self.original or self
        copy.directory = self.directory[: 12 * at]
        copy.place, copy.suppressed = self.place, self.suppressed
        return copy

    def _field(self, tag: str, body: bytes) -> Field:
        if self.regular and body.isascii():
            text = body.decode()
            if text[2:3] == "\x1f":
                return Field(tag, text[:2], tuple(subfields_in(text)))
            if tag < "010":
                return Field(tag, data=text)
        elif self.regular and self.encoding == UTF8 and body[2:3] == b"\x1f":
            text = body.decode()
            values = [(code, normalize("NFC", value)) for code, value in subfields_in(text)]
            return Field(tag, text[:2], tuple(values))
        return decode_field(tag, body, self.encoding, self.format)

    def all_fields(self) -> tuple[Field, ...]:
        if not self._fields:
            self._fields = tuple(map(self._field, self.tags, self.bodies))
        return self._fields

    def fields(self, *tags: str) -> list[Field]:
        if len(tags) == 1 and tags[0] not in self.tags:
            return []
        wanted, bodies = _tag_set(tags), self.bodies
        if self._fields:
            return [field for field in self._fields if field[0] in wanted]
        return [self._field(tag, bodies[at]) for at, tag in enumerate(self.tags) if tag in wanted]

    def first(self, tag: str) -> Field | None:
        return self._field(tag, self.bodies[self.tags.index(tag)]) if tag in self.tags else None

    def texts(self, tags: Container[str]) -> list[tuple[str, str]]:
        regular = self.regular
        return [
            (tag, body.decode() if regular and body.isascii() else self._text(tag, body))
            for tag, body in zip(self.tags, self.bodies)  # noqa: B905
            if tag in tags
        ]

    def _text(self, tag: str, body: bytes) -> str:
        if self.regular and self.encoding == UTF8 and is_normalized("NFC", text := body.decode()):
            return text
        return body_of(self._field(tag, body))

    def text(self, tag: str) -> str:
        if tag not in self.tags:
            return ""
        body = self.bodies[self.tags.index(tag)]
        return body.decode() if self.regular and body.isascii() else self._text(tag, body)

    def control(self, tag: str) -> str:
        if tag not in self.tags:
            return ""
        body = self.bodies[self.tags.index(tag)]
        if self.regular and tag < "010" and body.isascii() and 0x1F not in body:
            return body.decode()
        return self._field(tag, body).data
