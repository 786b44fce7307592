"""Places in a record as settings name them: `001`, `999$c`, `999ff$i` (with indicators), `942$n=1`, `LDR/05=d`."""

import re
from typing import NamedTuple

from qa.marc.record import Record

_SYNTAX = re.compile(r"\s*([0-9A-Za-z]{3})\s*([0-9a-z#]{2}(?=\s*\$))?\s*(?:\$\s*(\w)|/(\d{1,2}))?\s*(?:=(.+))?")


class Marker(NamedTuple):
    tag: str
    indicators: str
    code: str
    position: int | None
    value: str | None

    @classmethod
    def parse(cls, text: str) -> "Marker":
        if not (found := _SYNTAX.fullmatch(text)):
            raise ValueError(f'"{text}" names no place in a record. Write it like "001", "999$c" or "942$n=1"')
        tag, indicators, code, position, value = found.groups("")
        return cls(
            tag,
            indicators.replace("#", " "),
            code,
            int(position) if position else None,
            value.strip().casefold() or None,
        )

    @classmethod
    def parse_subfield(cls, text: str) -> "Marker":
        marker = cls.parse(text)
        if not marker.code or marker.value is not None or marker.tag == "LDR" or marker.tag.startswith("00"):
            raise ValueError(f'"{text}" must name a subfield, such as "942$c"')
        return marker

    def texts(self, record: Record) -> list[str]:
        """What the record has in this place, without surrounding blanks."""
        if self.tag == "LDR":
            texts = [record.leader]
        elif not record.has(self.tag):
            return []
        elif self.code:
            fields = (field for field in record.fields(self.tag) if field.indicators.startswith(self.indicators))
            texts = [value for field in fields for value in field.values(self.code)]
        else:
            texts = [field.data or " ".join(value for _, value in field.subfields) for field in record.fields(self.tag)]
        if self.position is not None:
            texts = [text[self.position : self.position + len(self.value or " ")] for text in texts]
        return [text.strip() for text in texts if text.strip()]

    def matches(self, record: Record) -> bool:
        return any(self.value in (None, text.casefold()) for text in self.texts(record))
