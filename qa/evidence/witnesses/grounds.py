"""What a waiver rests on. It makes no claim.

A waiver lapses when its digest changes, so this reading is fixed, with words of its own in data/grounds.tsv. More
fields and better words for the other witnesses lapse none.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from hashlib import blake2b
from typing import Any

import msgspec

from qa.evidence.tables import DATA, rows
from qa.evidence.witness import Local, Reading, Witness
from qa.evidence.witnesses import (
    added_data,
    extent,
    fixed_data,
    gmd,
    hints,
    links,
    physical_data,
    policy,
    recorded,
    unimarc_coded,
    unimarc_recorded,
)
from qa.evidence.words import Phrases, Unit, named_in
from qa.marc.record import Format

_LIKE_THE_WITNESSES = (fixed_data, gmd, physical_data, policy, recorded, unimarc_recorded, unimarc_coded)


@cache
def _phrases() -> Phrases:
    return Phrases((row["unit"], row["words"]) for row in rows(DATA / "grounds.tsv"))


@lru_cache(maxsize=2048)
def _units_in(text: str, kind: str) -> list[Unit]:
    return named_in(text, kind, _phrases())


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    found = dict(links.READS)
    for module in _LIKE_THE_WITNESSES:
        found |= module.WITNESS.reads(format, kind, local)
    for tag, reading in extent.WITNESS.reads(format, kind, local).items():
        found[tag] = reading._replace(clue=lambda field: extent.described(field, kind, _units_in))
    for tag, reading in hints.WITNESS.reads(format, kind, local).items():
        found[tag] = reading._replace(clue=lambda field: hints.note_clue(field, kind, _phrases()))
    return found | ({"006": Reading(lambda field: added_data.clue(field.data))} if format == "marc21" else {})


def digest(head: Iterable[Any], found: Iterable[tuple[str, int, Any]]) -> str:
    """`head` is the record's format, Leader/06 and 07 and repairs; `found` are this witness's condensed clues."""
    items = sorted(((tag, clue) for tag, _, clue in found), key=lambda item: (item[0] == "856", item[0] in hints.NOTES))
    return blake2b(msgspec.json.encode((*head, items)), digest_size=8).hexdigest()


WITNESS = Witness("grounds", _reads)
