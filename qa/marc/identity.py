"""Which record this is, and whether it belongs in the catalogue."""

import re
from hashlib import blake2b
from typing import Literal, NamedTuple

import msgspec

from qa.language import Text, verbatim
from qa.marc.markers import Marker
from qa.marc.record import Record
from qa.marc.settings import DEFAULTS, InputSettings


class Disposition(NamedTuple):
    status: Literal["bibliographic", "deleted", "skipped"]
    why: Literal["", "deleted", "suppressed", "holdings", "authority", "other"]
    reason: Text

    @property
    def withdraws(self) -> bool:
        """Whether the id leaves the catalogue. Holdings may share an id with a record that stays."""
        return self.why in ("deleted", "suppressed")


BIBLIOGRAPHIC = Disposition("bibliographic", "", verbatim(""))
DELETED = Disposition("deleted", "deleted", Text("marked as deleted"))
SUPPRESSED = Disposition("skipped", "suppressed", Text("hidden from the public"))
HOLDINGS = Disposition("skipped", "holdings", Text("a holdings record"))
AUTHORITY = Disposition("skipped", "authority", Text("an authority record"))
OTHER = Disposition(
    "skipped",
    "other",
    Text("a classification or community information record"),
)

_BY_TYPE_OF_RECORD = dict.fromkeys("uvxy", HOLDINGS) | {"z": AUTHORITY, "w": OTHER, "q": OTHER}


class Identity:
    def __init__(self, settings: InputSettings = DEFAULTS) -> None:
        self._place = Marker.parse(settings.id_field)
        self._qualifier = Marker.parse(settings.id_qualifier) if settings.id_qualifier else None
        self._oai_id = re.compile(settings.oai_id_pattern)
        self._markers = [(Marker.parse(text), DELETED) for text in settings.deleted_when]
        self._markers += [(Marker.parse(text), SUPPRESSED) for text in settings.suppressed_when]

    def id(self, record: Record) -> str:
        """Never empty: a record without an id goes by its OAI-PMH header, or else by a digest of its fields."""
        return self.recorded_id(record) or self.from_oai(record.oai) or _stand_in(record)

    def recorded_id(self, record: Record) -> str:
        id = _text_at(self._place, record)
        qualifier = _text_at(self._qualifier, record) if self._qualifier and id else ""
        return f"({qualifier}){id}" if qualifier else id

    def from_oai(self, identifier: str) -> str:
        found = self._oai_id.search(identifier)
        return (found and found[1]) or identifier

    def disposition(self, record: Record) -> Disposition:
        if other := _BY_TYPE_OF_RECORD.get(record.leader[6:7]):
            # UNIMARC gives x and y to both authorities and holdings; only authorities have a 152.
            return AUTHORITY if record.format == "unimarc" and record.has("152") else other
        if record.leader[5:6] == "d":
            return DELETED
        if record.suppressed:
            return SUPPRESSED
        for marker, disposition in self._markers:
            if marker.matches(record):
                return disposition
        return BIBLIOGRAPHIC


def _text_at(place: Marker, record: Record) -> str:
    return next(iter(place.texts(record)), "") if place.code else record.control(place.tag).strip()


def _stand_in(record: Record) -> str:
    # 005 is left out because some systems stamp it at each export.
    fields = [field for field in record.all_fields() if field.tag != "005"]
    return "no-id-" + blake2b(msgspec.json.encode([record.leader[6:8], fields]), digest_size=8).hexdigest()
