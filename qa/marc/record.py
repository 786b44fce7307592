"""The record that every reader yields and every witness reads."""

import re
from collections.abc import Container, Iterable
from typing import Literal, NamedTuple

from qa.language import Text

Format = Literal["marc21", "unimarc"]

subfields_in = re.compile("\x1f([^\x1f])([^\x1f]*)").findall
"""The code and value of each subfield in the `body_of` a field."""


class Field(NamedTuple):
    """A control field has `data`; a data field has `indicators` and `subfields`. Blanks are spaces."""

    tag: str
    indicators: str = ""
    subfields: tuple[tuple[str, str], ...] = ()
    data: str = ""

    def first(self, code: str) -> str:
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code in codes]

    def __str__(self) -> str:
        """As cataloguing manuals print it: `337 ## $a audio $b s $2 rdamedia`."""
        if not self.indicators and not self.subfields:
            return f"{self.tag} {self.data.replace(' ', '#')}"
        parts = (f"${code} {value}" for code, value in self.subfields)
        return " ".join((self.tag, self.indicators.replace(" ", "#"), *parts))


def body_of(field: Field) -> str:
    """The field as ISO 2709 lays it out, without its terminator."""
    if not field.indicators and not field.subfields:
        return field.data
    return field.indicators.ljust(2) + "".join([f"\x1f{code}{value}" for code, value in field.subfields])


class Place(NamedTuple):
    """Where a record stands in an export. `number` counts from 1 within the file."""

    file: str
    number: int
    offset: int | None = None

    @property
    def text(self) -> Text:
        if self.offset is None:
            return Text("{file}, record {number}").format(file=self.file, number=self.number)
        return Text("{file}, record {number}, byte {offset}").format(**self._asdict())

    def __str__(self) -> str:
        return self.text.en


class Repair(NamedTuple):
    """Something wrong that the reader read past. Each `kind` becomes a finding."""

    kind: str
    tag: str
    detail: Text


class Record:
    """A record held as decoded fields. Readers subclass it to decode only the fields that are asked for.

    `oai` is the identifier in the OAI-PMH header that the record came under; `original` is the record as it was read,
    where this one is an edited copy. `holdings` are the holdings records that followed it in the export: they are
    evidence about it, and never written with it, for each is an entry of its own. `suppressed` says that the
    export's envelope hides it from the public.
    """

    __slots__ = ("_fields", "format", "holdings", "leader", "oai", "original", "place", "repairs", "suppressed", "tags")

    def __init__(
        self,
        leader: str,
        fields: Iterable[Field],
        *,
        format: Format = "marc21",
        place: Place | None = None,
        repairs: tuple[Repair, ...] = (),
    ) -> None:
        self.leader = leader
        self._fields = tuple(fields)
        self.format = format
        self.place = place
        self.repairs = repairs
        self.tags = tuple(field.tag for field in self._fields)
        self.oai = ""
        self.suppressed = False
        self.holdings: tuple[Record, ...] = ()
        self.original: Record | None = None

    def with_fields(self, leader: str, fields: Iterable[Field]) -> "Record":
        """An edited copy. Writers keep the original bytes of the fields that it shares with this record."""
        copy = Record(leader, fields, format=self.format, place=self.place, repairs=self.repairs)
        copy.oai, copy.holdings, copy.original = self.oai, self.holdings, self.original or self
        copy.suppressed = self.suppressed
        return copy

    def has(self, tag: str) -> bool:
        return tag in self.tags

    def first(self, tag: str) -> Field | None:
        return self._fields[self.tags.index(tag)] if tag in self.tags else None

    def all_fields(self) -> tuple[Field, ...]:
        return self._fields

    def fields(self, *tags: str) -> list[Field]:
        """The fields with these tags, in record order."""
        return [field for field in self._fields if field.tag in tags]

    def texts(self, tags: Container[str]) -> list[tuple[str, str]]:
        """The tag and `body_of` each field with one of these tags."""
        return [(field.tag, body_of(field)) for field in self._fields if field.tag in tags]

    def text(self, tag: str) -> str:
        """`body_of` the first such field, or "" without one."""
        field = self.first(tag)
        return body_of(field) if field else ""

    def control(self, tag: str) -> str:
        """The data of the first such control field, or "" without one."""
        field = self.first(tag)
        return field.data if field else ""


class Unreadable(NamedTuple):
    """Bytes that could not be made into a record. `truncated` means that the export itself ends early."""

    place: Place
    reason: Text
    data: bytes
    truncated: bool = False


class Deletion(NamedTuple):
    """A deletion that comes without a record, such as an OAI-PMH header.

    It deletes the record that was harvested under the identifier `oai`, or else the record with this `id`.
    """

    place: Place
    id: str
    oai: str = ""


Entry = Record | Unreadable | Deletion
