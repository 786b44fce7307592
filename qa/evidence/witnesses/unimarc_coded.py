"""UNIMARC's coded data fields, which do the work of MARC 21's 007 and 008."""

from functools import lru_cache

from qa.evidence.model import Spot, Testimony
from qa.evidence.tables import table
from qa.evidence.witness import Hearing, Local, Reading, Witness, together
from qa.marc.record import Field, Format

# For each tag: the subfield and position, and the MARC 21 witness and topic that they stand for.
_PLACES: dict[str, tuple[tuple[str, int, str, str], ...]] = {
    "106": (("a", 0, "008", "form"),),
    "115": (("a", 0, "007", "category"), ("a", 8, "007", "carrier"), ("a", 15, "007", "carrier")),
    "116": (("a", 0, "007", "category"),),
    "124": (("b", 0, "007", "category"),),
    "126": (("a", 0, "007", "carrier"),),
    "130": (("a", 0, "007", "carrier"),),
    "135": (("a", 0, "008", "file-type"), ("a", 1, "007", "carrier")),
}
TAGS = tuple(_PLACES)


def clue(field: Field) -> tuple[str, ...]:
    return tuple(field.first(code)[at : at + 1] for code, at, _, _ in _PLACES[field.tag])


@lru_cache(maxsize=512)
def testify(tag: str, codes: tuple[str, ...], occurrence: int) -> Testimony:
    claims = []
    for (subfield, position, witness, topic), code in zip(_PLACES[tag], codes, strict=True):
        meaning = table(topic if topic == "file-type" else f"{tag} ${subfield}/{position}").get(code)
        if meaning and meaning.weight:
            # "Regular print" stays in the records of scanned and filmed books.
            firm = not (tag == "106" and meaning.media == ("n",) and code != "d")
            claims.append(meaning.claim(witness, topic, Spot(tag, occurrence, subfield, position), code, firm))
    return Testimony(tuple(claims))


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return dict.fromkeys(TAGS, Reading(clue)) if format == "unimarc" else {}


def _heard(hearing: Hearing) -> Testimony:
    return together(testify(tag, codes, at) for tag, at, codes in sorted(hearing.found))


WITNESS = Witness("coded-data", _reads, _heard, order=20)
