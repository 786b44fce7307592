"""Places in a record as settings name them: `001`, `999$c`, `999ff$i` (with indicators), `942$n=1`, `LDR/05=d`."""

import re
from typing import NamedTuple

from qa.language import Text
from qa.marc.record import Field, Record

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
            raise ValueError(
                Text('"{text}" names no place in a record. Write it like "001", "999$c" or "942$n=1"').format(text=text)
            )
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
            raise ValueError(Text('"{text}" must name a subfield, such as "942$c"').format(text=text))
        return marker

    def __str__(self) -> str:
        position = "" if self.position is None else f"/{self.position:02}"
        place = self.tag + self.indicators.replace(" ", "#") + (f"${self.code}" if self.code else position)
        return place if self.value is None else f"{place}={self.value}"

    def texts(self, record: Record) -> list[str]:
        """What the record has in this place, without surrounding blanks."""
        if self.tag == "LDR":
            return self._trimmed([record.leader])
        if not record.has(self.tag):
            return []
        return [text for field in record.fields(self.tag) for text in self.texts_in(field)]

    def texts_in(self, field: Field) -> list[str]:
        """The same for one field with this tag."""
        if not self.code:
            return self._trimmed([field.data or " ".join(value for _, value in field.subfields)])
        return self._trimmed(field.values(self.code)) if field.indicators.startswith(self.indicators) else []

    def _trimmed(self, texts: list[str]) -> list[str]:
        if self.position is not None:
            texts = [text[self.position : self.position + len(self.value or " ")] for text in texts]
        return [text.strip() for text in texts if text.strip()]

    def matches(self, record: Record) -> bool:
        return self._among(self.texts(record))

    def matches_field(self, field: Field) -> bool:
        return self._among(self.texts_in(field))

    def _among(self, texts: list[str]) -> bool:
        return any(self.value in (None, text.casefold()) for text in texts)
